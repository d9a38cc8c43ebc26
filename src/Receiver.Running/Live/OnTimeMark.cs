using Receiver.Monitor;

namespace Receiver.Running.Live;

/// <summary>
/// The offset that counts as "on time". Any epoch that comes earlier moves it at once, with or without a fix, so no delay can hide
/// behind a late first position. A wrong tag moves it too, so the move is taken back when the tags jump back to where they were.
/// </summary>
internal sealed class OnTimeMark
{
    /// <summary>Tags that jump more often than this before they return are judged by the proven mark alone.</summary>
    private const int MaxJumps = 16;

    /// <summary>A jump undoes earlier ones if it misses their sum by less than this share of itself, as when an epoch is lost.</summary>
    private const double ReturnShare = 0.25;

    /// <summary>For each jump, the sum of the jumps before it, and the mark that it left behind. The newest is last.</summary>
    private readonly List<(double ShiftSeconds, double MarkSeconds)> _departures = new(MaxJumps);
    private double _shiftSeconds;
    private double _markSeconds = double.PositiveInfinity;

    /// <summary>The mark when positions last showed that the tags fit the ranges. No jump makes the mark later than this.</summary>
    private double _provenSeconds = double.PositiveInfinity;
    private bool _lastFitted;

    /// <summary>An epoch since the last jump has raised an alert, as ranges with a wrong tag do.</summary>
    private bool _hasAlerted;

    /// <summary>The coming epoch's tag has jumped ahead, and not back to where the tags once were.</summary>
    private bool _jumpedAhead;

    /// <summary>Such an epoch moved the mark and raised an alert, and nothing has settled the matter since.</summary>
    private bool _restsOnAlert;

    /// <summary>Another stream begins, with an offset of its own.</summary>
    public void Restart() => (_markSeconds, _provenSeconds) = (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The next epoch's tag is this far ahead of where it was due.</summary>
    /// <param name="mayBeClockSetting">Whether a jump back may be the receiver correcting its time, which makes no epoch later.</param>
    public void Jump(double seconds, bool mayBeClockSetting)
    {
        double? before = TakeDepartureUndoneBy(seconds);

        // Tags that raised an alert and were then taken back were wrong. Otherwise it may be this jump that is wrong.
        if (before is null || !_hasAlerted)
        {
            _departures.RemoveRange(0, _departures.Count == MaxJumps ? 1 : 0);
            _departures.Add((_shiftSeconds, _markSeconds));
        }

        _shiftSeconds += seconds;
        _markSeconds = Math.Min(_provenSeconds, (before, seconds) switch
        {
            ({ } mark, < 0) => Math.Min(mark, _markSeconds - seconds),
            ({ } mark, _) => Math.Min(mark, _markSeconds),
            _ => mayBeClockSetting ? _markSeconds - seconds : _markSeconds,
        });
        _restsOnAlert &= before is null;
        (_lastFitted, _hasAlerted, _jumpedAhead) = (false, false, before is null && seconds > 0);
    }

    /// <returns>The epoch's age.</returns>
    public double Take(double offsetSeconds, EpochStatus status)
    {
        _hasAlerted |= status == EpochStatus.Alert;
        _restsOnAlert |= _jumpedAhead && status == EpochStatus.Alert && offsetSeconds < _markSeconds;
        _markSeconds = Math.Min(_markSeconds, offsetSeconds);
        bool fits = status is EpochStatus.Ok or EpochStatus.Excluded
            || (status == EpochStatus.Unmonitored && double.IsInfinity(_provenSeconds));
        if (fits && _lastFitted)
        {
            _provenSeconds = _markSeconds = WereEarlyTagsWrong(offsetSeconds) ? Math.Min(_provenSeconds, offsetSeconds) : _markSeconds;
            _restsOnAlert = false;
            _departures.Clear();
        }

        (_lastFitted, _jumpedAhead) = (fits, false);
        return offsetSeconds - _markSeconds;
    }

    /// <summary>
    /// Early tags may end unseen, in an outage. They were wrong if they raised an alert, or were earlier than any delay explains, and
    /// positions now come just as they did before them.
    /// </summary>
    private bool WereEarlyTagsWrong(double offsetSeconds) =>
        (_restsOnAlert || _provenSeconds - _markSeconds > StreamRestart.MaxBufferSeconds)
        && Math.Abs(offsetSeconds - _provenSeconds) < HostDrift.OnTimeSeconds;

    /// <summary>Finds the jump that this one undoes, and forgets it with all those since.</summary>
    /// <returns>The mark that held before it; null if there is none.</returns>
    private double? TakeDepartureUndoneBy(double jumpSeconds)
    {
        for (int index = _departures.Count - 1; index >= 0; index--)
        {
            (double shift, double mark) = _departures[index];
            if (Math.Abs(_shiftSeconds + jumpSeconds - shift) < ReturnShare * Math.Abs(jumpSeconds))
            {
                _departures.RemoveRange(index, _departures.Count - index);
                return mark;
            }
        }

        return null;
    }
}
