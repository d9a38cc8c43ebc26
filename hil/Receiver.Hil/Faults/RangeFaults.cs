using Receiver.Gnss;

namespace Receiver.Hil.Faults;

/// <summary>A step and a ramp in a satellite's ranges.</summary>
internal sealed class RangeError(double meters, double metersPerSecond) : ObservationEffect
{
    /// <summary>False leaves carrier and Doppler true.</summary>
    public bool MovesCarrier { get; init; } = true;

    public BandChoice Bands { get; init; }

    /// <summary>An error common to a constellation would vanish in its clock, so each satellite gets its own share, from -1 to 1.</summary>
    public bool Scattered { get; init; }

    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        const double GoldenRatio = 1.618033988749895;
        if (!Bands.Holds(observation.Signal))
        {
            return false;
        }

        double share = Scattered ? (2 * (observation.Satellite.Number * GoldenRatio % 1)) - 1 : 1;
        double error = share * (meters + (metersPerSecond * seconds));
        if (MovesCarrier)
        {
            Lengthen(ref observation, error, share * metersPerSecond);
        }
        else
        {
            observation.PseudorangeMeters += error;
        }

        return true;
    }
}

/// <summary>A straight path away from the true position.</summary>
/// <param name="Direction">East, north and up, of unit length.</param>
internal readonly record struct Displacement(Vector3D Direction, double Meters, double MetersPerSecond)
{
    public static Displacement Read(NamedValues spec)
    {
        (double east, double north) = Math.SinCos(double.DegreesToRadians(spec.Number("heading", -360, 360, 90)));
        (double up, double level) = Math.SinCos(double.DegreesToRadians(spec.Number("climb", -90, 90, 0)));
        return new Displacement(
            new Vector3D(level * east, level * north, up), spec.Number("meters", -1e4, 1e4, 0), spec.Number("rate", -1e3, 1e3, 0));
    }
}

/// <summary>Ranges that agree on another position than the true one.</summary>
internal sealed class FalsePosition(Displacement path) : ObservationEffect
{
    public override bool NeedsSky => true;

    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        if (stage.DirectionOf(observation.Satellite) is not { } toSatellite)
        {
            return false;
        }

        double closing = toSatellite.Dot(path.Direction);
        Lengthen(ref observation, -closing * (path.Meters + (path.MetersPerSecond * seconds)), -closing * path.MetersPerSecond);
        return true;
    }
}
