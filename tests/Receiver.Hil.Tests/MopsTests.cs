using Receiver.Files;
using Receiver.Hil.Mops;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;
using Receiver.Monitor;
using TestResult = Receiver.Hil.Mops.TestResult;

namespace Receiver.Hil.Tests;

public class MopsTests
{
    private static readonly TestSubject Standard = new(Operation.Rnp01, "GE", Overbound.Gaussian, IntegrityAlgorithm.Tuned);
    private static readonly TestPlan Short = TestPlan.Full(Standard) with { Trials = 400, Seed = 3 };

    [Fact]
    public void The_full_test_has_the_published_size_and_pass_limit()
    {
        Assert.Equal(1.2e-3, Short.ProbabilityScale);
        Assert.InRange(Short.FullTrials, 378_000, 380_000);
        Assert.Equal(45, Counts.Allowed(Short.FullTrials * Short.ScaledRisk));
    }

    [Theory]
    [InlineData(Operation.Rnp01, "GE", Overbound.Gaussian, IntegrityAlgorithm.Tuned)]
    [InlineData(Operation.Rnp01, "GE", Overbound.Pgo, IntegrityAlgorithm.Tuned)]
    [InlineData(Operation.Rnp01, "GE", Overbound.Pgo, IntegrityAlgorithm.Baseline)]
    [InlineData(Operation.Lpv200, "GECR", Overbound.Pgo, IntegrityAlgorithm.Tuned)]
    [InlineData(Operation.Rnp01, "GE", Overbound.Pgo, IntegrityAlgorithm.Region)]
    [InlineData(Operation.Lpv200, "GE", Overbound.Gaussian, IntegrityAlgorithm.Region)]
    public void A_short_run_passes(Operation operation, string constellations, Overbound overbound, IntegrityAlgorithm algorithm)
    {
        TestPlan plan = TestPlan.Full(new TestSubject(operation, constellations, overbound, algorithm)) with { Trials = 1200, Seed = 3 };
        TestResult result = Run(plan);
        Assert.True(result.Passed, result.ToText());
        Assert.InRange(result.Counts.TrialsWithExclusion, 400, 1000);
        Assert.Equal(constellations.Length, plan.Subject.Geometries[^1].Satellites.DistinctBy(satellite => satellite.Constellation).Count());
    }

    [Theory]
    [InlineData(Operation.Rnp01, IntegrityAlgorithm.Tuned)]
    [InlineData(Operation.Lpv200, IntegrityAlgorithm.Tuned)]
    [InlineData(Operation.Rnp01, IntegrityAlgorithm.Region)]
    [InlineData(Operation.Lpv200, IntegrityAlgorithm.Region)]
    public void Levels_or_radii_cut_in_half_are_caught(Operation operation, IntegrityAlgorithm algorithm)
    {
        TestResult result =
            Run(TestPlan.Full(Standard with { Operation = operation, Algorithm = algorithm }) with { LevelScale = 0.5, Trials = 1200 });
        Assert.True(result.Failures > result.Allowed, result.ToText());
    }

    [Fact]
    public void A_result_that_names_no_algorithm_is_merged_as_the_baselines()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("old.json", """
            {"version":1,"plan":{"trials":80,"seed":1,"overbound":"Pgo","level_scale":1,"shards":1},"shards":[1],"counts":{"trials":80}}
            """);
        TestPlan expected =
            TestPlan.Full(Standard) with { Trials = 80, Overbound = Overbound.Pgo, Algorithm = IntegrityAlgorithm.Baseline };
        Assert.Equal(expected with { Settings = null, MadeBy = null, Warning = null }, TestResult.Merge([path]).Plan);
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
    public void A_region_that_lacks_most_of_one_side_is_caught_although_its_levels_are_right()
    {
        TestResult result = Run(Short with { Algorithm = IntegrityAlgorithm.Region }, (engine, meters, held) =>
        {
            Verdict verdict = engine.Test(meters, held);
            Slab east = verdict.Slabs.East;
            return verdict with { Slabs = verdict.Slabs with { East = east with { Low = east.Low / 4 } } };
        });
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
        TestGeometry geometry = Standard.Geometries[^1];
        var engine = new IntegrityEngine(Standard.Budgets, FaultResponse.Alert);
        engine.Prepare(geometry.Satellites, geometry.Constellations);
        ulong galileo = geometry.Events.First(each => SatelliteSet.Count(each.Mask) > 1).Mask;
        double[] worst = new Adversary(geometry, Standard.Budgets, engine.AllInView).Against(galileo, vertical: true).FaultPerMeter;
        double MisfitPerMeter(double[] fault)
        {
            double up = engine.Test(fault).Offset.UpMeters;
            var residuals = new Residuals();
            residuals.TryLoad(engine.Sky, fault);
            return (residuals.WeightedSquares - engine.AllInView.Fit.Covariance.Quadratic(residuals.East, residuals.North, residuals.Up))
                / (up * up);
        }

        Assert.Equal(1, engine.Test(worst).Offset.UpMeters, 1e-6);
        var random = new Random(1);
        Assert.All(Enumerable.Range(0, 100),
            _ => Assert.True(MisfitPerMeter([.. worst.Select(meters => meters * (0.9 + (0.2 * random.NextDouble())))]) > MisfitPerMeter(worst)));
    }

    [Fact]
    public void A_users_model_and_support_data_are_tested_and_named_and_only_their_own_shards_merge()
    {
        using var folder = new ScratchFolder();
        string model = folder.Write("m.toml", "version = 1\n[budgets]\nphmi_hor = 1e-5\nexposure_h = 0.02\n[receiver]\nfloor_m = 2\n");
        string isd = folder.Write("isd.toml", "version = 1\n[constellation.G]\nb_nom_m = 1.25\n");
        TestSubject subject = Standard with { Model = MonitorModel.Load(model), SupportData = IntegritySupportData.Load(isd) };
        Assert.All(subject.Geometries[0].Satellites, one => Assert.True(one is { NominalBiasMeters: 1.25, LocalSigmaMeters: > 4 }));

        string Shard(int part) => folder.Write($"{part}.json", ChildProcess.Run(
            Path.Combine(AppContext.BaseDirectory, "araim-hil"),
            "mops", "--model", model, "--isd", isd, "--trials", "80", "--shard", $"{part}/2", "--format", "json").Output);
        string[] shards = [Shard(1), Shard(2)];
        TestResult merged = TestResult.Merge(shards);
        Assert.Equal((80, 1e-5, true), (merged.Trials, merged.Plan.Subject.Budgets.HorizontalIntegrity, merged.Passed));
        Assert.Matches(@"m\.toml sha256:\w{64}; isd\.toml sha256:\w{64}\nwarning .* in phmi_hor, exposure_h\n", merged.ToText());

        File.WriteAllText(shards[1],
            File.ReadAllText(shards[1]).Replace("isd.toml sha256:", "isd.toml sha256:0", StringComparison.Ordinal));
        Assert.Contains("other settings", Assert.ThrowsAny<IOException>(() => TestResult.Merge(shards)).Message);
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
            if (engine.AllInView.Passes(residuals))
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
            Offset = solution.Offset(residuals.Meters),
            Levels = solution.Levels,
            TestRatio = 2,
        };
    }
}
