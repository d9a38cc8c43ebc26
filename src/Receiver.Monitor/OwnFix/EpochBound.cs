using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Lanes;
using Receiver.Protocols.Fixes;

namespace Receiver.Monitor.OwnFix;

/// <summary>All that is needed to judge the receiver's fix of one epoch. It is a value, so another thread may keep it.</summary>
/// <param name="Tag">The epoch's time as the receiver's clock gave it.</param>
/// <param name="Instant">The tag less the error of that clock, which is what a fix names.</param>
/// <param name="Region">Null if there is none, or it is withdrawn.</param>
/// <param name="Reason">Why there is none.</param>
internal readonly record struct EpochBound(GpsTime Tag, FixTime Instant, int LeapSeconds, EpochStatus Status, Region? Region,
    string? Reason)
{
    /// <summary>
    /// Receivers let their clocks run this far. Without a position the error is unknown, and there is no region to misplace.
    /// </summary>
    private const double MaxClockErrorSeconds = 0.02;

    private const double TravelSeconds = 0.075;

    /// <summary>The time is unknown after a cold start, and then no fix matches.</summary>
    public bool HasTime => !double.IsNaN(Instant.Seconds);

    public bool HasWeek { get; init; }

    public static EpochBound Of(ObservationEpoch epoch, in Choice choice, EphemerisStore ephemerides)
    {
        Solution solution = choice.Solution;
        double seconds = epoch.TimeKnown ? epoch.Time.SecondsOfWeek : double.NaN;
        FixTime instant = solution.Position is { } position && ClockErrorSeconds(epoch, position, ephemerides) is var error
            && !double.IsNaN(error)
            ? FixTime.OfWeek(seconds - error)
            : new FixTime(seconds, IsUtc: false, solution.Region is null ? MaxClockErrorSeconds : FixTime.FinestSeconds);
        string? doubt = Unavailable.Of(choice.Doubt);
        Region? region = doubt is null ? solution.Region : null;
        string? reason = region is null ? doubt ?? solution.Details!.WhyUnavailable(epoch) : null;
        return new EpochBound(epoch.Time, instant, epoch.LeapSeconds, doubt is null ? solution.Status : EpochStatus.Alert, region, reason)
        {
            HasWeek = epoch.WeekKnown,
        };
    }

    /// <summary>
    /// The levels of a fix. One on the far side of the Earth lies straight below the region, and is not near it for that.
    /// </summary>
    public static ProtectionLevels LevelsOf(Vector3D fix, in Region region)
    {
        const double SameHorizonMeters = 100e3;
        (ProtectionLevels levels, double apartMeters) = (region.LevelsFrom(fix), (fix - region.Centre).Length);
        return apartMeters < SameHorizonMeters
            ? levels
            : new ProtectionLevels(apartMeters + region.Levels.HorizontalMeters, apartMeters + region.Levels.VerticalMeters);
    }

    public bool Covers(FixTime time) => Instant.Matches(time, LeapSeconds);

    /// <summary>From the raw codes, which every lane has and no base has touched. It is good to a microsecond.</summary>
    private static double ClockErrorSeconds(ObservationEpoch epoch, Vector3D position, EphemerisStore ephemerides)
    {
        Span<double> errors = stackalloc double[EpochReport.MaxSatellites];
        int count = 0;
        SatelliteId? last = null;
        foreach (ref Observation code in epoch.Observations)
        {
            if (code.HasPseudorange && code.Satellite != last && count < errors.Length
                && ephemerides.Find(code.Satellite, epoch.Time, out Ephemeris? ephemeris) == EphemerisStatus.Ok)
            {
                SatelliteState state = ephemeris!.StateAt(epoch.Time - TravelSeconds);
                errors[count++] =
                    ((code.PseudorangeMeters - (state.PositionMeters - position).Length) / Physics.SpeedOfLight) + state.ClockSeconds;
                last = code.Satellite;
            }
        }

        return Median.NearerZero(errors[..count]);
    }
}
