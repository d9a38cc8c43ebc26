using CsCheck;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

/// <summary>Every level must follow from the rows and thresholds that the engine tests with, however they were chosen.</summary>
public class CertificateTests
{
    /// <summary>For rounding, and with heavy tails for the exact tail's grid.</summary>
    private const double Slack = 1.001, HeavySlack = 1.02;

    private static readonly int[][] AxisSets = [[0, 1, 2], [0, 1], [2]];

    [Theory]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
    public void Detection_levels_are_proved_on_random_skies(IntegrityAlgorithm algorithm)
    {
        int proved = 0;
        Gen.Int.Check(60, seed =>
        {
            var random = new Random(seed);
            (SatelliteGeometry[] satellites, FaultRate[] constellations, RiskBudgets budgets) = Case(random, random.Next(6, 24));
            var engine = new IntegrityEngine(budgets, FaultResponse.Alert, algorithm);
            if (engine.Prepare(satellites, constellations) is not null)
            {
                AssertProved(new PlainProof(satellites, constellations, budgets), engine.AllInView, budgets, Slack);
                Interlocked.Increment(ref proved);
            }
        });
        Assert.InRange(proved, 30, 60);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Heavy_tailed_levels_are_proved_with_exact_tails(int seed)
    {
        var random = new Random(seed);
        RiskBudgets budgets = seed == 1 ? RiskBudgets.Lpv200 : RiskBudgets.Rnp;
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 15, 2).WithOverbounds(random);
        var engine = new IntegrityEngine(budgets, FaultResponse.Alert);
        Assert.NotNull(engine.Prepare(satellites, RandomSky.Constellations));
        AssertProved(new PlainProof(satellites, RandomSky.Constellations, budgets), engine.AllInView, budgets, HeavySlack);
    }

    [Fact]
    public void All_in_view_and_every_exclusion_together_stay_within_the_budget()
    {
        (int Satellites, int Constellations, int Pairs) exclusions = default;
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            (SatelliteGeometry[] satellites, FaultRate[] constellations, RiskBudgets budgets) = Case(random, random.Next(7, 15));
            var engine = new IntegrityEngine(budgets);
            if (engine.Prepare(satellites, constellations) is null)
            {
                continue;
            }

            var proof = new PlainProof(satellites, constellations, budgets);
            List<Proved> solutions = [proof.Prove(AxisCertificate.Of(engine.AllInView))];
            IEnumerable<ulong> pairs = Enumerable.Range(0, satellites.Length).SelectMany(i => Enumerable.Range(0, i).Select(j => (1UL << i) | (1UL << j)));
            foreach (ulong candidate in proof.Events.Select(each => each.Mask).Union(pairs))
            {
                if (engine.CandidateSolutions.Get(candidate) is { Levels: not null } solution)
                {
                    solutions.Add(proof.Prove(AxisCertificate.Of(solution), candidate));
                    AssertWithinShare(proof, solutions[^1], engine.CandidateSolutions.AllocationOf(candidate), budgets, engine.NotMonitoredProbability);
                    int size = System.Numerics.BitOperations.PopCount(candidate);
                    exclusions =
                        (exclusions.Satellites + (size == 1 ? 1 : 0), exclusions.Constellations + (size > 2 ? 1 : 0), exclusions.Pairs + (size == 2 ? 1 : 0));
                }
            }

            Assert.All(AxisSets, axes => Assert.InRange(proof.ShareOfBudget(solutions, axes), 0.3, Slack));
        }

        Assert.True(exclusions is { Satellites: > 100, Constellations: > 5, Pairs: > 300 }, exclusions.ToString());
    }

    [Fact]
    public void Whatever_shifts_and_shares_a_planner_asks_for_the_levels_are_proved() => Gen.Int.Check(20, seed =>
    {
        var random = new Random(seed);
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 18, 3);
        var engine = new IntegrityEngine(RiskBudgets.Rnp, FaultResponse.Alert);
        engine.Prepare(satellites, RandomSky.Constellations);
        var plan = new Plan(engine.Modes.Count) { SubsetsFollow = seed % 2 == 0 };
        plan.Modes.Derive(engine.Modes, 0, engine.Sky);
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            Enumerable.Range(0, satellites.Length).Select(_ => random.Gaussian()).ToArray().CopyTo(plan.Shift(axis));
            Enumerable.Range(0, plan.Shares(axis).Length).Select(_ => Math.Max(0, random.Gaussian())).ToArray().CopyTo(plan.Shares(axis));
        }

        var solution = new Solution(engine.Sky, Shape.Box, plan.Modes.Count);
        new IntegrityBound(engine.Sky, RiskBudgets.Rnp, new EngineOptions())
            .Build(solution, plan, new Allocation(1, RiskBudgets.Rnp.FalseAlert));
        AssertProved(new PlainProof(satellites, RandomSky.Constellations, RiskBudgets.Rnp), solution, RiskBudgets.Rnp, Slack);
    });

    [Fact]
    public void Whatever_treatments_a_planner_asks_for_every_fault_is_accounted_for() => Gen.Int.Check(20, seed =>
    {
        var random = new Random(seed);
        RiskBudgets budgets = RiskBudgets.Rnp with { HorizontalIntegrity = 0.1, VerticalIntegrity = 0.1 };
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 15, 3, faultProbability: 1e-3);
        var sky = new Sky();
        sky.Load(satellites, RandomSky.Constellations);
        var (tree, ledger, modes) = (new FaultTree(sky, budgets, 500), new FaultLedger(sky, budgets, 500), new ModeList(600));
        tree.Plant();
        for (int split = 0; split < 20; split++)
        {
            (int index, int constellation) = (random.Next(1, tree.Count), random.Next(3));
            if (tree.Preview(index, constellation).Parts > 0)
            {
                tree.Split(index, constellation);
            }
        }

        ledger.Take(tree, [.. Enumerable.Range(0, random.Next(tree.Count + 1)).Select(_ => (Treatment)random.Next(4))]);
        ledger.LeaveIntolerable(sky.Members[0]);
        ledger.List(modes, excluded: 0, isForRegion: seed % 2 == 0);

        // The accounts add up, and no subset is credited with faults that it does not cover.
        var proof = new PlainProof(satellites, RandomSky.Constellations, budgets);
        FaultMode[] listed = [.. Enumerable.Range(1, modes.Count).Select(entry => modes[entry])];
        Assert.Equal(proof.Faults.Sum(fault => fault.Exposure) + proof.Unlisted,
            listed.Sum(mode => mode.ExposurePrior) + modes.NotMonitored, 1e-12);
        Assert.All(listed, mode => Assert.InRange(
            listed.Where(other => (other.Removed & ~mode.Removed) == 0).Sum(other => other.ExposurePrior),
            0, proof.Faults.Where(fault => (fault.Removed & ~mode.Removed) == 0).Sum(fault => fault.Exposure) + proof.Unlisted + 1e-12));
    });

    [Fact]
    public void A_plan_that_stands_while_the_sky_turns_is_proved_for_each_epoch()
    {
        SatelliteGeometry[] start = RandomSky.Satellites(new Random(3), 16, 2);
        var engine = new IntegrityEngine(RiskBudgets.Lpv200, new EngineOptions { Response = FaultResponse.Alert, FollowsSky = true });
        for (int step = 0; step < 12; step++)
        {
            SatelliteGeometry[] satellites = start.Turned(seconds: step * step * 4);
            engine.Prepare(satellites, RandomSky.Constellations);
            AssertProved(new PlainProof(satellites, RandomSky.Constellations, RiskBudgets.Lpv200), engine.AllInView, RiskBudgets.Lpv200, Slack);
        }
    }

    [Fact]
    public void The_proof_refuses_a_lowered_level_a_missing_test_a_lowered_threshold_and_a_biased_row()
    {
        SatelliteGeometry[] satellites = RandomSky.Satellites(new Random(1), 16, 2);
        var engine = new IntegrityEngine(RiskBudgets.Lpv200, FaultResponse.Alert);
        engine.Prepare(satellites, RandomSky.Constellations);
        var proof = new PlainProof(satellites, RandomSky.Constellations, RiskBudgets.Lpv200);
        AxisCertificate[] honest = AxisCertificate.Of(engine.AllInView);
        AxisCertificate up = honest[2];
        Proved With(AxisCertificate changed) => proof.Prove([honest[0], honest[1], changed]);

        Assert.True(proof.ShareOfBudget([With(up with { LevelMeters = 0.98 * up.LevelMeters })], [2]) > 1.1);
        Assert.True(proof.ShareOfBudget([With(up with { Tests = [.. up.Tests.Where(test => (test.Removed & 0xFF) != 0xFF)] })], [2]) > 100);
        StatedSubset[] jumpy = [.. up.Tests.Select(test => test with { Meters = 0.98 * test.Meters })];
        Assert.True(With(up with { Tests = jumpy }).FalseAlerts[2] > 1.1 * RiskBudgets.Lpv200.VerticalFalseAlert);
        Assert.True(With(up with { Estimator = [up.Estimator[0] + 0.001, .. up.Estimator[1..]] }).Bias > 9e-4);
    }

    /// <summary>One to four constellations, of unequal size and strength, with faults from rare to frequent.</summary>
    internal static (SatelliteGeometry[], FaultRate[], RiskBudgets) Case(Random random, int count)
    {
        int constellations = random.Next(1, 5);
        double[] satelliteFaults = [1e-5, 3e-5, 1e-4, 2e-4], scales = [1, 1, 2, 4], constellationFaults = [0, 1e-8, 1e-4, 2e-4];
        random.Shuffle(satelliteFaults);
        SatelliteGeometry[] satellites = [.. RandomSky.Satellites(random, count, 1).Select(satellite =>
        {
            int constellation = random.Next(constellations);
            return satellite with
            {
                Constellation = constellation,
                Fault = new FaultRate(satelliteFaults[constellation], 1 + constellation),
                IntegritySigmaMeters = satellite.IntegritySigmaMeters * scales[constellation],
                AccuracySigmaMeters = satellite.AccuracySigmaMeters * scales[constellation],
            };
        })];
        FaultRate[] rates = [.. Enumerable.Range(0, 4).Select(i => new FaultRate(constellationFaults[random.Next(i == 0 ? 3 : 4)], 1 + random.Next(10)))];
        return (satellites, rates, random.Next(2) == 0 ? RiskBudgets.Lpv200 : RiskBudgets.Rnp);
    }

    private static void AssertProved(PlainProof proof, Solution solution, RiskBudgets budgets, double slack)
    {
        Proved proved = proof.Prove(AxisCertificate.Of(solution));
        Assert.InRange(proved.Bias, 0, 1e-6);
        Assert.InRange(proved.FalseAlerts[2], 0, slack * budgets.VerticalFalseAlert);
        Assert.InRange(proved.FalseAlerts[0] + proved.FalseAlerts[1], 0, slack * budgets.HorizontalFalseAlert);
        Assert.All(AxisSets, axes => Assert.InRange(proof.ShareOfBudget([proved], axes), 0, slack));
        Assert.True(solution.Levels!.Value.HorizontalMeters >= double.Hypot(solution.LevelsMeters[0], solution.LevelsMeters[1]));
        Assert.Equal(solution.Levels.Value.VerticalMeters, solution.LevelsMeters[2]);
    }

    /// <summary>The candidate's risk must fit its share once faults of no more than P_nm are left out, whichever those are.</summary>
    private static void AssertWithinShare(PlainProof proof, Proved proved, Allocation allocation, RiskBudgets budgets, double notMonitored)
    {
        Assert.InRange(proved.Bias, 0, 1e-6);
        Assert.InRange(proved.FalseAlerts.Sum(), 0, Slack * allocation.FalseAlert);
        double risk = proved.FaultFreeRisks.Sum(), spare = Slack * notMonitored;
        var costliestFirst = proof.Faults.Select((fault, i) => (fault.Exposure, Part: Math.Min(1, proved.FaultRisks.Sum(axis => axis[i]) / fault.Exposure)))
            .Where(fault => fault.Exposure > 0).OrderByDescending(fault => fault.Part);
        foreach ((double exposure, double part) in costliestFirst)
        {
            risk += part * Math.Max(0, exposure - spare);
            spare = Math.Max(0, spare - exposure);
        }

        Assert.InRange(risk, 0, Slack * allocation.IntegrityShare * (budgets.Integrity - notMonitored));
    }
}
