using MathNet.Numerics.LinearAlgebra;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;

namespace Receiver.Hil.Mops;

/// <summary>What is added to the ranges in a trial.</summary>
/// <param name="FaultPerMeter">The fault that moves the all-in-view position by one metre in the chosen direction.</param>
/// <param name="NominalBiasMeters">The fault-free biases, each with the sign that helps the fault.</param>
internal sealed record Attack(double[] FaultPerMeter, double[] NominalBiasMeters);

/// <summary>The worst faults for a geometry, and the least that any protection level can be, from plain matrices of its own.</summary>
internal sealed class Adversary(TestGeometry geometry, RiskBudgets budgets)
{
    /// <summary>Stands in for an emptied clock or a missing solution: the variance becomes huge, and the fault undetectable.</summary>
    private const double Ridge = 1e-10;

    private readonly Matrix<double> _rows = Matrix<double>.Build.DenseOfRowArrays(geometry.Satellites.Select(RowOf));
    private readonly Dictionary<(ulong, bool), Attack> _attacks = [];
    private readonly Dictionary<ulong, ProtectionLevels> _lowerBounds = [];

    /// <summary>
    /// The fault that leaves the smallest residuals for a given position error: the faulty ranges agree with a shift
    /// along the direction in which the other satellites are least sure (Blanch, "Fault bias magnitude" and equation 11).
    /// </summary>
    public Attack Against(ulong faulty, bool vertical)
    {
        if (_attacks.TryGetValue((faulty, vertical), out Attack? known))
        {
            return known;
        }

        Matrix<double> allInView = Covariance(0, Weights), subset = Covariance(faulty, Weights);
        Matrix<double> spread = faulty == 0 ? allInView : subset - allInView;
        double angle = Math.Atan2(2 * spread[0, 1], spread[0, 0] - spread[1, 1]) / 2;
        var direction = Vector<double>.Build.Dense(vertical ? [0, 0, 1, 0, 0] : [Math.Cos(angle), Math.Sin(angle), 0, 0, 0]);

        Vector<double> shifted = _rows * subset * direction;
        Vector<double> fault = shifted.MapIndexed((i, meters) => (faulty >> i & 1) * meters, Zeros.Include);
        double effect = (_rows * allInView * direction).MapIndexed((i, gain) => gain * Weights(geometry.Satellites[i])) * fault;
        return _attacks[(faulty, vertical)] = new Attack(
            (faulty == 0 ? fault : fault / effect).ToArray(),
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

    private static double[] RowOf(SatelliteGeometry satellite)
    {
        (double east, double north) = Math.SinCos(double.DegreesToRadians(satellite.AzimuthDegrees));
        (double up, double level) = Math.SinCos(double.DegreesToRadians(satellite.ElevationDegrees));
        return [-east * level, -north * level, -up, 1 - satellite.Constellation, satellite.Constellation];
    }

    private Matrix<double> Covariance(ulong removed, Func<SatelliteGeometry, double> weights)
    {
        var kept = Matrix<double>.Build.Diagonal([.. geometry.Satellites.Select((satellite, i) => (removed >> i & 1) == 0 ? weights(satellite) : 0)]);
        return (_rows.TransposeThisAndMultiply(kept * _rows) + (Ridge * Matrix<double>.Build.DenseIdentity(_rows.ColumnCount))).Inverse();
    }
}
