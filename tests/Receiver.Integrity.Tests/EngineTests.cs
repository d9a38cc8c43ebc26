using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using Receiver.Integrity.Solutions;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

public class EngineTests
{
    private static readonly RiskBudgets Snapshot =
        RiskBudgets.Lpv200 with { IntegritySamples = 1, ContinuitySamples = 1, ExposureHours = 0, CapByExposure = false };

    [Fact]
    public void The_baselines_verdicts_and_levels_equal_those_of_the_plain_implementation()
    {
        HashSet<VerdictStatus> seen = [];
        for (int seed = 0; seed < 90; seed++)
        {
            var random = new Random(seed);
            RiskBudgets budgets = new[] { Snapshot, RiskBudgets.Lpv200, RiskBudgets.Rnp }[seed % 3];
            SatelliteGeometry[] satellites = RandomSky.Satellites(random, random.Next(4, 17), random.Next(1, 4));
            FaultRate[] constellations = [new(random.Next(2) == 0 ? 1e-8 : 1e-4, 1), new(2e-4, 2), new(1e-5, 10)];
            double[] residuals = satellites.Noise(random);
            for (int faults = random.Next(3); faults > 0; faults--)
            {
                residuals[random.Next(residuals.Length)] += 20 + (200 * random.NextDouble());
            }

            var plain = new PlainAraim(satellites, constellations, budgets);
            PlainResult expected = plain.DetectAndExclude(residuals);
            var engine = new IntegrityEngine(budgets, FaultResponse.Exclude, IntegrityAlgorithm.Baseline);
            engine.Prepare(satellites, constellations);
            Verdict verdict = engine.Test(residuals);

            seen.Add(verdict.Status);
            Assert.Equal((seed, expected.Status, expected.Excluded), (seed, verdict.Status, verdict.Excluded));
            if (expected.Status != VerdictStatus.NoSolution)
            {
                Assert.Equal(plain.NotMonitored, engine.NotMonitoredProbability, 1e-14);
                Assert.Equal(expected.Offset[2], verdict.Offset.UpMeters, 1e-4);
                Assert.Equal(expected.Ratio, verdict.TestRatio, 1e-4);
                Assert.Equal(expected.Emt, verdict.EmtMeters, 1e-3);
                Assert.Equal(expected.SigmaUp, verdict.VerticalAccuracySigmaMeters, 1e-5);
                AssertJustAbove(expected.Levels, verdict.Levels);
                AssertJustAbove(
                    expected.Status == VerdictStatus.Ok ? plain.Forecast() : null, verdict.Status == VerdictStatus.Ok ? engine.Forecast() : null);
            }
        }

        Assert.Equal(Enum.GetValues<VerdictStatus>(), seen.Order());
    }

    [Theory]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
    public void The_jackknife_residual_is_the_solution_separation_in_metres_of_range(IntegrityAlgorithm algorithm)
    {
        var engine = new IntegrityEngine(Snapshot, FaultResponse.Alert, algorithm);
        Gen.Int.Check(30, seed =>
        {
            var random = new Random(seed);
            SatelliteGeometry[] satellites = RandomSky.Satellites(random, 12, 2);
            satellites = seed % 2 == 0 ? satellites : satellites.WithOverbounds(random);
            double[] residuals = satellites.Noise(random);
            var checks = new RangeCheck[satellites.Length];
            engine.Prepare(satellites, [new(0, 1), new(0, 1)]);
            Verdict verdict = engine.Test(residuals);
            engine.CheckRanges(checks);

            var plain = new PlainAraim(satellites, [new(0, 1), new(0, 1)], Snapshot);
            var measured = Vector<double>.Build.Dense(residuals);
            Matrix<double> allInView = plain.Estimator(0)!;
            for (int k = 0; k < satellites.Length; k++)
            {
                Vector<double> subset = plain.Estimator(1UL << k)! * measured;
                Assert.Equal(residuals[k] - (plain.Geometry(0).Row(k) * subset), checks[k].ResidualMeters!.Value, 1e-7);
                Assert.Equal((allInView.Row(2) * measured) - subset[2], allInView[2, k] * checks[k].ResidualMeters!.Value, 1e-7);
            }

            // The tuned algorithm has tests of whole constellations too, so only the others are compared.
            double ratio = Enumerable.Range(0, Solution.Axes).Max(axis => engine.AllInView.TestsOn(axis).Where(test => ulong.IsPow2(test.Removed)).Max(test =>
                Math.Abs((Vector<double>.Build.Dense(engine.AllInView.Estimator(axis).ToArray()) - Vector<double>.Build.Dense(test.Row))
                    * measured)
                    / test.Meters));
            Assert.Equal(ratio, checks.Max(check => Math.Abs(check.ResidualMeters!.Value) / check.ThresholdMeters!.Value), 1e-7);
            Assert.InRange(verdict.TestRatio, ratio - 1e-7, algorithm == IntegrityAlgorithm.Baseline ? ratio + 1e-7 : double.MaxValue);
        });
    }

    [Fact]
    public void Receiver_clocks_change_nothing()
    {
        (IntegrityEngine engine, SatelliteGeometry[] satellites, double[] residuals) = Prepared(18, 3);
        Verdict plain = engine.Test(residuals);
        Verdict shifted = engine.Test([.. residuals.Select((residual, i) => residual + (3e5 * (satellites[i].Constellation + 1)))]);
        Assert.Equal((VerdictStatus.Ok, plain.Levels), (shifted.Status, shifted.Levels));
        Assert.Equal(plain.Offset.UpMeters, shifted.Offset.UpMeters, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_fault_in_a_constellation_of_one_or_two_satellites_never_misleads(int members)
    {
        var random = new Random(5);
        SatelliteGeometry[] satellites = [.. RandomSky.Satellites(random, 18, 2)
            .Select((satellite, i) => i < members ? satellite with { Constellation = 2 } : satellite)];
        var engine = new IntegrityEngine(RiskBudgets.Rnp);
        engine.Prepare(satellites, RandomSky.Constellations);
        foreach (double fault in (double[])[1, 10, 30, 100, 3e5])
        {
            double[] residuals = new double[satellites.Length];
            residuals[0] = fault;
            Verdict verdict = engine.Test(residuals);
            Assert.True(Math.Abs(verdict.Offset.UpMeters) < verdict.Levels!.Value.VerticalMeters / 2);
            Assert.True(members == 2 || verdict is { Status: VerdictStatus.Ok, TestRatio: < 0.01 });
        }
    }

    [Fact]
    public void An_exclusion_is_held_and_a_second_fault_joins_it()
    {
        (IntegrityEngine engine, _, double[] residuals) = Prepared(20, 2);
        Assert.Equal((VerdictStatus.Excluded, 1UL << 3), Outcome(engine.Test(residuals, held: 1UL << 3)));
        residuals[11] += 100;
        Assert.Equal((VerdictStatus.Excluded, 1UL << 11), Outcome(engine.Test(residuals)));
        Assert.Equal((VerdictStatus.Excluded, (1UL << 3) | (1UL << 11)), Outcome(engine.Test(residuals, held: 1UL << 3)));
        Assert.Equal((VerdictStatus.Excluded, 1UL << 11), Outcome(engine.Test(residuals, held: 0b11)));
    }

    [Theory]
    [InlineData(0b01)]
    [InlineData(0b11)]
    public void A_hold_that_leaves_no_levels_yields_to_all_in_view_only_while_that_passes(ulong held)
    {
        var engine = new IntegrityEngine(RiskBudgets.Rnp);
        ProtectionLevels? allInView = engine.Prepare(RandomSky.Satellites(new Random(4), 5, 1), [new(1e-8, 1)]);
        Assert.NotNull(allInView);

        Verdict verdict = engine.Test(new double[5], held);
        Assert.Equal((VerdictStatus.Ok, 0UL, allInView), (verdict.Status, verdict.Excluded, verdict.Levels));
        Assert.Equal(VerdictStatus.Alert, engine.Test([1e4, 0, 0, 0, 0], held).Status);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1e300)]
    public void A_value_that_is_no_number_never_reads_as_ok(double bad)
    {
        (IntegrityEngine engine, SatelliteGeometry[] satellites, double[] residuals) = Prepared(16, 2);
        Assert.Equal(VerdictStatus.NoSolution, engine.Test([bad, .. residuals[1..]]).Status);
        SatelliteGeometry good = satellites[0];
        SatelliteGeometry[] spoiled =
        [
            good with { AzimuthDegrees = bad * 1e300 }, good with { ElevationDegrees = bad * 1e300 }, good with { IntegritySigmaMeters = bad },
            good with { AccuracySigmaMeters = bad }, good with { NominalBiasMeters = bad }, good with { LocalSigmaMeters = bad },
            good with { Fault = new(bad, 1) }, good with { Fault = new(1e-5, bad) }, good with { Constellation = 7 },
        ];
        Assert.All(spoiled, satellite =>
        {
            Assert.Null(engine.Prepare([satellite, .. satellites[1..]], RandomSky.Constellations));
            Assert.Equal(VerdictStatus.NoSolution, engine.Test(residuals).Status);
        });
        Assert.NotNull(engine.Prepare(satellites, RandomSky.Constellations));
    }

    [Fact]
    public void Levels_grow_without_bound_as_the_satellites_close_in_on_a_cone()
    {
        var engine = new IntegrityEngine(Snapshot);
        double previous = 0;
        for (double spreadDegrees = 10; spreadDegrees > 1e-12; spreadDegrees /= 10)
        {
            SatelliteGeometry[] satellites = [.. RandomSky.Satellites(new Random(3), 10, 1)
                .Select(satellite => satellite with { ElevationDegrees = 40 + (spreadDegrees * satellite.ElevationDegrees / 90) })];
            double level = engine.Prepare(satellites, [new(1e-8, 1)])?.VerticalMeters ?? double.PositiveInfinity;
            Assert.True(level >= 5 * previous, $"{level} m at a spread of {spreadDegrees} degrees");
            previous = level;
        }

        Assert.Equal(VerdictStatus.NoSolution, engine.Test(new double[10]).Status);
    }

    [Fact]
    public void The_baselines_modes_past_the_limit_count_as_unmonitored_risk()
    {
        var engine = new IntegrityEngine(Snapshot, FaultResponse.Exclude, IntegrityAlgorithm.Baseline);
        Assert.NotNull(engine.Prepare(RandomSky.Satellites(new Random(1), 64, 4), RandomSky.Constellations));
        Assert.False(engine.ReachedModeLimit);

        Assert.Null(engine.Prepare(RandomSky.Satellites(new Random(1), 64, 4, faultProbability: 2e-3), RandomSky.Constellations));
        Assert.Equal((8192, true), (engine.Modes.Count, engine.ReachedModeLimit));
        Assert.InRange(engine.NotMonitoredProbability, 1e-4, 1e-3);
        Assert.Equal(VerdictStatus.Unmonitored, engine.Test(new double[64]).Status);
    }

    [Fact]
    public void The_baselines_optimal_estimator_spends_accuracy_on_a_lower_level_and_stays_unbiased()
    {
        SatelliteGeometry[] satellites = RandomSky.Satellites(new Random(14), 14, 2);
        var plain = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, IntegrityAlgorithm.Baseline);
        FaultRate[] constellations = [new(1e-9, 1), new(1e-4, 1)];
        plain.Prepare(satellites, constellations);
        double sigma = 1.1 * plain.AllInView.VerticalAccuracySigmaMeters;
        var engine = new IntegrityEngine(RiskBudgets.Lpv200, new EngineOptions { Algorithm = IntegrityAlgorithm.Baseline, OptimalEstimator = new(10, sigma) });
        engine.Prepare(satellites, constellations);

        Verdict verdict = engine.Test([.. satellites.Select(satellite => -7 * Math.Sin(double.DegreesToRadians(satellite.ElevationDegrees)))]);
        Assert.Equal((7, 0), (Math.Round(verdict.Offset.UpMeters, 6), Math.Round(verdict.TestRatio, 6)));
        Assert.Equal(sigma, verdict.VerticalAccuracySigmaMeters, 1e-6);
        Assert.True(verdict.Levels!.Value.VerticalMeters < 0.97 * plain.AllInView.Levels!.Value.VerticalMeters);
    }

    [Theory]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
    [InlineData(IntegrityAlgorithm.Region)]
    public void Nothing_is_allocated_through_preparing_forecasting_excluding_and_alerting(IntegrityAlgorithm algorithm)
    {
        var random = new Random(2);
        SatelliteGeometry[] gaussian = RandomSky.Satellites(random, 24, 3), heavy = gaussian[..22].WithOverbounds(random);
        FaultRate[] constellations = RandomSky.Constellations;
        double[] residuals = new double[24];
        var checks = new RangeCheck[24];
        var engine = new IntegrityEngine(RiskBudgets.Rnp, FaultResponse.Exclude, algorithm);
        var statuses = new VerdictStatus[4];

        long before = Allocations.BytesSoFar;
        for (int faults = 0; faults < 4; faults++)
        {
            SatelliteGeometry[] satellites = faults % 2 == 0 ? gaussian : heavy;
            engine.Prepare(satellites, constellations);
            statuses[faults] = engine.Test(residuals.AsSpan(0, satellites.Length)).Status;
            engine.Forecast();
            engine.CandidateSolutions.Get(engine.Sky.Members[1]);
            engine.CheckRanges(checks);
            residuals[faults * 9 % 24] = 200;
        }

        Assert.Equal(0, Allocations.BytesSoFar - before);
        Assert.Equal([VerdictStatus.Ok, VerdictStatus.Excluded, VerdictStatus.Excluded, VerdictStatus.Alert], statuses);
    }

    [Theory]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
    [InlineData(IntegrityAlgorithm.Region)]
    public void Keeping_candidates_changes_no_verdict_and_refuting_them_loses_none(IntegrityAlgorithm algorithm)
    {
        var quick = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, algorithm);
        var thorough = new IntegrityEngine(RiskBudgets.Lpv200, new EngineOptions { Algorithm = algorithm, KeepsCandidates = true });
        var random = new Random(9);
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 24, 3).WithOverbounds(random);
        quick.Prepare(satellites, RandomSky.Constellations);
        thorough.Prepare(satellites, RandomSky.Constellations);
        for (int trial = 0; trial < 1000; trial++)
        {
            double[] residuals = satellites.Noise(random);
            for (int faults = 1 + (trial % 4); faults > 0; faults--)
            {
                residuals[random.Next(residuals.Length)] += 25 * random.Gaussian();
            }

            (Verdict expected, Verdict actual) = (thorough.Test(residuals), quick.Test(residuals));
            Assert.Equal(expected, actual);

            // No single satellite whose exclusion passes is passed over for a pair, a constellation or an alert.
            var loaded = new Residuals();
            loaded.TryLoad(thorough.Sky, residuals);
            bool oneWouldDo = Enumerable.Range(0, satellites.Length)
                .Any(i => thorough.CandidateSolutions.Get(1UL << i) is { Levels: not null } rest && rest.Passes(loaded));
            Assert.Equal(actual.TestRatio > 1 && oneWouldDo, ulong.IsPow2(actual.Excluded));
        }
    }

    private static (VerdictStatus, ulong) Outcome(Verdict verdict) => (verdict.Status, verdict.Excluded);

    private static (IntegrityEngine Engine, SatelliteGeometry[] Satellites, double[] Residuals) Prepared(int count, int constellations)
    {
        var random = new Random(count);
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, count, constellations);
        var engine = new IntegrityEngine(RiskBudgets.Lpv200);
        engine.Prepare(satellites, RandomSky.Constellations);
        return (engine, satellites, satellites.Noise(random));
    }

    private static void AssertJustAbove(ProtectionLevels? expected, ProtectionLevels? actual)
    {
        Assert.Equal(expected.HasValue, actual.HasValue);
        if (expected is { } plain && actual is { } fast)
        {
            Assert.InRange(fast.VerticalMeters - plain.VerticalMeters, -1e-4, 0.002 + (1e-6 * plain.VerticalMeters));
            Assert.InRange(fast.HorizontalMeters - plain.HorizontalMeters, -2e-4, 0.003 + (1e-6 * plain.HorizontalMeters));
        }
    }
}
