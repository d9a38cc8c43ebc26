using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>One satellite over one fit interval: the orbit that the estimator starts from, and the simulated truth.</summary>
internal sealed class SatelliteArc
{
    private const int PlaneCount = 6;
    private const int SlotsPerPlane = 4;
    private const double RadiusMeters = 26_559.7e3;

    /// <summary>How wrong each parameter of the starting orbit is, and how far a satellite clock jumps between epochs.</summary>
    private const double ErrorMeters = 10;

    /// <summary>Gives an eccentricity near 0.01.</summary>
    private const double EccentricMeters = 200e3;

    private SatelliteArc(OrbitModel model, double[] times, SeededNoise noise)
    {
        double[] nominal = new double[model.ParameterCount];
        (nominal[1], nominal[2]) = (EccentricMeters, -EccentricMeters);
        double[] truth = [.. nominal.Select(value => value + (ErrorMeters * noise.Gaussian()))];
        Nominal = [.. times.Select(seconds => model.PositionAt(nominal, seconds))];
        Truth = [.. times.Select(seconds => model.PositionAt(truth, seconds))];
        TrueClockMeters = [.. times.Select(_ => ErrorMeters * noise.Gaussian())];
        Basis = Orthonormalise(model.Jacobian(nominal, times));
    }

    public Vector3D[] Nominal { get; }

    public Vector3D[] Truth { get; }

    public double[] TrueClockMeters { get; }

    /// <summary>For each orbit state, how it moves the position at each epoch.</summary>
    public Vector3D[][] Basis { get; }

    /// <summary>An even constellation of 24 in the six GPS planes, in the fit interval with the given middle.</summary>
    public static SatelliteArc[] Constellation(OrbitKind kind, double middleSeconds, double[] times, SeededNoise noise)
    {
        double meanMotion = Math.Sqrt(KeplerOrbit.GravitationalParameter(Gnss.Constellation.Gps) / Math.Pow(RadiusMeters, 3));
        return [.. Enumerable.Range(0, PlaneCount * SlotsPerPlane).Select(slot => new SatelliteArc(
            new OrbitModel(
                kind,
                RadiusMeters,
                double.DegreesToRadians(55),
                (Math.Tau * (slot % PlaneCount) / PlaneCount) - (Physics.EarthRotationRate * middleSeconds),
                (Math.Tau * slot / (PlaneCount * SlotsPerPlane)) + (meanMotion * middleSeconds)),
            times,
            noise))];
    }

    /// <summary>
    /// Over four hours the parameters' effects are nearly alike. This basis spans the same orbits and keeps the equations
    /// well conditioned.
    /// </summary>
    private static Vector3D[][] Orthonormalise(Vector3D[][] columns)
    {
        static double Dot(Vector3D[] left, Vector3D[] right) => left.Zip(right, (a, b) => a.Dot(b)).Sum();
        for (int index = 0; index < columns.Length; index++)
        {
            foreach (Vector3D[] earlier in columns[..index])
            {
                double overlap = Dot(columns[index], earlier);
                columns[index] = [.. columns[index].Zip(earlier, (own, other) => own - (other * overlap))];
            }

            double length = Math.Sqrt(Dot(columns[index], columns[index]));
            columns[index] = [.. columns[index].Select(vector => vector / length)];
        }

        return columns;
    }
}
