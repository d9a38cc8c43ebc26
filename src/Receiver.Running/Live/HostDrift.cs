namespace Receiver.Running.Live;

/// <summary>
/// How much the host's clock has gained on the receiver's. The least age in each window creeps as the clocks drift, and steps when the
/// delay changes. Only the creep is followed, so a delay that stands is never forgiven, however long it lasts.
/// </summary>
internal sealed class HostDrift
{
    /// <summary>Five times the error of a cheap crystal.</summary>
    public const double MaxRate = 250e-6;

    /// <summary>A receiver's own latency varies by this much, as with the number of satellites.</summary>
    public const double OnTimeSeconds = 0.3;

    /// <summary>Long enough for the drift that it allows, 30 ms, to exceed the jitter of its least age.</summary>
    private const double WindowSeconds = 120;

    private double? _startSeconds;
    private double _leastAgeSeconds = double.PositiveInfinity;
    private double _standingAgeSeconds;

    public double GainedSeconds { get; private set; }

    /// <summary>Nothing shows the drift during a long silence, so the most is assumed. The next epochs on time correct that.</summary>
    public void Wait(double seconds)
    {
        if (seconds > WindowSeconds)
        {
            GainedSeconds += MaxRate * seconds;
            (_startSeconds, _leastAgeSeconds) = (null, double.PositiveInfinity);
        }
    }

    public void Follow(double nowSeconds, double ageSeconds)
    {
        _leastAgeSeconds = Math.Min(_leastAgeSeconds, ageSeconds);
        double elapsed = nowSeconds - (_startSeconds ??= nowSeconds);
        if (elapsed < WindowSeconds)
        {
            return;
        }

        double allowed = MaxRate * elapsed, creep = _leastAgeSeconds - _standingAgeSeconds;
        double gained = _leastAgeSeconds < OnTimeSeconds ? Math.Min(_leastAgeSeconds, allowed) : Math.Abs(creep) <= allowed ? creep : 0;
        GainedSeconds += gained;
        (_startSeconds, _standingAgeSeconds, _leastAgeSeconds) = (nowSeconds, _leastAgeSeconds - gained, double.PositiveInfinity);
    }
}
