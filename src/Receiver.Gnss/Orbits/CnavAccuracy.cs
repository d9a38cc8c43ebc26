namespace Receiver.Gnss;

/// <summary>The four accuracy indices of GPS CNAV: URA_ED, and URA_NED0 to URA_NED2 (IS-GPS-200, 30.3.3.1.1 and 30.3.3.2.4).</summary>
internal readonly record struct CnavAccuracy(double Orbit, double Clock, double ClockDrift, double ClockDriftRate)
{
    /// <summary>The clock's term of second order starts this long after the prediction.</summary>
    private const double LinearSeconds = 93_600;

    /// <summary>The upper bounds of the indices -1 to -15. Those from 0 up are LNAV's.</summary>
    private static ReadOnlySpan<double> NegativeBounds =>
        [1.7, 1.2, 0.85, 0.6, 0.43, 0.3, 0.21, 0.15, 0.11, 0.08, 0.06, 0.04, 0.03, 0.02, 0.01];

    /// <summary>The composite URA at its largest: at the horizon, and at the end of the set's validity. It may be infinite.</summary>
    /// <param name="toeSeconds">The set's reference time, as a time of week.</param>
    /// <param name="predictedSeconds">The time t_op of the prediction that it was made from, as a time of week.</param>
    public double Meters(double toeSeconds, double predictedSeconds)
    {
        double endSeconds = toeSeconds + Ephemeris.Validity(NavigationMessage.GpsCnav).AfterSeconds;
        double ageSeconds = (endSeconds - predictedSeconds + GpsTime.SecondsPerWeek) % GpsTime.SecondsPerWeek;
        if (!BroadcastAccuracy.IsUsableInCnav(Orbit) || !BroadcastAccuracy.IsUsableInCnav(Clock)
            || !(ClockDrift >= 0 && ClockDriftRate >= 0 && ageSeconds >= 0))
        {
            return double.PositiveInfinity;
        }

        double lateSeconds = Math.Max(0, ageSeconds - LinearSeconds);
        double clockMeters = Bound(Clock) + (ageSeconds / Math.Pow(2, 14 + ClockDrift))
            + (lateSeconds * lateSeconds / Math.Pow(2, 28 + ClockDriftRate));
        return double.Hypot(Bound(Orbit), clockMeters);
    }

    private static double Bound(double index) => index <= -1 ? NegativeBounds[(int)-index - 1] : BroadcastAccuracy.UraMeters((int)index);
}
