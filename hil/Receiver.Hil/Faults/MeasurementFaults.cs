using Receiver.Gnss;

namespace Receiver.Hil.Faults;

/// <summary>What each fault does to observations and ephemerides.</summary>
internal static class MeasurementFaults
{
    /// <summary>Slips repeat this often, and the lock time never admits to them.</summary>
    private const double SlipPeriodSeconds = 10;

    /// <summary>Applies an active fault. False if none of its satellites is in the epoch.</summary>
    public static bool Apply(Fault fault, ObservationEpoch epoch, double seconds)
    {
        bool struck = fault.Satellites.Count == 0;
        foreach (ref Observation observation in epoch.Observations)
        {
            bool isTarget = fault.Satellites.Contains(observation.Satellite);
            struck |= isTarget;
            Lengthen(ref observation,
                fault.Kind == FaultKind.ClockJump
                    ? fault.Size * Physics.MetersPerMillisecond
                    : fault.RangeErrorMeters(observation.Satellite, seconds));
            if (isTarget && fault.Kind == FaultKind.Ramp)
            {
                observation.DopplerHz -= fault.Size / observation.WavelengthMeters;
            }
            else if (isTarget && fault.Kind == FaultKind.Slips && observation.Signal.Band() is Band.L1 or Band.E1 or Band.B1I or Band.G1)
            {
                observation.CarrierCycles += fault.Size * (1 + Math.Floor((seconds - fault.StartSeconds) / SlipPeriodSeconds));
            }
        }

        // The receiver measures at the same instant as before, and reads its clock differently.
        epoch.Time += fault.Kind == FaultKind.ClockJump ? fault.Size / 1000 : 0;
        return struck;
    }

    /// <summary>A new issue that puts the satellite further along its orbit than it is.</summary>
    public static KeplerEphemeris Displace(KeplerEphemeris set, double meters)
    {
        set.MeanAnomaly = Math.IEEERemainder(set.MeanAnomaly + (meters / (set.RootSemiMajorAxis * set.RootSemiMajorAxis)), Math.Tau);
        set.IssueOfData ^= 1;
        set.IssueOfClock ^= 1;
        return set;
    }

    /// <inheritdoc cref="Displace(KeplerEphemeris, double)"/>
    public static GlonassEphemeris Displace(GlonassEphemeris set, double meters) =>
        set with { PositionMeters = set.PositionMeters + (set.VelocityMetersPerSecond.Unit * meters) };

    private static void Lengthen(ref Observation observation, double meters)
    {
        observation.PseudorangeMeters += meters;
        observation.CarrierCycles += meters / observation.WavelengthMeters;
    }
}
