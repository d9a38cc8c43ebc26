using MathNet.Numerics.LinearAlgebra;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Hil.Mops;

/// <summary>What is added to the ranges in a trial.</summary>
/// <param name="FaultPerMeter">The fault that moves the all-in-view position by one metre in the chosen direction.</param>
/// <param name="NominalBiasMeters">The fault-free biases, each with the sign that helps the fault.</param>
internal sealed record Attack(double[] FaultPerMeter, double[] NominalBiasMeters);

/// <summary>The worst faults for a geometry and an estimator, and the least that any protection level can be, from plain matrices of its own.</summary>
internal sealed class Adversary(TestGeometry geometry, RiskBudgets budgets, Solution allInView)
{
    /// <summary>Stands in for an emptied clock or a missing solution: the variance becomes huge, and the fault undetectable.</summary>
    private const double Ridge = 1e-10;

    /// <summary>Below this the position does not depend on the faulty ranges at all, and no size of fault would move it.</summary>
    private const double SmallestEffect = 1e-18;

    private readonly Matrix<double> _rows = Matrix<double>.Build.DenseOfRowArrays(geometry.Satellites.Select(satellite => RowOf(satellite, geometry)));
    private readonly Matrix<double> _estimator =
        Matrix<double>.Build.DenseOfRowArrays(Enumerable.Range(0, Solution.Axes).Select(axis => allInView.Estimator(axis).ToArray()));

    private readonly Dictionary<(ulong, bool), Attack> _attacks = [];
    private readonly Dictionary<ulong, ProtectionLevels> _lowerBounds = [];

    /// <summary>
    /// The fault that leaves the smallest residuals for a given position error (Blanch, "Fault bias magnitude" and equation 11).
    /// It is the estimator's weights on the faulty ranges, times the covariance of what the other satellites fail to predict
    /// of them. For least squares, those ranges then agree with a shift in the direction in which the others are least sure.
    /// </summary>
    public Attack Against(ulong faulty, bool vertical)
    {
        if (_attacks.TryGetValue((faulty, vertical), out Attack? known))
        {
            return known;
        }

        Matrix<double> subset = Covariance(faulty, Weights);
        var onlyFaulty = Matrix<double>.Build.Diagonal([.. geometry.Satellites.Select((_, i) => (double)(faulty >> i & 1))]);
        var noise = Matrix<double>.Build.Diagonal([.. geometry.Satellites.Select(satellite => 1 / Weights(satellite))]);
        Matrix<double> exposed = _estimator * onlyFaulty;
        Matrix<double> faults = onlyFaulty * (noise.TransposeAndMultiply(exposed) + (_rows * (subset * (exposed * _rows).Transpose())));
        Matrix<double> spread = faulty == 0 ? subset : exposed * faults;
        double angle = Math.Atan2(2 * spread[0, 1], spread[0, 0] - spread[1, 1]) / 2;
        var direction = Vector<double>.Build.Dense(vertical ? [0, 0, 1] : [Math.Cos(angle), Math.Sin(angle), 0]);

        Vector<double> fault = faults * direction, shifted = _rows * (subset.SubMatrix(0, subset.RowCount, 0, Solution.Axes) * direction);
        double effect = direction * (_estimator * fault);
        return _attacks[(faulty, vertical)] = new Attack(
            (effect > SmallestEffect ? fault / effect : fault).ToArray(),
            [.. geometry.Satellites.Select((satellite, i) => Math.Sign(shifted[i]) * satellite.NominalBiasMeters)]);
    }

    /// <summary>
    /// Blanch's equation 12, for what a solution excludes together with each further event. Events rarer than the
    /// integrity and continuity budgets together need no protection, and bound nothing.
    /// </summary>
    public ProtectionLevels LowerBound(ulong excluded)
    {
        if (_lowerBounds.TryGetValue(excluded, out ProtectionLevels known))
        {
            return known;
        }

        double risk = budgets.Integrity + budgets.FalseAlert + budgets.NoExclusion;
        double excludedPrior = excluded == 0 ? 1 : geometry.Events.Where(each => each.Mask == excluded).Sum(each => each.Rate.Probability);
        ProtectionLevels bound = default;
        foreach ((ulong mask, FaultRate rate) in geometry.Events.Where(each => each.Rate.Probability > risk))
        {
            double sigmas = Math.Sqrt(2) * Normal.Quantile(Math.Sqrt(risk / Math.Max(rate.Probability, excludedPrior)));
            Matrix<double> covariance = Covariance(mask | excluded, BestWeights);
            bound = new ProtectionLevels(
                Math.Max(bound.HorizontalMeters, sigmas * Math.Sqrt(Math.Max(covariance[0, 0], covariance[1, 1]))),
                Math.Max(bound.VerticalMeters, sigmas * Math.Sqrt(covariance[2, 2])));
        }

        return _lowerBounds[excluded] = bound;
    }

    private static double Weights(SatelliteGeometry satellite) => Math.Pow(satellite.IntegritySigmaMeters, -2);

    private static double BestWeights(SatelliteGeometry satellite) =>
        satellite.Overbound is { } bound ? 1 / (bound.Variance + Math.Pow(satellite.LocalSigmaMeters, 2)) : Weights(satellite);

    private static double[] RowOf(SatelliteGeometry satellite, TestGeometry geometry)
    {
        (double east, double north) = Math.SinCos(double.DegreesToRadians(satellite.AzimuthDegrees));
        (double up, double level) = Math.SinCos(double.DegreesToRadians(satellite.ElevationDegrees));
        return [-east * level, -north * level, -up, .. geometry.Constellations.Select((_, clock) => clock == satellite.Constellation ? 1.0 : 0)];
    }

    private Matrix<double> Covariance(ulong removed, Func<SatelliteGeometry, double> weights)
    {
        var kept = Matrix<double>.Build.Diagonal([.. geometry.Satellites.Select((satellite, i) => (removed >> i & 1) == 0 ? weights(satellite) : 0)]);
        return (_rows.TransposeThisAndMultiply(kept * _rows) + (Ridge * Matrix<double>.Build.DenseIdentity(_rows.ColumnCount))).Inverse();
    }
}
