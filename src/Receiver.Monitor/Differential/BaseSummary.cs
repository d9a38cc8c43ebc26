using Receiver.Gnss;

namespace Receiver.Monitor.Differential;

/// <summary>Counts what became of the base in each epoch, and warns of what kept it out. Counting allocates nothing.</summary>
internal sealed class BaseSummary(DifferentialMonitor monitor, MonitorWarnings warnings)
{
    private const int MaxObstacles = 32;

    /// <summary>Stations send their position every 10 to 30 s, and the ephemerides take as long.</summary>
    private const double PatienceSeconds = 60;

    private readonly Dictionary<string, long> _epochs = new(MaxObstacles);
    private double _obstructedSeconds;

    public long DifferentialEpochs { get; private set; }

    /// <summary>Why the last epoch was not differential; null if it was.</summary>
    public string? Obstacle { get; private set; }

    /// <summary>The cause that held for the most epochs; null if there was none.</summary>
    public string? MainObstacle => _epochs.Count > 0 ? _epochs.MaxBy(entry => entry.Value).Key : null;

    public void Count(string? obstacle, double stepSeconds)
    {
        _obstructedSeconds = obstacle == Obstacle ? _obstructedSeconds + stepSeconds : 0;
        Obstacle = obstacle;
        if (obstacle is null)
        {
            DifferentialEpochs++;
            return;
        }

        _epochs[obstacle] = _epochs.GetValueOrDefault(obstacle) + 1;
        if (!BaseObstacle.MayPass(obstacle) || _obstructedSeconds >= PatienceSeconds)
        {
            warnings.Raise(obstacle);
        }
    }

    public IEnumerable<string> Notes()
    {
        string place = monitor.Base.Position is { } position ? $"; the levels are relative to {Describe(position)}" : "";
        string distance = monitor.BaselineMeters is { } meters ? $", {meters:F0} m from the rover" : "";
        yield return $"base: {DifferentialEpochs} differential epochs{(DifferentialEpochs > 0 ? place + distance : "")}";
        foreach ((string obstacle, long epochs) in _epochs.OrderByDescending(entry => entry.Value))
        {
            yield return $"base: {epochs} standalone because {obstacle}";
        }
    }

    private static string Describe(Vector3D position) => $"{position.X:F3},{position.Y:F3},{position.Z:F3}";
}
