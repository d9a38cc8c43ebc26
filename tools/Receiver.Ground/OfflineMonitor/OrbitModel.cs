using Receiver.Gnss;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>The value is the number of parameters.</summary>
internal enum OrbitKind
{
    Legacy = 15,

    /// <summary>Adds rates of the semi-major axis and of the mean motion.</summary>
    Cnav = 17,
}

/// <summary>
/// A GPS broadcast orbit model as a function of its parameters (Zhai 2018, 7.2 and 7.9). They are deviations from a circular
/// orbit, each scaled to move the satellite by about a metre, and stay regular where the eccentricity is zero.
/// </summary>
internal sealed record OrbitModel(OrbitKind Kind, double RadiusMeters, double Inclination, double NodeLongitude, double Latitude)
{
    /// <summary>Half the fit interval, over which a rate builds up its metre.</summary>
    public const double HalfIntervalSeconds = 7200;

    /// <summary>Large enough to dwarf rounding, and small enough for the model to be linear.</summary>
    private const double DerivativeStep = 500;

    public int ParameterCount => (int)Kind;

    /// <summary>The circular orbit through an Earth-fixed position at time zero.</summary>
    public static OrbitModel Through(OrbitKind kind, Vector3D position, Vector3D inertialVelocity)
    {
        Vector3D normal = position.Cross(inertialVelocity).Unit;
        Vector3D node = new Vector3D(-normal.Y, normal.X, 0).Unit;
        return new OrbitModel(kind, position.Length, Math.Acos(normal.Z), Math.Atan2(node.Y, node.X),
            Math.Atan2(position.Dot(normal.Cross(node)), position.Dot(node)));
    }

    /// <summary>The Earth-fixed position, seconds from the middle of the fit interval.</summary>
    public Vector3D PositionAt(double[] parameters, double seconds)
    {
        double Angle(int index) => parameters[index] / RadiusMeters;
        double Rate(int index) => index < parameters.Length ? parameters[index] / HalfIntervalSeconds : 0;
        static double MeanMotion(double axisMeters) =>
            Math.Sqrt(KeplerOrbit.GravitationalParameter(Constellation.Gps) / Math.Pow(axisMeters, 3));

        // CNAV's mean motion stays that of the reference axis while the axis drifts.
        double axis = RadiusMeters + parameters[0];
        double drifted = axis + (Rate(15) * seconds);
        double perigee = Math.Atan2(parameters[2], parameters[1]);
        var set = new KeplerEphemeris
        {
            RootSemiMajorAxis = Math.Sqrt(drifted),
            Eccentricity = double.Hypot(Angle(1), Angle(2)),
            ArgumentOfPerigee = perigee,
            MeanAnomaly = Latitude + Angle(3) - perigee,
            Inclination = Inclination + Angle(4),
            NodeLongitude = NodeLongitude + Angle(5),
            MeanMotionDifference = ((Rate(6) + (Rate(16) * seconds / HalfIntervalSeconds)) / RadiusMeters)
                + MeanMotion(axis) - MeanMotion(drifted),
            InclinationRate = Rate(7) / RadiusMeters,
            NodeRate = Rate(8) / RadiusMeters,
            Cuc = Angle(9),
            Cus = Angle(10),
            Cic = Angle(11),
            Cis = Angle(12),
            CrcMeters = parameters[13],
            CrsMeters = parameters[14],
        };
        return new KeplerOrbit(set).StateAt(new GpsTime(0, seconds)).PositionMeters;
    }

    /// <summary>For each parameter, the derivative of the position at each of the times.</summary>
    public Vector3D[][] Jacobian(double[] parameters, double[] times) => [.. Enumerable.Range(0, ParameterCount).Select(index =>
    {
        double[] Moved(double step) => [.. parameters.Select((value, other) => other == index ? value + step : value)];
        (double[] above, double[] below) = (Moved(DerivativeStep), Moved(-DerivativeStep));
        return times.Select(seconds => (PositionAt(above, seconds) - PositionAt(below, seconds)) / (2 * DerivativeStep)).ToArray();
    })];
}
