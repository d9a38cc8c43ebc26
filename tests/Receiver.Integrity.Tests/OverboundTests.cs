using CsCheck;
using MathNet.Numerics;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Tests.Reference;
using Receiver.Tables;
using Lanes = System.Numerics.Vector<double>;

namespace Receiver.Integrity.Tests;

public class OverboundTests(ITestOutputHelper output)
{
    private static readonly Gen<PgoParameters> AnyPgo = Gen.Select(
        Gen.Double[0.05, 2], Gen.Double[1.01, 60], Gen.Double[0.01, 0.9999], Gen.Double[0.02, 6],
        (core, widening, weight, transition) => new PgoParameters(core, core * widening, weight, core * transition));

    [Fact]
    public void The_normal_tail_and_its_inverse_agree_with_another_library() => Gen.Double[0, 30].Check(2000, z =>
    {
        double expected = SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2;
        Assert.Equal(1, Normal.Tail(z) / expected, 2e-9);
        Assert.Equal(1, Normal.Tail(new Lanes(z), out _)[0] / expected, 2e-9);
        Assert.Equal(z, Normal.Quantile(expected), 1e-8);
        Assert.Equal(Math.Log(expected), LaneMath.RoughLog(new Lanes(expected))[0], 0.004);
    });

    [Fact]
    public void The_constants_of_Yans_example_come_out()
    {
        var pgo = new PgoParameters(0.5, 1.5, 0.9, 1.08);
        Assert.Equal(0.5881, pgo.TailScale, 0.002);
        Assert.Equal(0.0245, pgo.CoreShift, 0.0001);
    }

    [Fact]
    public void The_overbound_covers_its_mixture_and_the_engines_mixture_covers_the_overbound() => AnyPgo.Check(500, pgo =>
    {
        var bound = new PrincipalGaussianOverbound(pgo);
        for (double x = 0.001 * pgo.TransitionMeters; x < 8 * pgo.TailSigmaMeters; x *= 1.01)
        {
            double fitted = (pgo.CoreWeight * Normal.Tail(x / pgo.CoreSigmaMeters)) + ((1 - pgo.CoreWeight) * Normal.Tail(x / pgo.TailSigmaMeters));
            double mixture = ((1 - bound.WideWeight) * Normal.Tail(x / Math.Sqrt(bound.NarrowVariance)))
                + (bound.WideWeight * Normal.Tail(x / Math.Sqrt(bound.NarrowVariance + bound.VarianceJump)));
            Assert.True(fitted <= pgo.Tail(x) * (1 + 1e-6) && pgo.Tail(x) <= mixture * (1 + 1e-6), $"at {x} m");
        }
    });

    [Theory]
    [InlineData(0, 1, 0.9, 1, "sigma1_m")]
    [InlineData(1, double.NaN, 0.9, 1, "sigma2_m")]
    [InlineData(2, 1, 0.9, 1, "sigma2_m must be larger")]
    [InlineData(0.5, 1, 1, 1, "p1")]
    [InlineData(0.5, 1, 0.9, 0, "x_rp_m")]
    [InlineData(0.5, 1, 0.9, 100, "x_rp_m")]
    public void Impossible_parameters_are_refused_by_name(double core, double tail, double weight, double transition, string name) =>
        Assert.StartsWith(name, Assert.Throws<ArgumentException>(() => new PrincipalGaussianOverbound(core, tail, weight, transition)).Message);

    [Fact]
    public void The_built_in_table_is_what_the_generator_makes_and_fits_in_two_megabytes()
    {
        Assert.True(QuantileTable.BuiltIn.SequenceEqual(TableGenerator.Generate()));
        Assert.InRange(QuantileTable.BuiltIn.Length * sizeof(ushort), 1, 2_000_000);
    }

    [Fact]
    public void Between_its_nodes_the_table_stays_above_the_curve_that_it_stands_for() =>
        Gen.Select(Gen.Double[-8, 7], Gen.Double[-12, 0], Gen.Double[0, 1]).Check(30_000, point =>
        {
            (double logJump, double logShare, double along) = point;
            (double jump, double share) = (Math.Pow(2, logJump), Math.Pow(2, logShare));
            var curve = new QuantileTable.Curve(Lanes.One, new Lanes(jump), new Lanes(share * jump));
            double x = 13 * along * along * curve.TypicalSigma[0];
            Assert.True(curve.Tail(new Lanes(x), out _)[0] >= new PoissonMixtureTail(jump, share).At(x));
        });

    [Fact]
    public void The_table_never_gives_less_than_the_exact_quantile() => Assert.All(TableCheck.Ratios(400, seed: 7), ratio => Assert.True(ratio >= 1));

    [Fact]
    public void Heavy_tailed_errors_raise_no_more_false_alerts_than_budgeted()
    {
        const int Trials = 200_000;
        RiskBudgets budgets = RiskBudgets.Lpv200 with { VerticalFalseAlert = 0.01, HorizontalFalseAlert = 0.01, ContinuitySamples = 1 };
        var random = new Random(4);
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 16, 2).WithOverbounds(random);
        var engine = new IntegrityEngine(budgets, FaultResponse.Alert);
        engine.Prepare(satellites, RandomSky.Constellations);

        int alerts = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] residuals =
                [.. satellites.Select(satellite => Draw(satellite.Overbound!.Parameters, random) + (satellite.LocalSigmaMeters * random.Gaussian()))];
            alerts += engine.Test(residuals).Status == VerdictStatus.Alert ? 1 : 0;
        }

        // The budget is split as if the tests were exclusive, though a satellite's three axes fail together.
        output.WriteLine($"{alerts} false alerts in {Trials} trials; {Trials * budgets.FalseAlert} allowed");
        Assert.InRange(alerts, Trials * budgets.FalseAlert / 20, Trials * budgets.FalseAlert);
    }

    /// <summary>A sample of the overbound itself: its tail by inversion, its core as a Gaussian or a uniform part.</summary>
    private static double Draw(PgoParameters pgo, Random random)
    {
        double sign = random.Next(2) == 0 ? 1 : -1, tail = 0.5 * (1 - random.NextDouble());
        double pastTail = tail - pgo.Tail(pgo.TransitionMeters), pastUniform = pastTail - (pgo.CoreShift * pgo.TransitionMeters);
        return sign * (pastTail < 0 ? pgo.TailSigmaMeters * Normal.Quantile(tail / pgo.TailWeight)
            : pastUniform < 0 ? pastTail / pgo.CoreShift
            : pgo.CoreSigmaMeters * Normal.Quantile(0.5 - (pastUniform / pgo.CoreWeight)));
    }
}
