using MathNet.Numerics;
using Receiver.Integrity.Solutions;
using Receiver.Tables;

namespace Receiver.Integrity.Tests;

/// <summary>One axis of a solution, as a certificate states it.</summary>
internal sealed record AxisCertificate(double LevelMeters, double[] Estimator, StatedSubset[] Tests)
{
    public static AxisCertificate[] Of(Solution solution) =>
        [.. Enumerable.Range(0, 3).Select(axis =>
            new AxisCertificate(solution.LevelsMeters[axis], solution.Estimator(axis).ToArray(), [.. solution.TestsOn(axis)]))];
}

/// <summary>What a certificate proves of one solution, per exposure.</summary>
/// <param name="Bias">The most by which any of its rows errs on a unit of position or clock, or uses a range that it removes.</param>
/// <param name="FalseAlerts">On each axis.</param>
/// <param name="FaultFreeRisks">On each axis.</param>
/// <param name="FaultRisks">On each axis, for each of <see cref="PlainProof.Faults"/>; infinite where no test covers it.</param>
internal sealed record Proved(double Bias, double[] FalseAlerts, double[] FaultFreeRisks, double[][] FaultRisks);

/// <summary>
/// Proves levels from rows and thresholds alone. It lists every fault of up to four events by itself, looks for the best
/// test of each, and uses exact tails. It shares nothing with the engine's planners or its bound.
/// </summary>
internal sealed class PlainProof
{
    private const int MostEvents = 4;

    private readonly SatelliteGeometry[] _satellites;
    private readonly RiskBudgets _budgets;

    public PlainProof(SatelliteGeometry[] satellites, FaultRate[] constellations, RiskBudgets budgets)
    {
        (_satellites, _budgets) = (satellites, budgets);
        Events =
        [
            .. satellites.Select((satellite, i) => (1UL << i, satellite.Fault)),
            .. satellites.Index().GroupBy(entry => entry.Item.Constellation)
                .Select(members => (members.Aggregate(0UL, (mask, entry) => mask | (1UL << entry.Index)), constellations[members.Key])),
        ];
        List<(ulong Removed, int Count, double Prior, double Exposure)> outcomes = [(0, 0, 1, 1)];
        foreach ((ulong mask, FaultRate rate) in Events)
        {
            double now = rate.Probability, ever = now * (1 + (budgets.ExposureHours / rate.MeanDurationHours));
            Unlisted += outcomes.Where(outcome => outcome.Count == MostEvents).Sum(outcome => outcome.Exposure * ever);
            outcomes =
            [
                .. outcomes.Select(outcome => (outcome.Removed, outcome.Count, outcome.Prior * (1 - now), outcome.Exposure * (1 - ever))),
                .. outcomes.Where(outcome => outcome.Count < MostEvents)
                    .Select(outcome => (outcome.Removed | mask, outcome.Count + 1, outcome.Prior * now, outcome.Exposure * ever)),
            ];
        }

        Faults = [.. outcomes.Where(outcome => outcome.Removed != 0).GroupBy(outcome => outcome.Removed)
            .Select(same => (same.Key, same.Sum(outcome => outcome.Prior), same.Sum(outcome => outcome.Exposure)))];
    }

    public (ulong Mask, FaultRate Rate)[] Events { get; }

    public (ulong Removed, double Prior, double Exposure)[] Faults { get; }

    /// <summary>The exposure probability of more events at once.</summary>
    public double Unlisted { get; }

    public Proved Prove(AxisCertificate[] certificate, ulong excluded = 0)
    {
        double bias = certificate.Index().Max(axis => axis.Item.Tests.Select(test => Bias(test.Row, axis.Index, test.Removed))
            .Append(Bias(axis.Item.Estimator, axis.Index, excluded)).Max());
        return new Proved(
            bias,
            [.. certificate.Select(axis => _budgets.ContinuitySamples * axis.Tests.Sum(test => FalseAlert(axis.Estimator, test)))],
            [.. certificate.Select(axis => _budgets.IntegritySamples * 2 * Missed(axis.Estimator, axis.LevelMeters))],
            [.. certificate.Select(axis => FaultRisks(axis, excluded))]);
    }

    /// <summary>The same for a region's rows and radii. The horizontal directions' risks are shared between the first two axes.</summary>
    public Proved ProveRegion(Solution solution, double radiusScale = 1)
    {
        (double[] free, double[][] faulted, double bias) =
            (new double[3], [.. Enumerable.Range(0, 3).Select(_ => new double[Faults.Length])], 0);
        for (int direction = 0; direction < Directions.Count; direction++)
        {
            int axis = direction % 3;
            StatedSubset[] stated = [.. solution.RadiiAlong(direction)];
            bias = Math.Max(bias, stated.Max(subset => Bias(subset.Row, direction, subset.Removed)));
            (ulong Removed, double Missed)[] subsets = [.. stated
                .Select(subset => (subset.Removed, Missed: Math.Min(1, 2 * Missed(subset.Row, radiusScale * subset.Meters))))
                .OrderBy(subset => subset.Missed)];
            free[axis] += _budgets.IntegritySamples * subsets.Single(subset => subset.Removed == solution.Excluded).Missed;
            foreach ((int i, (ulong removed, double prior, _)) in Faults.Index()
                .Where(fault => (fault.Item.Removed & ~solution.Excluded) != 0))
            {
                int best = Array.FindIndex(subsets, subset => (removed & ~subset.Removed) == 0);
                faulted[axis][i] += best < 0 ? double.PositiveInfinity : _budgets.IntegritySamples * prior * subsets[best].Missed;
            }
        }

        double[] falseAlerts = [.. Enumerable.Range(0, 3).Select(axis =>
            _budgets.ContinuitySamples * solution.TestsOn(axis).Sum(test => FalseAlert(solution.Estimator(axis).ToArray(), test)))];
        return new Proved(bias, falseAlerts, free, faulted);
    }

    /// <summary>The risk of several solutions together on some axes, over those axes' budget. A fault costs at most their part of its exposure.</summary>
    public double ShareOfBudget(IReadOnlyList<Proved> solutions, int[] axes)
    {
        double budget = axes.Sum(axis => axis == 2 ? _budgets.VerticalIntegrity : _budgets.HorizontalIntegrity / 2);
        double part = budget / (_budgets.VerticalIntegrity + _budgets.HorizontalIntegrity);
        double[][] risks = [.. solutions.SelectMany(solution => axes.Select(axis => solution.FaultRisks[axis]))];
        double faulted = Faults.Index().Sum(fault => Math.Min(part * fault.Item.Exposure, risks.Sum(risk => risk[fault.Index])));
        return (solutions.Sum(solution => axes.Sum(axis => solution.FaultFreeRisks[axis])) + faulted + (part * Unlisted)) / budget;
    }

    private double[] FaultRisks(AxisCertificate axis, ulong excluded)
    {
        (ulong Removed, double Missed)[] tests =
            [.. axis.Tests.Select(test => (test.Removed, Missed(test.Row, axis.LevelMeters - test.Meters))).OrderBy(test => test.Item2)];
        return Array.ConvertAll(Faults, fault =>
        {
            // A fault inside the exclusion leaves the position fault-free, and that risk is counted with a prior of one.
            int best = Array.FindIndex(tests, test => (fault.Removed & ~test.Removed) == 0);
            return (fault.Removed & ~excluded) == 0 ? 0 : best < 0 ? double.PositiveInfinity : _budgets.IntegritySamples * fault.Prior * tests[best].Missed;
        });
    }

    private double Missed(double[] row, double marginMeters) =>
        Tail(row, marginMeters - row.Zip(_satellites).Sum(pair => Math.Abs(pair.First) * pair.Second.NominalBiasMeters),
            satellite => satellite.IntegritySigmaMeters);

    private double FalseAlert(double[] estimator, StatedSubset test) =>
        2 * Tail([.. estimator.Zip(test.Row, (own, subset) => own - subset)], test.Meters, satellite => satellite.AccuracySigmaMeters);

    private double Tail(double[] row, double meters, Func<SatelliteGeometry, double> gaussianSigma)
    {
        SumTerm[] terms = [.. row.Zip(_satellites, (coefficient, satellite) => new SumTerm(
            coefficient, satellite.Overbound?.Parameters, satellite.Overbound is null ? gaussianSigma(satellite) : satellite.LocalSigmaMeters))];
        double widest = Math.Sqrt(
            terms.Sum(term => Math.Pow(term.Coefficient, 2) * (Math.Pow(term.LocalSigmaMeters, 2) + Math.Pow(term.Pgo?.TailSigmaMeters ?? 0, 2))));
        double gaussian = meters <= 0 ? 1 : SpecialFunctions.Erfc(meters / widest / Math.Sqrt(2)) / 2;
        return gaussian is 1 or < 1e-18 || terms.All(term => term.Pgo is null)
            ? gaussian
            : new ExactTail(terms, meters, Discretisation.Nearest, 1024).At(meters);
    }

    private double Bias(double[] row, int direction, ulong removed)
    {
        double Through(Func<SatelliteGeometry, double> column) => row.Zip(_satellites).Sum(pair => pair.First * column(pair.Second));
        double[] position =
        [
            Through(satellite => -double.CosPi(satellite.ElevationDegrees / 180) * double.SinPi(satellite.AzimuthDegrees / 180)),
            Through(satellite => -double.CosPi(satellite.ElevationDegrees / 180) * double.CosPi(satellite.AzimuthDegrees / 180)),
            Through(satellite => -double.SinPi(satellite.ElevationDegrees / 180)),
        ];
        (double east, double north, double up) = Directions.Unit(direction);
        position = [position[0] - east, position[1] - north, position[2] - up];
        IEnumerable<double> clocks = _satellites.Select(owner => Through(satellite => satellite.Constellation == owner.Constellation ? 1 : 0));
        return position.Concat(clocks).Concat(row.Where((_, i) => (removed >> i & 1) != 0)).Max(Math.Abs);
    }
}
