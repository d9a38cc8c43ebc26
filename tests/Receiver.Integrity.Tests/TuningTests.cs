using System.Text.Json.Nodes;
using CsCheck;
using MathNet.Numerics.Statistics;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

/// <summary>What the tuned algorithm gains over the baseline, and what it must not lose.</summary>
public class TuningTests(ITestOutputHelper output)
{
    [Fact]
    public void On_real_skies_the_levels_and_the_forecast_are_well_below_the_baselines()
    {
        foreach (IGrouping<string, ReferenceCase> kind in ReferenceCase.Load("tuning").GroupBy(reference => reference.Id[..reference.Id.LastIndexOf('-')]))
        {
            var engine = new IntegrityEngine(kind.First().Budgets);
            var ratios = kind.Select(reference =>
            {
                ProtectionLevels levels = engine.Prepare(reference.Satellites, reference.Constellations)!.Value;
                JsonNode baseline = reference.Baseline;
                double Over(double? meters, string name) => (double?)baseline[name] is { } theirs ? (meters ?? double.PositiveInfinity) / theirs : 0;
                return (Hpl: Over(levels.HorizontalMeters, "hpl_m"), Vpl: Over(levels.VerticalMeters, "vpl_m"),
                    HplAfter: Over(engine.Forecast()?.HorizontalMeters, "hpl_after_exclusion_m"),
                    VplAfter: Over(engine.Forecast()?.VerticalMeters, "vpl_after_exclusion_m"),
                    Sigma: Over(engine.AllInView.VerticalAccuracySigmaMeters, "sigma_v_acc_m"),
                    Tests: (double)engine.Modes.Count, Theirs: (double)baseline["modes"]!);
            }).ToArray();
            (double hpl, double vpl) = (ratios.Select(each => each.Hpl).Median(), ratios.Select(each => each.Vpl).Median());
            (double hplAfter, double vplAfter) = (ratios.Select(each => each.HplAfter).Median(), ratios.Select(each => each.VplAfter).Median());
            output.WriteLine($"{kind.Key}: levels {hpl:F2} / {vpl:F2}, forecast {hplAfter:F2} / {vplAfter:F2}, "
                + $"sigma {ratios.Select(each => each.Sigma).Median():F2}, "
                + $"{ratios.Select(each => each.Theirs).Median():F0} to {ratios.Select(each => each.Tests).Median():F0} subsets");

            double most = kind.Key.StartsWith("rnp-GECR", StringComparison.Ordinal) ? 0.62
                : kind.Key.StartsWith("rnp-GE-", StringComparison.Ordinal) ? 0.95 : 0.85;
            Assert.InRange(Math.Max(hpl, vpl), 0, most);
            Assert.InRange(Math.Max(hplAfter, vplAfter), 0, 1);
            Assert.All(ratios, each => Assert.True(each is { Hpl: <= 1, Vpl: <= 1, Sigma: <= 1.25 }, each.ToString()));
        }
    }

    [Fact]
    public void What_the_baseline_excludes_in_the_reference_cases_is_excluded()
    {
        ReferenceCase[] excluded = [.. ReferenceCase.Load("exclusion").Where(reference => (string)reference.Expected["status"]! == "excluded")];
        Assert.NotEmpty(excluded);
        Assert.All(excluded, reference =>
            Assert.Equal(reference.MaskOf(reference.Expected["excluded"]!), reference.Prepare(new EngineOptions()).Test(reference.Residuals).Excluded));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    public void A_whole_constellation_is_excluded_where_two_others_remain(int constellations)
    {
        foreach (RiskBudgets budgets in (RiskBudgets[])[RiskBudgets.Lpv200, RiskBudgets.Rnp])
        {
            var random = new Random(constellations);
            SatelliteGeometry[] satellites = RandomSky.Satellites(random, 9 * constellations, constellations);
            var engine = new IntegrityEngine(budgets);
            engine.Prepare(satellites, [new(1e-8, 1), .. RandomSky.Constellations[1..]]);
            Verdict verdict = engine.Test([.. satellites.Select(satellite => satellite.Constellation == 1 ? 300 * random.Gaussian() : 0)]);
            Assert.Equal((VerdictStatus.Excluded, 0x1FFUL << 9), (verdict.Status, verdict.Excluded));
        }
    }

    [Fact]
    public void A_trusted_constellation_that_agrees_with_itself_on_a_false_position_is_still_noticed()
    {
        SatelliteGeometry[] satellites = RandomSky.Satellites(new Random(2), 20, 2);
        var engine = new IntegrityEngine(RiskBudgets.Rnp, FaultResponse.Alert);
        engine.Prepare(satellites, [new(0, 1), new(0, 1)]);
        Assert.Contains(engine.AllInView.TestsOn(Solution.UpAxis), test => test.Removed == 0x3FF);
        Assert.Equal(VerdictStatus.Alert,
            engine.Test([.. satellites.Select(each => each.Constellation == 0 ? 80 * double.SinPi(each.ElevationDegrees / 180) : 0)]).Status);
    }

    [Fact]
    public void A_single_fault_is_found_about_as_early_as_by_the_baseline() => Gen.Int.Check(20, seed =>
    {
        SatelliteGeometry[] satellites = RandomSky.Satellites(new Random(seed), 20, 2, 3e-5);
        RangeCheck[][] checks = [.. Enum.GetValues<IntegrityAlgorithm>().Select(algorithm =>
        {
            var engine = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, algorithm);
            var ranges = new RangeCheck[satellites.Length];
            engine.Prepare(satellites, RandomSky.Constellations);
            engine.Test(new double[satellites.Length]);
            engine.CheckRanges(ranges);
            return ranges;
        })];
        Assert.All(checks[0].Zip(checks[1]), pair => Assert.InRange(pair.First.ThresholdMeters!.Value / pair.Second.ThresholdMeters!.Value, 0.8, 1.07));
    });

    [Fact]
    public void The_estimator_gives_up_a_quarter_of_its_accuracy_at_most_and_does_not_cross_the_limit_from_below() => Gen.Int.Check(20, seed =>
    {
        SatelliteGeometry[] satellites = [.. RandomSky.Satellites(new Random(seed), 18, 2)
            .Select(each => each.Constellation == 0 ? each : each with { IntegritySigmaMeters = 8, AccuracySigmaMeters = 8 })];
        Solution SolutionOf(IntegrityAlgorithm algorithm, double? limit)
        {
            var engine = new IntegrityEngine(RiskBudgets.Lpv200 with { VerticalAccuracyLimitMeters = limit }, FaultResponse.Exclude, algorithm);
            engine.Prepare(satellites, RandomSky.Constellations);
            return engine.AllInView;
        }

        Solution plain = SolutionOf(IntegrityAlgorithm.Baseline, null), free = SolutionOf(IntegrityAlgorithm.Tuned, null);
        double sigma = plain.VerticalAccuracySigmaMeters;
        Assert.All([0, 1, 2], axis => Assert.InRange(Math.Sqrt(free.AccuracyCovariance(axis, axis) / plain.AccuracyCovariance(axis, axis)), 1.05, 1.25));
        Assert.InRange(SolutionOf(IntegrityAlgorithm.Tuned, 1.05 * sigma).VerticalAccuracySigmaMeters / sigma, 1.04, 1.05);
        Assert.Equal(free.VerticalAccuracySigmaMeters, SolutionOf(IntegrityAlgorithm.Tuned, 0.99 * sigma).VerticalAccuracySigmaMeters);
    });

    [Fact]
    public void Noise_that_flickers_about_the_accuracy_limit_does_not_switch_the_level_up_and_down()
    {
        SatelliteGeometry[] start = [.. RandomSky.Satellites(new Random(1), 18, 2)
            .Select(each => each.Constellation == 0 ? each : each with { IntegritySigmaMeters = 8, AccuracySigmaMeters = 8 })];
        var plain = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, IntegrityAlgorithm.Baseline);
        plain.Prepare(start, RandomSky.Constellations);
        double limit = plain.AllInView.VerticalAccuracySigmaMeters;
        var engine = new IntegrityEngine(RiskBudgets.Lpv200 with { VerticalAccuracyLimitMeters = limit }, new EngineOptions { FollowsSky = true });
        double SigmaAt(double noise, int seconds)
        {
            engine.Prepare(
                [.. start.Turned(seconds).Select(each => each with { AccuracySigmaMeters = noise * each.AccuracySigmaMeters })], RandomSky.Constellations);
            return engine.AllInView.VerticalAccuracySigmaMeters / limit;
        }

        Assert.InRange(SigmaAt(1.02, 0), 1.2, 1.28);
        Assert.InRange(SigmaAt(0.98, 1), 0.98, 1);
        Assert.InRange(SigmaAt(1.02, 60), 1, 1.04);
        Assert.InRange(SigmaAt(1.1, 120), 1.3, 1.39);
    }

    [Fact]
    public void The_optimal_estimator_goes_past_that_quarter_for_a_lower_vertical_level()
    {
        SatelliteGeometry[] satellites = [.. RandomSky.Satellites(new Random(1), 18, 2)
            .Select(each => each.Constellation == 0 ? each : each with { IntegritySigmaMeters = 8, AccuracySigmaMeters = 8 })];
        var plain = new IntegrityEngine(RiskBudgets.Lpv200);
        double level = plain.Prepare(satellites, RandomSky.Constellations)!.Value.VerticalMeters, sigma = 1.3 * plain.AllInView.VerticalAccuracySigmaMeters;
        var wanted = new IntegrityEngine(RiskBudgets.Lpv200, new EngineOptions { OptimalEstimator = new(level - 1, sigma) });
        var unneeded = new IntegrityEngine(RiskBudgets.Lpv200, new EngineOptions { OptimalEstimator = new(level + 1, sigma) });

        Assert.InRange(wanted.Prepare(satellites, RandomSky.Constellations)!.Value.VerticalMeters / level, 0.5, 0.97);
        Assert.InRange(wanted.AllInView.VerticalAccuracySigmaMeters / sigma, 0.95, 1);
        Assert.Equal(plain.AllInView.Levels, unneeded.Prepare(satellites, RandomSky.Constellations));
    }

    [Fact]
    public void A_result_does_not_depend_on_the_skies_before_it()
    {
        var used = new IntegrityEngine(RiskBudgets.Rnp);
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed / 2);
            SatelliteGeometry[] satellites = RandomSky.Satellites(random, random.Next(4, 30), random.Next(1, 5)).WithOverbounds(random).Turned(seed % 2 * 10);
            double[] residuals = [.. satellites.Noise(random).Select((meters, i) => i == seed % 8 ? 100 : meters)];
            var fresh = new IntegrityEngine(RiskBudgets.Rnp);
            Assert.Equal(fresh.Prepare(satellites, RandomSky.Constellations), used.Prepare(satellites, RandomSky.Constellations));
            Assert.Equal((fresh.Forecast(), fresh.Test(residuals)), (used.Forecast(), used.Test(residuals)));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Over_a_turning_sky_the_levels_move_smoothly_and_stay_as_low_as_fresh_plans(int constellations)
    {
        var random = new Random(constellations);
        SatelliteGeometry[] start = RandomSky.Satellites(random, 9 * constellations, constellations, 3e-5).WithOverbounds(random);
        var following = new IntegrityEngine(RiskBudgets.Rnp, new EngineOptions { FollowsSky = true });
        var fresh = new IntegrityEngine(RiskBudgets.Rnp);
        ProtectionLevels before = following.Prepare(start, RandomSky.Constellations)!.Value;
        for (int second = 10; second < 2400; second += 10)
        {
            ProtectionLevels now = following.Prepare(start.Turned(second), RandomSky.Constellations)!.Value;
            ProtectionLevels best = fresh.Prepare(start.Turned(second), RandomSky.Constellations)!.Value;
            Assert.InRange(Math.Max(now.HorizontalMeters / before.HorizontalMeters, now.VerticalMeters / before.VerticalMeters), 0.9, 1.02);
            Assert.InRange(now.HorizontalMeters * now.VerticalMeters / (best.HorizontalMeters * best.VerticalMeters), 0.8, 1.05);
            before = now;
        }
    }

    [Fact]
    public void However_a_fault_tree_is_split_each_fault_lies_in_exactly_one_leaf() => Gen.Int.Check(40, seed =>
    {
        // Satellites that never fail add no combinations, but make the sky large enough for bundles.
        var random = new Random(seed);
        SatelliteGeometry[] satellites = [.. RandomSky.Satellites(random, random.Next(1, 36), random.Next(1, 4))
            .Select((satellite, i) => satellite with { Fault = new FaultRate(i < 4 || i % 7 == 0 ? 0.05 * random.Next(1, 4) : 0, 1) })];
        FaultRate[] constellations = [new(0.1, 2), new(0, 1), new(0.01, 1)];
        var sky = new Sky();
        sky.Load(satellites, constellations);
        var tree = new FaultTree(sky, RiskBudgets.Rnp, 500);
        tree.Plant();
        for (int index = 1; index < tree.Count; index++)
        {
            int constellation = random.Next(sky.ConstellationCount);
            if (tree.Preview(index, constellation).Parts > 0 && random.Next(4) > 0)
            {
                tree.Split(index, constellation);
            }
        }

        // Every combination of events, each given to the leaves that describe it.
        double[] sums = new double[tree.Count];
        int[] possible = [.. Enumerable.Range(0, sky.EventCount).Where(i => sky.EventRate(i).Probability > 0)];
        for (int choice = 1; choice < 1 << possible.Length; choice++)
        {
            ulong events = possible.Where((_, place) => (choice >> place & 1) != 0).Aggregate(0UL, (mask, i) => mask | (1UL << i));
            double exposure = possible.Aggregate(
                1.0, (product, i) => product * ((events >> i & 1) == 0 ? 1 - sky.EventRate(i).During(1) : sky.EventRate(i).During(1)));
            sums[Assert.Single(Enumerable.Range(1, tree.Count - 1), index => tree[index].Parts == 0 && Describes(sky, tree[index], events))] += exposure;
        }

        Assert.All(Enumerable.Range(1, tree.Count - 1).Where(index => tree[index].Parts == 0),
            index => Assert.Equal(1, tree[index].Chance.Exposure / sums[index], 1e-9));
    });

    [Theory]
    [InlineData(64, 4, 1e-4)]
    [InlineData(64, 8, 1e-5)]
    [InlineData(36, 2, 2.7e-4)]
    [InlineData(14, 1, 5e-4)]
    public void Skies_that_need_triple_faults_monitored_still_get_lower_levels(int count, int constellations, double faultProbability)
    {
        SatelliteGeometry[] satellites = RandomSky.Satellites(new Random(1), count, constellations, faultProbability);
        FaultRate[] rates = [.. Enumerable.Range(0, constellations).Select(i => new FaultRate(i == 0 ? 1e-8 : 1e-4, 1))];
        ProtectionLevels tuned = new IntegrityEngine(RiskBudgets.Lpv200).Prepare(satellites, rates)!.Value;
        ProtectionLevels baseline = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Exclude, IntegrityAlgorithm.Baseline)
            .Prepare(satellites, rates)!.Value;
        Assert.InRange(Math.Max(tuned.HorizontalMeters / baseline.HorizontalMeters, tuned.VerticalMeters / baseline.VerticalMeters), 0, 1);
    }

    [Fact]
    public void Faults_that_the_tree_has_no_room_for_count_as_unmonitored_risk()
    {
        var engine = new IntegrityEngine(RiskBudgets.Rnp);
        Assert.Null(engine.Prepare(RandomSky.Satellites(new Random(1), 64, 1, faultProbability: 2e-3), [new(0, 1)]));
        Assert.True(engine.ReachedModeLimit);
        Assert.InRange(engine.Modes.Count, 64, TunedPlanner.MaxModes);
        Assert.Equal(VerdictStatus.Unmonitored, engine.Test(new double[64]).Status);
        Assert.Equal(VerdictStatus.Alert, engine.Test([1e3, .. new double[63]]).Status);
    }

    private static bool Describes(Sky sky, FaultClass leaf, ulong events) => Enumerable.Range(0, sky.ConstellationCount).All(constellation =>
    {
        ulong faulty = events & sky.Members[constellation];
        bool whole = (events >> (sky.Count + constellation) & 1) != 0;
        return leaf.Depths[constellation] > 0
            ? (whole || SatelliteSet.Count(faulty) >= leaf.Depths[constellation]) && (sky.Members[constellation] & ~leaf.Removed) == 0
            : !whole && (faulty & ~leaf.Bundle) == (leaf.Removed & ~leaf.Bundle & sky.Members[constellation])
                && SatelliteSet.Count(faulty & leaf.Bundle) == ((leaf.Bundle & sky.Members[constellation]) == 0 ? 0 : 1);
    });
}
