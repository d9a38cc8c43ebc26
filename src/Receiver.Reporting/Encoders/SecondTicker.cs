using Receiver.Monitor;

namespace Receiver.Reporting.Encoders;

/// <summary>Picks about one report a second, by their time tags, for messages that need not follow a faster receiver.</summary>
internal sealed class SecondTicker
{
    /// <summary>A little under a second, since time tags jitter by milliseconds.</summary>
    private const double IntervalSeconds = 0.95;

    private double? _lastSeconds;

    public bool IsDue(EpochReport report)
    {
        // A stale record's tag may be frozen, and the watchdog's own come once a second anyway.
        if (report.Status != EpochStatus.Stale && report.TimeOfWeekSeconds - _lastSeconds is >= 0 and < IntervalSeconds)
        {
            return false;
        }

        _lastSeconds = report.TimeOfWeekSeconds;
        return true;
    }
}
