using Receiver.Gnss;

namespace Receiver.Ground.Sisre;

/// <summary>Broadcast minus precise, for one satellite at one instant.</summary>
/// <param name="Vehicle">From the antenna file; empty if it has no entry.</param>
/// <param name="Position">Where the satellite was.</param>
/// <param name="OrbitMeters">Earth-fixed.</param>
/// <param name="OrbitFrameMeters">The same as radial, along-track and cross-track.</param>
/// <param name="ClockMeters">With the constellation's ensemble clock removed.</param>
/// <param name="AccuracyMeters">The URA or SISA that was broadcast.</param>
internal sealed record SignalError(
    GpsTime Time, SatelliteId Satellite, string Vehicle, Vector3D Position, Vector3D OrbitMeters, Vector3D OrbitFrameMeters,
    double ClockMeters, double AccuracyMeters)
{
    public const int UserCount = 200;
    public const double MaskDegrees = 5;

    /// <summary>Galileo's commitment is stated against this sigma, whatever smaller SISA it broadcasts.</summary>
    private const double GalileoUraMeters = 6;

    /// <summary>A Fibonacci lattice, which spreads points evenly over a sphere.</summary>
    private static readonly Vector3D[] Users = [.. Enumerable.Range(0, UserCount).Select(index =>
        new Geodetic(Math.Asin(((2.0 * index) + 1 - UserCount) / UserCount), index * Math.PI * (3 - Math.Sqrt(5)), 0).ToEcef())];

    /// <summary>The largest range error anywhere in the footprint, without its sign.</summary>
    public double WorstMeters
    {
        get
        {
            double reach = NadirAngleOfRim(Position);
            double sideways = double.Hypot(OrbitFrameMeters.Y, OrbitFrameMeters.Z);
            double peak = Math.Clamp(Math.Atan(sideways / OrbitFrameMeters.X), -reach, reach);
            return new[] { -reach, reach, double.IsNaN(peak) ? 0 : peak }
                .Max(angle => Math.Abs((OrbitFrameMeters.X * Math.Cos(angle)) + (sideways * Math.Sin(angle)) - ClockMeters));
        }
    }

    /// <summary>Walter's Definition 1, with each provider's own multiple of its sigma (Yan 3.4).</summary>
    public bool IsFault =>
        WorstMeters > (Satellite.Constellation == Constellation.Galileo
            ? 4.17 * Math.Max(AccuracyMeters, GalileoUraMeters)
            : 4.42 * AccuracyMeters);

    /// <summary>The angle at the satellite between the Earth's centre and a user who sees it at the mask.</summary>
    public static double NadirAngleOfRim(Vector3D position) =>
        Math.Asin(Geodetic.SemiMajorAxisMeters * Math.Cos(double.DegreesToRadians(MaskDegrees)) / position.Length);

    /// <summary>The range error of each of the 200 users who has the satellite in view (Yan 3.11 to 3.14).</summary>
    public IEnumerable<double> UserErrorsMeters()
    {
        double sinMask = Math.Sin(double.DegreesToRadians(MaskDegrees));
        foreach (Vector3D user in Users)
        {
            Vector3D sight = (Position - user).Unit;
            if (sight.Dot(user.Unit) >= sinMask)
            {
                yield return sight.Dot(OrbitMeters) - ClockMeters;
            }
        }
    }
}
