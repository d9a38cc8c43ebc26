using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Receiver.Integrity.Tests.Reference;

internal sealed record PlainMode(ulong Removed, double Prior, double ExposurePrior, double Product);

internal sealed record PlainResult(
    VerdictStatus Status, ulong Excluded, double[] Offset, ProtectionLevels? Levels, double Emt, double SigmaUp, double Ratio);

/// <summary>
/// The Gaussian algorithm of docs/algorithm.md, written the obvious way: a full weighted least-squares solution for
/// every subset, and bisection for the levels. It shares no code with the engine.
/// </summary>
internal sealed class PlainAraim
{
    private readonly SatelliteGeometry[] _satellites;
    private readonly RiskBudgets _budgets;
    private readonly List<(ulong Mask, FaultRate Rate)> _events;

    public PlainAraim(SatelliteGeometry[] satellites, FaultRate[] constellations, RiskBudgets budgets)
    {
        (_satellites, _budgets) = (satellites, budgets);
        _events = [.. satellites.Select((satellite, i) => (1UL << i, satellite.Fault))];
        _events.AddRange(satellites.Select(satellite => satellite.Constellation).Distinct().Select(constellation => (
            Indices.Where(i => satellites[i].Constellation == constellation).Aggregate(0UL, (mask, i) => mask | (1UL << i)),
            constellations[constellation])));
        ChooseModes();
    }

    public List<PlainMode> Modes { get; } = [];

    public double NotMonitored { get; private set; }

    private IEnumerable<int> Indices => Enumerable.Range(0, _satellites.Length);

    public PlainResult Detect(double[] residuals, double share) =>
        Solve(0, share, _budgets.VerticalFalseAlert + _budgets.HorizontalFalseAlert, residuals);

    public PlainResult DetectAndExclude(double[] residuals)
    {
        PlainResult allInView = Detect(residuals, 0.5);
        if (allInView.Status != VerdictStatus.Alert)
        {
            return allInView;
        }

        int pairs = _satellites.Length * (_satellites.Length - 1) / 2;
        var candidates = _events.Select(e => (e.Mask, Prior: e.Rate.Probability, Share: 0.4 / _events.Count, IsPair: false))
            .Concat(from i in Indices
                    from j in Indices
                    where i < j
                    select (Mask: (1UL << i) | (1UL << j), Prior: _satellites[i].Fault.Probability * _satellites[j].Fault.Probability,
                        Share: 0.1 / pairs, IsPair: true))
            .Where(candidate => Estimator(candidate.Mask) is not null)
            .OrderBy(candidate => ulong.PopCount(candidate.Mask)).ThenBy(candidate => candidate.IsPair)
            .ThenBy(candidate => ChiSquare(candidate.Mask, residuals));
        return candidates.Select(candidate => Solve(candidate.Mask, candidate.Share, CandidateFalseAlert(candidate.Prior), residuals))
            .Where(result => result.Status == VerdictStatus.Ok)
            .Select(result => result with { Status = VerdictStatus.Excluded, Ratio = allInView.Ratio })
            .FirstOrDefault(allInView);
    }

    public ProtectionLevels? Forecast()
    {
        var all = Indices.Select(i => Solve(1UL << i, 0.4 / _events.Count, CandidateFalseAlert(_satellites[i].Fault.Probability), new double[_satellites.Length]).Levels).ToList();
        return all.Contains(null) ? null : new(all.Max(levels => levels!.Value.HorizontalMeters), all.Max(levels => levels!.Value.VerticalMeters));
    }

    /// <summary>The least-squares estimator without some satellites, or null if there is none. Its first rows are east, north and up.</summary>
    public Matrix<double>? Estimator(ulong removed)
    {
        Matrix<double> geometry = Geometry(removed);
        Matrix<double> weighted = geometry.Transpose() * Weights(removed);
        return _satellites.Length - (int)ulong.PopCount(removed) < geometry.ColumnCount ? null : (weighted * geometry).Inverse() * weighted;
    }

    public Matrix<double> Geometry(ulong removed)
    {
        int[] clocks = [.. Indices.Where(i => (removed >> i & 1) == 0).Select(i => _satellites[i].Constellation).Distinct()];
        return Matrix<double>.Build.Dense(_satellites.Length, 3 + clocks.Length, (i, column) =>
        {
            double azimuth = _satellites[i].AzimuthDegrees * Math.PI / 180, elevation = _satellites[i].ElevationDegrees * Math.PI / 180;
            return column switch
            {
                0 => -Math.Cos(elevation) * Math.Sin(azimuth),
                1 => -Math.Cos(elevation) * Math.Cos(azimuth),
                2 => -Math.Sin(elevation),
                _ => clocks[column - 3] == _satellites[i].Constellation ? 1 : 0,
            };
        });
    }

    private static double Q(double z) => z < 0 ? 1 : SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2;

    private static double InverseQ(double p) => Math.Sqrt(2) * SpecialFunctions.ErfcInv(2 * p);

    private double CandidateFalseAlert(double prior) => Math.Min(1e-3, _budgets.NoExclusion / (_events.Count * prior));

    private Matrix<double> Weights(ulong removed) => Matrix<double>.Build.Diagonal(
        [.. Indices.Select(i => (removed >> i & 1) == 0 ? Math.Pow(_satellites[i].IntegritySigmaMeters, -2) : 0)]);

    private double ChiSquare(ulong removed, double[] residuals)
    {
        var measured = Vector<double>.Build.Dense(residuals);
        Vector<double> left = measured - (Geometry(removed) * Estimator(removed)! * measured);
        return left * (Weights(removed) * left);
    }

    private static IEnumerable<PlainMode> Merge(IEnumerable<PlainMode> modes) => modes.GroupBy(mode => mode.Removed)
        .Select(same => new PlainMode(same.Key, same.Sum(mode => mode.Prior), same.Sum(mode => mode.ExposurePrior), same.Max(mode => mode.Product)));

    private void ChooseModes()
    {
        double[] instant = [.. _events.Select(e => e.Rate.Probability)];
        double[] exposed = [.. _events.Select(e => e.Rate.Probability * (1 + (_budgets.ExposureHours / e.Rate.MeanDurationHours)))];
        double Exactly(int[] events, double[] p) => p.Select((each, i) => events.Contains(i) ? each : 1 - each).Aggregate((a, b) => a * b);

        List<PlainMode> combinations = [];
        List<int[]> ofSize = [[]];
        NotMonitored = 1 - Exactly([], exposed);
        for (int size = 1; size <= 2 || NotMonitored - combinations.Sum(mode => mode.ExposurePrior) >= _budgets.NotMonitored; size++)
        {
            ofSize = [.. ofSize.SelectMany(
                events => Enumerable.Range(0, _events.Count).Where(i => events.All(e => e < i)).Select(i => (int[])[.. events, i]))];
            combinations.AddRange(ofSize.Select(events => new PlainMode(
                events.Aggregate(0UL, (mask, i) => mask | _events[i].Mask), Exactly(events, instant), Exactly(events, exposed), events.Aggregate(
                    1.0, (p, i) => p * instant[i]))));
        }

        foreach (PlainMode mode in Merge(combinations).Where(mode => Estimator(mode.Removed) is not null)
            .OrderBy(mode => mode.ExposurePrior > 1e-7 ? 0 : ulong.PopCount(mode.Removed)).ThenByDescending(mode => (float)mode.ExposurePrior))
        {
            if (mode.ExposurePrior > 1e-7 || NotMonitored > _budgets.NotMonitored)
            {
                Modes.Add(mode);
                NotMonitored -= mode.ExposurePrior;
            }
        }
    }

    private PlainResult Solve(ulong excluded, double share, double falseAlert, double[] residuals)
    {
        if (Estimator(excluded) is not { } own)
        {
            return new PlainResult(VerdictStatus.NoSolution, excluded, [], null, 0, 0, 0);
        }

        var subsets = Merge(Modes.Select(mode => mode with { Removed = mode.Removed | excluded })).Where(mode => mode.Removed != excluded)
            .Select(mode => (Mode: mode, Estimator: Estimator(mode.Removed))).ToList();
        double unsolvable = subsets.Where(subset => subset.Estimator is null).Sum(subset => subset.Mode.ExposurePrior);
        subsets.RemoveAll(subset => subset.Estimator is null);

        var measured = Vector<double>.Build.Dense(residuals);
        var integrity = Vector<double>.Build.Dense([.. _satellites.Select(satellite => satellite.IntegritySigmaMeters)]);
        var accuracy = Vector<double>.Build.Dense([.. _satellites.Select(satellite => satellite.AccuracySigmaMeters)]);
        var biases = Vector<double>.Build.Dense([.. _satellites.Select(satellite => satellite.NominalBiasMeters)]);
        double phmi = _budgets.VerticalIntegrity + _budgets.HorizontalIntegrity, ratio = 0, emt = 0;
        double[] levels = new double[3];
        for (int axis = 0; axis < 3; axis++)
        {
            double axisFalseAlert = axis == 2 ? _budgets.VerticalFalseAlert / 2 : _budgets.HorizontalFalseAlert / 4;
            double k = InverseQ(falseAlert * axisFalseAlert / (_budgets.VerticalFalseAlert + _budgets.HorizontalFalseAlert) / (subsets.Count * _budgets.ContinuitySamples));
            List<(double Prior, double Cap, double Offset, double Sigma)> terms =
                [(2, 1, own.Row(axis).PointwiseAbs() * biases, own.Row(axis).PointwiseMultiply(integrity).L2Norm())];
            foreach ((PlainMode mode, Matrix<double>? estimator) in subsets)
            {
                Vector<double> row = estimator!.Row(axis), separation = own.Row(axis) - row;
                double threshold = k * separation.PointwiseMultiply(accuracy).L2Norm();
                ratio = threshold > 1e-9 ? Math.Max(ratio, Math.Abs(separation * measured) / threshold) : ratio;
                emt = axis == 2 && mode.Product >= _budgets.EmtPrior ? Math.Max(emt, threshold) : emt;
                double cap = _budgets.CapByExposure ? Math.Min(1, mode.ExposurePrior / (mode.Prior * _budgets.IntegritySamples)) : 1;
                terms.Add((mode.Prior, cap, threshold + (row.PointwiseAbs() * biases), row.PointwiseMultiply(integrity).L2Norm()));
            }

            double budget = (axis == 2 ? _budgets.VerticalIntegrity : _budgets.HorizontalIntegrity / 2)
                * ((share * (phmi - NotMonitored)) - unsolvable) / (phmi * _budgets.IntegritySamples);
            levels[axis] = budget > 0 ? Bisect(terms, budget) : double.NaN;
        }

        bool protects = ratio <= 1 && !double.IsNaN(levels[2]);
        return new PlainResult(
            protects ? VerdictStatus.Ok : ratio > 1 ? VerdictStatus.Alert : VerdictStatus.Unmonitored,
            excluded,
            (own * measured).SubVector(0, 3).ToArray(),
            protects ? new ProtectionLevels(double.Hypot(levels[0], levels[1]), levels[2]) : null,
            emt,
            own.Row(2).PointwiseMultiply(accuracy).L2Norm(),
            ratio);
    }

    private static double Bisect(List<(double Prior, double Cap, double Offset, double Sigma)> terms, double budget)
    {
        double low = 0, high = terms.Max(term => term.Offset + (10 * term.Sigma));
        while (high - low > 1e-4)
        {
            double level = (low + high) / 2;
            (low, high) = terms.Sum(term => term.Prior * Math.Min(term.Cap, Q((level - term.Offset) / term.Sigma))) > budget
                ? (level, high)
                : (low, level);
        }

        return high;
    }
}
