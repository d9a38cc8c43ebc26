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
    private (Vector3D Position, double BaselineMeters, long Changes)? _lastUsed;
    private (long Epochs, double MostMeters) _offset;
    private bool _usedOthers;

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

        warnings.Raise(station.Stream.Changes > 0 ? BaseWords.NewBase : null);
        if (state == BaseState.Trusted)
        {
            _usedOthers |= _lastUsed?.Changes < station.Stream.Changes;
            _lastUsed = (station.Stream.Position.GetValueOrDefault(), station.BaselineMeters.GetValueOrDefault(), station.Stream.Changes);
        }

        // An offset that keeps the base from serving at all is still worth a warning.
        if (station.IsOffset && state is BaseState.Trusted or BaseState.Weak)
        {
            _offset = (_offset.Epochs + 1, Math.Max(_offset.MostMeters, station.AllowanceMeters));
            warnings.Raise(BaseWords.Offset);
        }
    }

    public IEnumerable<string> Notes()
    {
        string which = _usedOthers ? "the last base's position, " : "";
        yield return $"base: {DifferentialEpochs} differential epochs" + (_lastUsed is var (position, meters, _)
            ? $"; the levels are relative to {which}{Describe(position)}, {meters:F0} m from the rover"
            : "");
        if (_offset.Epochs > 0)
        {
            yield return $"base: its offset from its stated position widened the levels of {_offset.Epochs} epochs, "
                + $"by up to {_offset.MostMeters:F1} m";
        }

        if (_epochs[(int)BaseState.WrongPosition] > 0 && station.Check is { State: BaseState.WrongPosition, OffsetMeters: { } offset })
        {
            yield return $"base: its own ranges put it {offset:F0} m from its stated position; correct that, or give --base-position";
        }

        foreach ((long epochs, string? obstacle) in Obstacles)
        {
            yield return $"base: {epochs} standalone because {obstacle}";
        }
    }

    private static bool IsUsualAtFirst(BaseState state) =>
        state is BaseState.NoEpochs or BaseState.NoPosition or BaseState.Unconfirmed or BaseState.NoRover or BaseState.Weak;

    private static string Describe(Vector3D position) => $"{position.X:F3},{position.Y:F3},{position.Z:F3}";
}
