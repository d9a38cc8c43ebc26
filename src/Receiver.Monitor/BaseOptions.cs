using Receiver.Gnss;

namespace Receiver.Monitor;

/// <summary>The settings for a base station, whose bytes go to <see cref="IntegrityMonitor.FeedBase"/>.</summary>
public sealed record BaseOptions
{
    private const double MaxHeightMeters = 20e3, MaxAccuracyMeters = 1000;

    /// <summary>The Earth-fixed position of its antenna. Null takes it from RTCM 1005 or 1006.</summary>
    public (double X, double Y, double Z)? PositionMeters { get; init; }

    /// <summary>
    /// How wrong that position may be. It is added to the differential levels, or the offset that the base's own ranges show
    /// if that is more. Setting it to 0 asks for levels relative to the stated position, and then nothing is added.
    /// </summary>
    public double AccuracyMeters
    {
        get => GivenAccuracyMeters ?? 0;
        init => GivenAccuracyMeters = value;
    }

    internal double? GivenAccuracyMeters { get; private init; }

    internal bool AsksForRelativeLevels => GivenAccuracyMeters == 0;

    internal Vector3D? Position => PositionMeters is var (x, y, z) ? new Vector3D(x, y, z) : null;

    /// <summary>Receivers send zeros until they have surveyed their position.</summary>
    internal static bool IsOnEarth(Vector3D position) =>
        position.Length > Geodetic.SemiMajorAxisMeters / 2 && Math.Abs(Geodetic.FromEcef(position).HeightMeters) < MaxHeightMeters;

    internal string? Problem() =>
        Position is { } position && !IsOnEarth(position) ? "the base's position must be near the Earth's surface"
        : AccuracyMeters is not (>= 0 and <= MaxAccuracyMeters) ? $"the base's accuracy must be from 0 to {MaxAccuracyMeters} m"
        : null;
}
