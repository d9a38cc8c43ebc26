using Receiver.Gnss;

namespace Receiver.Protocols.Fixes;

/// <summary>How the receiver says that it made its fix.</summary>
internal enum FixKind : byte
{
    None,
    Single,
    Differential,
    Float,
    Fixed,
}

/// <summary>
/// The messages that speak of the receiver's own fix. Where several of one epoch say the same thing, the first here is believed.
/// </summary>
internal enum FixMessage : byte
{
    Pvt,
    PreciseLlh,
    PreciseEcef,
    Pvat,
    Solution,
    Gga,
    Gns,
    Pubx,
    Llh,
    Ecef,
    Status,
    Rmc,
    Gll,
    Gst,
    Gsa,
    Vtg,
    HighRatePvt,
}

/// <summary>The instant of a fix, as its message gives it.</summary>
/// <param name="Seconds">Of the GPS week, or of the UTC day.</param>
/// <param name="ResolutionSeconds">How far from the true instant that may be.</param>
internal readonly record struct FixTime(double Seconds, bool IsUtc, double ResolutionSeconds)
{
    public const double FinestSeconds = 1.001e-3;

    /// <summary>A sentence without decimals still names a whole second, and no epoch near it.</summary>
    public const double CoarsestSeconds = 0.01;

    public static FixTime OfWeek(double seconds) => new(seconds, IsUtc: false, FinestSeconds);

    /// <param name="leapSeconds">GPS time minus UTC.</param>
    public double SecondsAfter(FixTime other, int leapSeconds) => Math.IEEERemainder(
        Seconds - other.Seconds + (IsUtc ? leapSeconds : 0) - (other.IsUtc ? leapSeconds : 0),
        IsUtc || other.IsUtc ? GpsTime.SecondsPerDay : GpsTime.SecondsPerWeek);

    public bool Matches(FixTime other, int leapSeconds) =>
        Math.Abs(SecondsAfter(other, leapSeconds)) < Math.Max(ResolutionSeconds, other.ResolutionSeconds);
}

/// <summary>What one message says of the receiver's own fix, or what those of an epoch say together. Null is what is not said.</summary>
internal record struct FixStatement(FixMessage Message)
{
    /// <summary>It is of the receiver's second solution, which UBX-NAV2 carries.</summary>
    public bool IsSecondary { get; set; }

    public FixTime? Time { get; set; }

    /// <summary>Some reader would take it for a fix. Readers go by different fields, so this may hold where the kind is None.</summary>
    public bool Claims { get; set; }

    public FixKind? Kind { get; set; }

    /// <summary>The receiver repeats a position that it was given or has surveyed, as a base does.</summary>
    public bool IsSurveyed { get; set; }

    /// <summary>Its height is 0 unless <see cref="HasHeight"/>.</summary>
    public Geodetic? Place { get; set; }

    public bool HasHeight { get; set; }

    /// <summary>The height above the ellipsoid minus that above the sea.</summary>
    public double? SeparationMeters { get; set; }

    public (double East, double North)? GroundMetersPerSecond { get; set; }

    public double? UpMetersPerSecond { get; set; }

    public (double East, double North, double Up)? SigmaMeters { get; set; }

    public double? SpeedSigmaMetersPerSecond { get; set; }

    public int? Satellites { get; set; }

    public double? Hdop { get; set; }

    public double? CorrectionAgeSeconds { get; set; }

    /// <summary>Null unless all three coordinates are stated.</summary>
    public readonly Vector3D? Position => HasHeight ? Place?.ToEcef() : null;
}
