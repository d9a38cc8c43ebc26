namespace Receiver.Ground.Watch;

/// <summary>
/// Finds records that waited on their way, as behind a link that stalled. The least value of clock minus time tag so far is "on time".
/// </summary>
internal sealed class Lateness
{
    /// <summary>So much slower than the clock may the tags run, as those of a paced replay do.</summary>
    private const double MaxDrift = 0.01;

    /// <summary>
    /// A backlog comes in a burst. Records that keep their pace for this long after a silence are of a source that paused.
    /// </summary>
    private const double SteadySeconds = 2, MaxJitterSeconds = 0.3;

    private (double Clock, double Tag)? _last;
    private (double Clock, double Offset)? _resumed;
    private double _onTimeOffset;

    public void Reset() => _last = null;

    /// <returns>Seconds.</returns>
    public double Measure(double clockSeconds, double tagSeconds)
    {
        double offset = clockSeconds - tagSeconds;
        if (_last is not { } last || tagSeconds <= last.Tag)
        {
            (_onTimeOffset, _resumed) = (offset, null);
        }
        else
        {
            _onTimeOffset = Math.Min(offset, _onTimeOffset + (MaxDrift * (clockSeconds - last.Clock)));
            FollowPause(clockSeconds, offset, afterSilence: clockSeconds - last.Clock > LiveBoard.StaleSeconds);
        }

        _last = (clockSeconds, tagSeconds);
        return offset - _onTimeOffset;
    }

    private void FollowPause(double clockSeconds, double offset, bool afterSilence)
    {
        if (afterSilence || (_resumed is { } earlier && Math.Abs(offset - earlier.Offset) > MaxJitterSeconds))
        {
            _resumed = (clockSeconds, offset);
        }
        else if (clockSeconds - _resumed?.Clock >= SteadySeconds)
        {
            (_onTimeOffset, _resumed) = (offset, null);
        }
    }
}
