using Receiver.Hil.Mops;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;
using Receiver.Monitor;
using Receiver.Protocols.Text;
using TestResult = Receiver.Hil.Mops.TestResult;

namespace Receiver.Hil.Tests;

public class MopsTests
{
    private static readonly TestPlan Short = new(Trials: 400, Seed: 3, Overbound.Gaussian, LevelScale: 1, Shards: 1);

    [Fact]
    public void The_full_test_has_the_published_size_and_pass_limit()
    {
        Assert.InRange(TestPlan.FullTrials, 378_000, 380_000);
        Assert.Equal(45, Counts.Allowed(TestPlan.FullTrials * TestPlan.ScaledRisk));
    }

    [Theory]
    [InlineData(Overbound.Gaussian)]
    [InlineData(Overbound.Pgo)]
    public void A_short_run_passes(Overbound overbound)
    {
        TestResult result = Run(Short with { Overbound = overbound, Trials = 1200 });
        Assert.True(result.Passed, result.ToText());
        Assert.InRange(result.Counts.TrialsWithExclusion, 400, 1000);
    }

    [Fact]
    public void Levels_cut_in_half_are_caught()
    {
        TestResult result = Run(Short with { LevelScale = 0.5, Trials = 1200 });
        Assert.True(result.Failures > result.Allowed, result.ToText());
    }

    [Fact]
    public void Levels_under_the_lower_bound_are_caught()
    {
        Counts counts = Run(Short with { LevelScale = 0.1, Trials = 40 }).Counts;
        Assert.InRange(counts.LevelsUnderLowerBound, counts.Trials + counts.VerticalTrials, counts.LevelsChecked);
    }

    [Fact]
    public void An_exclusion_that_skips_the_second_layer_of_tests_is_caught()
    {
        TestResult result = Run(Short, ExcludeWorstRangeUntested);
        Assert.True(result.Failures > result.Allowed, result.ToText());
    }

    [Fact]
    public void Shards_on_one_core_merge_to_the_result_of_one_run_on_several()
    {
        using var folder = new ScratchFolder();
        TestPlan whole = Short with { Trials = 170, LevelScale = 0.4 }, split = whole with { Shards = 2 };
        string[] paths = [.. Enumerable.Range(1, 2).Select(shard =>
            folder.Write($"{shard}.json", new TestResult(TestResult.FormatVersion, split, [shard], split.Run(shard, threads: 1)).ToJson()))];

        Assert.Equal(whole.Run(1, threads: 3), TestResult.Merge(paths).Counts);
        Assert.Contains("each of 1 to 2", Assert.Throws<InputException>(() => TestResult.Merge([paths[0], paths[0]])).Message);
        Assert.Contains(
            "not the output", Assert.Throws<InputException>(() => TestResult.Merge([folder.Write("bad.json", "{\"version\":1}")])).Message);
    }

    [Theory]
    [InlineData(Overbound.Gaussian)]
    [InlineData(Overbound.Pgo)]
    public void The_noise_has_the_bounds_own_tail_and_a_four_second_memory(Overbound overbound)
    {
        const int Steps = 2_000_000;
        var pgo = new PgoParameters(0.3, 4, 0.9, 0.8);
        SatelliteGeometry satellite = new() { IntegritySigmaMeters = 3, Overbound = overbound == Overbound.Pgo ? new(pgo) : null };
        var noise = new RangeNoise([satellite], NoiseLevel.Integrity, new NoiseSource(1, 1));
        double[] errors = new double[Steps];
        for (int step = 0; step < Steps; step++)
        {
            noise.Next(errors.AsSpan(step, 1));
        }

        Assert.All([0.5, 2, 6, 10], meters => Assert.Equal(
            1, errors.Count(error =>
                Math.Abs(error) > meters) / (2 * Steps * (overbound == Overbound.Pgo ? pgo.Tail(meters) : Normal.Tail(meters / 3))), 0.1));

        // The agreement of signs shows a Gaussian process's correlation whatever its values are mapped onto.
        double signAgreement = errors.Zip(errors[4..]).Average(pair => Math.Sign(pair.First * pair.Second));
        Assert.Equal(1 / Math.E, Math.Sin(signAgreement * Math.PI / 2), 0.01);
    }

    [Fact]
    public void The_worst_fault_moves_the_position_as_planned_and_hides_better_than_any_near_it()
    {
        TestGeometry geometry = TestGeometry.Make(Overbound.Gaussian)[^1];
        var engine = new IntegrityEngine(TestPlan.Budgets, FaultResponse.Alert);
        engine.Prepare(geometry.Satellites, geometry.Constellations);
        ulong galileo = geometry.Events.First(each => SatelliteSet.Count(each.Mask) > 1).Mask;
        double[] worst = new Adversary(geometry, TestPlan.Budgets).Against(galileo, vertical: true).FaultPerMeter;
        double MisfitPerMeter(double[] fault)
        {
            double up = engine.Test(fault).Offset.UpMeters;
            var residuals = new Residuals();
            residuals.TryLoad(engine.Sky, fault);
            return engine.AllInView.Subsets(0).ChiSquare(engine.Sky, engine.AllInView.Clocks(0), residuals)[0] / (up * up);
        }

        Assert.Equal(1, engine.Test(worst).Offset.UpMeters, 1e-6);
        var random = new Random(1);
        Assert.All(Enumerable.Range(0, 100),
            _ => Assert.True(MisfitPerMeter([.. worst.Select(meters => meters * (0.9 + (0.2 * random.NextDouble())))]) > MisfitPerMeter(worst)));
    }

    private static TestResult Run(TestPlan plan, Judge? judge = null) =>
        new(TestResult.FormatVersion, plan, [1], plan.Run(1, threads: 2, judge: judge));

    /// <summary>After a detection it drops the range that is farthest off, and trusts what is left.</summary>
    private static Verdict ExcludeWorstRangeUntested(IntegrityEngine engine, ReadOnlySpan<double> meters, ulong held)
    {
        var residuals = new Residuals();
        residuals.TryLoad(engine.Sky, meters);
        if (held == 0)
        {
            if (engine.AllInView.Passes(residuals, engine.AllInView.Offset(residuals)))
            {
                return engine.Test(meters);
            }

            var checks = new RangeCheck[meters.Length];
            Jackknife.Check(engine.Sky, engine.AllInView, engine.AllInView, residuals, checks);
            held = 1UL << checks.Index().MaxBy(entry => Math.Abs(entry.Item.ResidualMeters / entry.Item.ThresholdMeters ?? 0)).Index;
        }

        Solution solution = engine.CandidateSolutions.Get(held);
        return new Verdict
        {
            Status = VerdictStatus.Excluded,
            Excluded = held,
            Offset = solution.Offset(residuals),
            Levels = solution.Levels,
            TestRatio = 2,
        };
    }
}
