using Receiver.Gnss;
using Receiver.Protocols.Fixes;

namespace Receiver.Simulation;

internal enum StreamFormat
{
    Ubx,
    Msm4,
    Msm5,
    Msm6,
    Msm7,
}

/// <summary>The signals that the simulated receiver tracks besides L1, E1, B1I and G1.</summary>
internal enum SignalPlan
{
    /// <summary>GPS L2C, Galileo E5b, BeiDou B3I and GLONASS G2.</summary>
    L1L2,

    /// <summary>GPS L5, Galileo E5a and BeiDou B2a.</summary>
    L1L5,

    /// <summary>None, which gives no ionosphere-free range.</summary>
    L1,

    /// <summary>As L1L2 with BeiDou B2I in place of B3I, the only BeiDou pair that older software knows.</summary>
    L1L2B2I,
}

/// <summary>A rover and a base with the same seed and start share their satellites and those satellites' errors, and no noise.</summary>
internal enum Site
{
    Alone,
    Rover,

    /// <summary>It also sends its position as RTCM 1005.</summary>
    Base,
}

/// <summary>What to simulate. The same settings always give the same bytes.</summary>
internal sealed record SimulationSettings
{
    public int Seed { get; init; } = 1;

    /// <summary>The time tag of the first epoch.</summary>
    public GpsTime Start { get; init; } = GpsTime.FromDateTime(new DateTime(2025, 6, 2, 12, 0, 0));

    /// <summary>The time between epochs, in whole milliseconds for RTCM.</summary>
    public double IntervalSeconds { get; init; } = 1;

    public Track Track { get; init; } = Track.Fixed(Geodetic.FromDegrees(47, 8, 500));

    /// <summary>Letters out of G, E, C and R.</summary>
    public string Constellations { get; init; } = Gnss.Constellations.Letters;

    /// <summary>Fills every PRN and slot, which puts 50 to 65 satellites in view.</summary>
    public bool CrowdedSky { get; init; }

    public StreamFormat Format { get; init; } = StreamFormat.Ubx;

    public SignalPlan Signals { get; init; } = SignalPlan.L1L2;

    public double MaskDegrees { get; init; } = 5;

    /// <summary>Scales the receiver's noise and the satellites' range errors. Zero leaves exact ranges.</summary>
    public double NoiseScale { get; init; } = 1;

    /// <summary>Added to the strength of every signal. The code's noise follows it.</summary>
    public double StrengthOffsetDb { get; init; }

    /// <summary>Null leaves the errors of an ordinary day under an open sky.</summary>
    public WideErrors? WideErrors { get; init; }

    /// <summary>The sigma of a carrier's multipath on L1 at the zenith. It grows with the wavelength, and toward the horizon.</summary>
    public double CarrierMultipathMeters { get; init; }

    public Site Site { get; init; }

    /// <summary>The kind of the receiver's own fix, which it states ahead of each epoch's observations; null if it states none.</summary>
    public FixKind? Fix { get; init; }

    public FixOutput FixMessages { get; init; } = FixOutput.Pvt;

    /// <summary>East, north and up to add to that fix, given the seconds since <see cref="Start"/>.</summary>
    public Func<double, Vector3D>? FixFaultMeters { get; init; }

    /// <summary>How the ionosphere's vertical delay on L1 grows from one point, in metres for each Earth-fixed metre.</summary>
    public (Vector3D From, Vector3D PerMeter) IonosphereGradient { get; init; }

    /// <summary>The base station that goes with this rover, so many metres west of its start.</summary>
    public SimulationSettings BaseAt(double baselineMeters) => this with
    {
        Site = Site.Base,
        Fix = null,
        Track = Track.Fixed(Geodetic.FromEcef(Track.Straight(Geodetic.FromEcef(Track.PositionAt(0)), 270, baselineMeters).PositionAt(1))),
        Signals = Signals == SignalPlan.L1 ? SignalPlan.L1L2 : Signals,
        IntervalSeconds = 1,
        Format = StreamFormat.Msm7,
    };

    /// <summary>Metres to add to every code and carrier of a satellite, given the seconds since <see cref="Start"/>.</summary>
    public Func<SatelliteId, double, double>? RangeFaultMeters { get; init; }
}
