using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Receiver.Gnss;
using Receiver.Ground.Predict;
using Receiver.Integrity;

namespace Receiver.Ground.Tests;

/// <summary>The bounds over all exclusion options, against the publications' equations written out with dense matrices.</summary>
public sealed class MethodTests
{
    private const double Prior = 1e-5;
    private const int Up = 2;

    private static readonly Geodetic Chicago = Geodetic.FromDegrees(41.8, -87.6, 0);

    [Theory]
    [InlineData("joerger-9", 0)]
    [InlineData("joerger-11-separation", 50)]
    public void At_the_joint_level_joergers_equation_36_gives_the_budget(string preset, int step)
    {
        (Dense dense, double level) = Solve(preset, step);
        int n = dense.Count;
        double Tail(double margin, Vector<double> row) => 2 * Normal.CDF(0, 1, (dense.Bias(row) - margin) / row.L2Norm());
        double risk = 0;
        foreach (int j in Enumerable.Range(-1, n + 1))
        {
            double falseAlert = j < 0 ? 1e-6 / n : 1e-6 / (n * Prior * (n - 1));
            risk += Tail(level, dense.Row(j)) + Enumerable.Range(0, n).Where(i => i != j).Sum(i =>
                Prior * Tail(level + (Normal.InvCDF(0, 1, falseAlert / 2) * dense.AccuracySigma(dense.Row(j) - dense.Row(j, i))), dense.Row(j, i)));
        }

        Assert.InRange(risk / dense.Budget, 0.98, 1.001);
    }

    [Theory]
    [InlineData("joerger-10", 0)]
    [InlineData("joerger-11-chi-squared", 50)]
    public void At_the_chi_squared_level_joergers_equations_48_and_78_give_the_budget(string preset, int step)
    {
        (Dense dense, double level) = Solve(preset, step);
        int n = dense.Count;
        double risk = 0;
        foreach (int j in Enumerable.Range(-1, n + 1))
        {
            int freedom = n - 5 - (j < 0 ? 0 : 1);
            double threshold = dense.VarianceRatio(j) * ChiSquared.InvCDF(freedom, 1 - (j < 0 ? 1e-6 : 1e-6 / (n * Prior)));
            (Vector<double> row, Matrix<double> residual) = (dense.Row(j), dense.Residual(j));
            double Beyond(double mean) => Normal.CDF(mean, row.L2Norm(), -level) + Normal.CDF(-mean, row.L2Norm(), -level);
            risk += Beyond(dense.Bias(row)) * ChiSquared.CDF(freedom, threshold);
            foreach (int i in Enumerable.Range(0, n).Where(i => i != j))
            {
                risk += Prior * Enumerable.Range(0, 140).Select(k => k * 0.1 / Math.Sqrt(residual[i, i])).Max(fault =>
                    Beyond((Math.Abs(row[i]) * fault) + dense.Bias(row, i))
                    * ChiSquaredTest.NoncentralCdf(
                        threshold, freedom, Math.Max(0, (residual[i, i] * fault * fault) - (2 * fault * dense.Bias(residual.Row(i), i)))));
            }
        }

        // Rounding the thresholds up for the shared tables costs a few percent of the risk.
        Assert.InRange(risk / dense.Budget, 0.85, 1.001);
    }

    [Fact]
    public void The_noncentral_distribution_agrees_with_sampling()
    {
        var noise = new Normal(0, 1, new Random(5));
        int below = Enumerable.Range(0, 100_000).Count(_ => Math.Pow(noise.Sample() + 6, 2) + noise.Samples().Take(9).Sum(x => x * x) < 40);
        Assert.Equal(below / 1e5, ChiSquaredTest.NoncentralCdf(40, 10, 36), 0.005);
    }

    [Fact]
    public void Each_further_demand_raises_the_level()
    {
        Study study = Preset("zhai-5.6") with { Steps = 3 };
        double[] Levels(Method method, OutageAllocation outages = OutageAllocation.None, bool multiple = false) => Array.ConvertAll(
            new Predictor(study with { Method = study.Method with { Method = method, Outages = outages, MultipleOutages = multiple } })
                .At(Chicago), levels => levels.HplMeters);
        double[][] rising = [Levels(Method.Detection), Levels(Method.Joint), Levels(Method.Joint, OutageAllocation.Equal),
            Levels(Method.Joint, OutageAllocation.Equal, multiple: true)];
        Assert.All(rising.Zip(rising[1..]).SelectMany(pair => pair.First.Zip(pair.Second)), pair => Assert.True(pair.First < pair.Second, $"{pair}"));
        Assert.All(Levels(Method.Joint, OutageAllocation.Unequal).Zip(rising[1]), pair => Assert.InRange(pair.First, pair.Second, 185));
    }

    [Fact]
    public void With_nothing_to_exclude_the_joint_level_is_the_engines_also_with_heavy_tails()
    {
        Study study = Preset("yan-6.3-pgo") with { Steps = 10 };
        MethodSettings joint = study.Method with { Method = Method.Joint, Budgets = study.Method.Budgets with { NoExclusion = 0.5 } };
        Assert.All(new Predictor(study).At(Chicago)
            .Zip(new Predictor(study with { Method = joint }).At(Chicago)), pair => Assert.Equal(pair.First.VplMeters, pair.Second.VplMeters, 0.002));
    }

    private static Study Preset(string name) => StudyOptions.OfPreset(name);

    private static (Dense Dense, double VplMeters) Solve(string preset, int step)
    {
        var predictor = new Predictor(Preset(preset) with { Steps = step + 1 });
        var satellites = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
        satellites = satellites[..predictor.InView(Chicago, step, satellites)];
        return (new Dense(satellites), Preset(preset).Method.Create(heavyTails: false).Compute(satellites, predictor.Constellations).VplMeters);
    }

    /// <summary>GPS and Galileo, with each range divided by its integrity sigma. An index of -1 removes nothing.</summary>
    private sealed class Dense(SatelliteGeometry[] satellites)
    {
        public int Count => satellites.Length;

        /// <summary>What the pairs of faults, which are not monitored, leave.</summary>
        public double Budget => 1e-7 - (Count * (Count - 1) / 2.0 * Prior * Prior);

        public Vector<double> Row(params int[] removed) => Geometry(removed).PseudoInverse().Row(Up);

        public Matrix<double> Residual(int removed) =>
            Matrix<double>.Build.DenseDiagonal(Count, Count, i => i == removed ? 0 : 1) - (Geometry(removed) * Geometry(removed).PseudoInverse());

        public double Bias(Vector<double> row, int except = -1) =>
            satellites.Select((one, i) => i == except ? 0 : Math.Abs(row[i]) * one.NominalBiasMeters / one.IntegritySigmaMeters).Sum();

        public double AccuracySigma(Vector<double> row) =>
            Math.Sqrt(satellites.Select((one, i) => Math.Pow(row[i] * one.AccuracySigmaMeters / one.IntegritySigmaMeters, 2)).Sum());

        public double VarianceRatio(int removed) =>
            satellites.Where((_, i) => i != removed).Max(one => Math.Pow(one.AccuracySigmaMeters / one.IntegritySigmaMeters, 2));

        private Matrix<double> Geometry(params int[] removed) => Matrix<double>.Build.DenseOfRows(satellites.Select((one, i) =>
        {
            ((double sinA, double cosA), (double sinE, double cosE)) =
                (double.SinCosPi(one.AzimuthDegrees / 180), double.SinCosPi(one.ElevationDegrees / 180));
            return new[] { cosE * sinA, cosE * cosA, sinE, 1 - one.Constellation, one.Constellation }.Select(
                x => removed.Contains(i) ? 0 : x / one.IntegritySigmaMeters);
        }));
    }
}
