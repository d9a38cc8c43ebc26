using Receiver.Monitor;

namespace Receiver.Reporting.Encoders;

/// <summary>
/// The time of NMEA sentences. It runs on through records that have none, because one RMC without a time makes gpsd give up
/// finding the ends of epochs, and report each of them several times from then on.
/// </summary>
/// <param name="staleAfter">How long after the last epoch the watchdog first speaks.</param>
internal sealed class NmeaClock(TimeSpan staleAfter)
{
    private DateTime? _now;
    private double _intervalSeconds = 1;
    private bool _wasStale;

    /// <returns>Null until some record has had a time.</returns>
    public NmeaTime? Advance(EpochReport report)
    {
        bool isStale = report.Status == EpochStatus.Stale;
        NmeaTime? tagged = NmeaTime.Of(report);
        if (tagged?.Utc is { } utc)
        {
            if ((utc - _now)?.TotalSeconds is > 0 and <= 1 and double step)
            {
                _intervalSeconds = step;
            }

            _now = utc;
        }
        else if (isStale)
        {
            _now = _now?.AddSeconds(_wasStale ? 1 : Math.Round(staleAfter.TotalSeconds, 2));
        }
        else
        {
            _now = _now?.AddSeconds(_intervalSeconds);
        }

        _wasStale = isStale;
        return tagged ?? (_now is { } now ? new NmeaTime(now) : null);
    }
}
