using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>The satellite's signals go on, and its navigation messages stop.</summary>
internal sealed class NoPages : FaultEffect
{
    public override byte[] Pass(byte[] message, SatelliteId? sender) => sender is null ? message : [];

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) => stage.Tracked(targets).Any();
}

/// <summary>
/// A changed ephemeris. It follows the real ones in every epoch, so it is always the last one sent. The true one ends the fault.
/// </summary>
internal sealed class FalseEphemeris(Func<KeplerEphemeris, KeplerEphemeris> kepler, Func<GlonassEphemeris, GlonassEphemeris> glonass) : FaultEffect
{
    /// <summary>A new issue that puts the satellite further along its orbit than it is.</summary>
    public static FalseEphemeris Displaced(double meters) => new(
        set => set with
        {
            MeanAnomaly = Math.IEEERemainder(set.MeanAnomaly + (meters / (set.RootSemiMajorAxis * set.RootSemiMajorAxis)), Math.Tau),
            IssueOfData = set.IssueOfData ^ 1,
            IssueOfClock = set.IssueOfClock ^ 1,
        },
        set => set with { PositionMeters = set.PositionMeters + (set.VelocityMetersPerSecond.Unit * meters) });

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        Broadcast(stage, targets, kepler, glonass);
        return stage.Tracked(targets).Any();
    }

    public override void End(Stage stage, IReadOnlySet<SatelliteId> targets) => Broadcast(stage, targets, set => set, set => set);

    public static void Broadcast(
        Stage stage, IReadOnlySet<SatelliteId> targets, Func<KeplerEphemeris, KeplerEphemeris> kepler, Func<GlonassEphemeris, GlonassEphemeris> glonass)
    {
        foreach (Ephemeris set in targets.SelectMany(stage.EphemeridesOf))
        {
            if (set.Message == NavigationMessage.Glonass)
            {
                EphemerisWriter.Write(stage.Output, stage.Format, glonass(set.Glonass), stage.Epoch.Time, stage.Epoch.LeapSeconds);
            }
            else
            {
                EphemerisWriter.Write(stage.Output, stage.Format, kepler(set.Kepler), stage.Epoch.Time);
            }
        }
    }
}
