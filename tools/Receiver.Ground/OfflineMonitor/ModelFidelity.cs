using MathNet.Numerics.LinearAlgebra;
using Receiver.Gnss;
using Receiver.Ground.Products;
using Receiver.Ground.Sisre;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>How closely an orbit model can follow precise GPS orbits over four hours (Zhai 2018, 7.4.2).</summary>
internal sealed record ModelFidelity(OrbitKind Kind, int Arcs, double RmsMeters, double WorstMeters)
{
    private const double SampleSeconds = 900;
    private const int MaxIterations = 12;
    private const double ConvergedMeters = 1e-4;

    private static readonly double[] Times = [.. Enumerable.Range(-8, 17).Select(step => step * SampleSeconds)];

    /// <summary>Fits an arc every two hours, and judges the middle two hours of each.</summary>
    public static ModelFidelity Measure(OrbitKind kind, IEnumerable<string> orbitPaths)
    {
        (int arcs, int count, double squares, double worst) = (0, 0, 0, 0);
        foreach (Sp3File orbits in orbitPaths.Select(Sp3File.Read))
        {
            for (GpsTime middle = orbits.Epochs[0]
                + OrbitModel.HalfIntervalSeconds; middle < orbits.Epochs[^1]; middle += OrbitModel.HalfIntervalSeconds)
            {
                foreach (SatelliteId satellite in orbits.Satellites.Where(satellite => satellite.Constellation == Constellation.Gps))
                {
                    Vector3D[] truth = [.. Times.Select(seconds => orbits.PositionAt(satellite, middle + seconds)).OfType<Vector3D>()];
                    double[] errors = truth.Length == Times.Length ? RangeErrors(kind, truth) : [];
                    (arcs, count, squares, worst) = (arcs + Math.Min(errors.Length, 1), count + errors.Length,
                        squares + errors.Sum(error => error * error), errors.Append(worst).Max());
                }
            }
        }

        return new ModelFidelity(kind, arcs, Math.Sqrt(squares / count), worst);
    }

    /// <summary>The size of the orbit-only range error (7.19) at each sample of the middle two hours.</summary>
    private static double[] RangeErrors(OrbitKind kind, Vector3D[] truth)
    {
        Vector3D VelocityAt(int index) => (truth[index + 1] - truth[index - 1]) / (2 * SampleSeconds);
        int middle = Times.Length / 2;
        var model = OrbitModel.Through(kind, truth[middle], SatelliteFrames.InertialVelocity(truth[middle], VelocityAt(middle)));
        double[] parameters = Fit(model, truth);
        return
        [
            .. Enumerable.Range(middle / 2, middle + 1)
                .Select(index => SatelliteFrames.ToOrbitFrame(
                    truth[index] - model.PositionAt(parameters, Times[index]), truth[index], VelocityAt(index)))
                .Select(residual => (0.98 * Math.Abs(residual.X)) + (0.24 * double.Hypot(residual.Y, residual.Z))),
        ];
    }

    /// <summary>Gauss-Newton. The six elements go first, so that the weakly determined terms start near their answer.</summary>
    private static double[] Fit(OrbitModel model, Vector3D[] truth)
    {
        const int ElementCount = 6;
        const int ElementIterations = 4;
        static double[] Flatten(IEnumerable<Vector3D> vectors) => [.. vectors.SelectMany(vector => new[] { vector.X, vector.Y, vector.Z })];

        double[] parameters = new double[model.ParameterCount];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            Matrix<double> design = CreateMatrix.DenseOfColumnArrays(
                model.Jacobian(parameters, Times).Take(iteration < ElementIterations ? ElementCount : parameters.Length).Select(Flatten));
            Vector<double> step = design.QR()
                .Solve(CreateVector.Dense(Flatten(Times.Select((seconds, index) => truth[index] - model.PositionAt(parameters, seconds)))));
            parameters = [.. parameters.Select((value, index) => index < step.Count ? value + step[index] : value)];
            if (iteration >= ElementIterations && (design * step).InfinityNorm() < ConvergedMeters)
            {
                break;
            }
        }

        return parameters;
    }
}
