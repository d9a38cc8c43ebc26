using Receiver.Integrity;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Numerics;

namespace Receiver.Tables;

/// <summary>Compares the engine's tabulated quantiles with exact ones on seeded random sums.</summary>
internal static class TableCheck
{
    private const int GridSize = 4096;

    /// <summary>The table's quantile over the exact one, for each sum. Below 1 is a failure.</summary>
    public static double[] Ratios(int sums, int seed) => [.. Enumerable.Range(0, sums).AsParallel().AsOrdered().Select(index =>
    {
        var random = new Random(unchecked((seed * 1_000_003) + index));
        SumTerm[] terms = RandomSum(random);
        double probability = LogUniform(random, 1e-12, 0.3);
        double tabulated = TabulatedQuantile(terms, probability);
        double ratio = tabulated / new ExactTail(terms, tabulated, Discretisation.Nearest, GridSize).Quantile(probability);

        // The tilt was aimed at the table's answer. Where that is far off or very close, look again more finely.
        return ratio is > 1.002 and < 1.3
            ? ratio
            : tabulated / new ExactTail(terms, tabulated / Math.Min(ratio, 100), Discretisation.Nearest, 8 * GridSize).Quantile(probability);
    })];

    /// <summary>The quantile that the engine uses for a threshold.</summary>
    public static double TabulatedQuantile(IReadOnlyList<SumTerm> terms, double probability)
    {
        var sky = new Sky();
        sky.Load(
            [.. terms.Select(term => new SatelliteGeometry
            {
                IntegritySigmaMeters = 1,
                AccuracySigmaMeters = term.LocalSigmaMeters,
                LocalSigmaMeters = term.LocalSigmaMeters,
                Overbound = term.Pgo is { } pgo ? new PrincipalGaussianOverbound(pgo) : null,
                Fault = new FaultRate(0, 1),
            })],
            [new FaultRate(0, 1)]);
        var sum = new Separation<PgoBound>[1];
        PgoBound.Of(sky.ThresholdErrors, [.. terms.Select(term => LaneMath.All(term.Coefficient))], out sum[0].Error);
        sum[0].Probability = new TestProbability(LaneMath.All(probability));
        PgoBound.FindThresholds(sum);
        return sum[0].ThresholdMeters[0];
    }

    /// <summary>A fifth of the sums are extreme, with rare and huge jumps and little local noise, to land outside the table.</summary>
    private static SumTerm[] RandomSum(Random random)
    {
        bool extreme = random.Next(5) == 0;
        bool alike = random.Next(4) == 0;
        SumTerm first = RandomTerm(random, extreme);
        return [first, .. Enumerable.Range(0, (int)LogUniform(random, 1, 25) - 1).Select(_ => alike ? first : RandomTerm(random, extreme))];
    }

    private static SumTerm RandomTerm(Random random, bool extreme)
    {
        double core = LogUniform(random, 0.2, 1);
        var pgo = new PgoParameters(
            core,
            core * LogUniform(random, 1.2, extreme ? 100 : 40),
            1 - LogUniform(random, extreme ? 1e-4 : 0.01, 0.5),
            core * LogUniform(random, 0.8, extreme ? 5 : 3.7));
        double coefficient = (random.Next(2) == 0 ? 1 : -1) * LogUniform(random, 0.03, 3);
        return new SumTerm(coefficient, random.Next(10) == 0 ? null : pgo, LogUniform(random, extreme ? 0.02 : 0.3, extreme ? 0.3 : 2));
    }

    private static double LogUniform(Random random, double low, double high) => low * Math.Pow(high / low, random.NextDouble());
}
