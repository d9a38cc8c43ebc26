using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Differential;

namespace Receiver.Reporting;

/// <summary>Counts what became of the base in each epoch, and warns of what kept it out. Counting allocates nothing.</summary>
internal sealed class BaseSummary(BaseStation station, MonitorWarnings warnings)
{
    /// <summary>Stations send their position every 10 to 30 s, and the ephemerides take as long.</summary>
    private const double PatienceSeconds = 60;

    private readonly long[] _epochs = new long[Enum.GetValues<BaseState>().Length];
    private (BaseState State, double Seconds) _lasting;

    public long DifferentialEpochs => _epochs[(int)BaseState.Trusted];

    /// <summary>The cause that held for the most epochs; null if there was none.</summary>
    public string? MainObstacle => Obstacles.FirstOrDefault().Words;

    private IEnumerable<(long Epochs, string? Words)> Obstacles => Enum.GetValues<BaseState>()
        .Select(state => (Epochs: _epochs[(int)state], Words: state.Obstacle()))
        .Where(entry => entry is ( > 0, not null))
        .OrderByDescending(entry => entry.Epochs);

    public void Count(BaseState state, double stepSeconds)
    {
        _epochs[(int)state]++;
        _lasting = (state, state == _lasting.State ? _lasting.Seconds + stepSeconds : 0);
        if (!IsUsualAtFirst(state) || _lasting.Seconds >= PatienceSeconds)
        {
            warnings.Raise(state.Obstacle());
        }
    }

    public IEnumerable<string> Notes()
    {
        string place = station.Stream.Position is { } position ? $"; the levels are relative to {Describe(position)}" : "";
        string distance = station.BaselineMeters is { } meters ? $", {meters:F0} m from the rover" : "";
        yield return $"base: {DifferentialEpochs} differential epochs{(DifferentialEpochs > 0 ? place + distance : "")}";
        foreach ((long epochs, string? obstacle) in Obstacles)
        {
            yield return $"base: {epochs} standalone because {obstacle}";
        }
    }

    private static bool IsUsualAtFirst(BaseState state) =>
        state is BaseState.NoEpochs or BaseState.NoPosition or BaseState.Unconfirmed or BaseState.NoRover or BaseState.Weak;

    private static string Describe(Vector3D position) => $"{position.X:F3},{position.Y:F3},{position.Z:F3}";
}
