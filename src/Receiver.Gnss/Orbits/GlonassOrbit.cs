namespace Receiver.Gnss;

/// <summary>
/// Integrates a GLONASS ephemeris (GLONASS ICD 5.1, A.3.1.2). It keeps the last node of a fixed grid around tb, so
/// a state usually costs one Runge-Kutta step and never depends on which states were asked for before.
/// </summary>
internal struct GlonassOrbit(in GlonassEphemeris ephemeris)
{
    private const double StepSeconds = 60;

    /// <summary>A day: far beyond any use, but it bounds the loop.</summary>
    private const int MaxSteps = 1440;

    private const double GravitationalParameter = 3.986004418e14;
    private const double EarthRadiusMeters = 6378136;
    private const double Oblateness = 1.08262575e-3;
    private const double EarthRate = 7.292115e-5;

    private readonly GlonassEphemeris _set = ephemeris;
    private (Vector3D Position, Vector3D Velocity) _nodeState;
    private int _node;

    /// <summary>The broadcast clock already holds the relativistic term.</summary>
    public readonly double ClockSeconds(GpsTime time) => -_set.TauSeconds + (_set.Gamma * (time - _set.Tb));

    public SatelliteState StateAt(GpsTime time)
    {
        double sinceTb = time - _set.Tb;
        int node = (int)Math.Clamp(sinceTb / StepSeconds, -MaxSteps, MaxSteps);
        if (_node == 0 || Math.Sign(node) != Math.Sign(_node) || Math.Abs(node) < Math.Abs(_node))
        {
            _node = 0;
            _nodeState = (_set.PositionMeters, _set.VelocityMetersPerSecond);
        }

        for (int direction = Math.Sign(node); _node != node; _node += direction)
        {
            _nodeState = Step(_nodeState.Position, _nodeState.Velocity, direction * StepSeconds);
        }

        (Vector3D position, Vector3D velocity) = Step(_nodeState.Position, _nodeState.Velocity, sinceTb - (node * StepSeconds));
        return new SatelliteState(position, velocity, ClockSeconds(time), _set.Gamma);
    }

    private readonly (Vector3D Position, Vector3D Velocity) Step(Vector3D position, Vector3D velocity, double seconds)
    {
        double half = seconds / 2;
        Vector3D a1 = AccelerationAt(position, velocity);
        Vector3D v2 = velocity + (a1 * half);
        Vector3D a2 = AccelerationAt(position + (velocity * half), v2);
        Vector3D v3 = velocity + (a2 * half);
        Vector3D a3 = AccelerationAt(position + (v2 * half), v3);
        Vector3D v4 = velocity + (a3 * seconds);
        Vector3D a4 = AccelerationAt(position + (v3 * seconds), v4);
        return (
            position + ((velocity + (2 * (v2 + v3)) + v4) * (seconds / 6)),
            velocity + ((a1 + (2 * (a2 + a3)) + a4) * (seconds / 6)));
    }

    private readonly Vector3D AccelerationAt(Vector3D position, Vector3D velocity)
    {
        double inverseSquare = 1 / position.Dot(position);
        double central = GravitationalParameter * inverseSquare * Math.Sqrt(inverseSquare);
        double bulge = 1.5 * Oblateness * central * EarthRadiusMeters * EarthRadiusMeters * inverseSquare;
        double gravity = -central - (bulge * (1 - (5 * position.Z * position.Z * inverseSquare)));
        double equatorial = gravity + (EarthRate * EarthRate);
        return _set.Acceleration + new Vector3D(
            (equatorial * position.X) + (2 * EarthRate * velocity.Y),
            (equatorial * position.Y) - (2 * EarthRate * velocity.X),
            (gravity - (2 * bulge)) * position.Z);
    }
}
