using CsCheck;
using Receiver.Integrity.Solutions;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

/// <summary>Levels from measured separations, against a plain proof of their radii and a plain search for their corners.</summary>
public class RegionTests
{
    private const double Slack = 1.001, HeavySlack = 1.02;

    private static readonly int[][] AxisSets = [[2], [0, 1], [0, 1, 2]];

    [Fact]
    public void The_risks_of_all_in_view_and_of_every_candidate_add_up_to_no_more_than_the_budget()
    {
        int candidates = 0;
        for (int seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            (SatelliteGeometry[] satellites, FaultRate[] constellations, RiskBudgets budgets) =
                CertificateTests.Case(random, random.Next(7, 15));
            var engine = new IntegrityEngine(budgets, FaultResponse.Exclude, IntegrityAlgorithm.Region);
            if (engine.Prepare(satellites, constellations) is null)
            {
                continue;
            }

            var proof = new PlainProof(satellites, constellations, budgets);
            List<Proved> solutions = [proof.ProveRegion(engine.AllInView)];
            IEnumerable<ulong> pairs =
                from i in Enumerable.Range(0, satellites.Length) from j in Enumerable.Range(0, i) select (1UL << i) | (1UL << j);
            foreach (ulong candidate in proof.Events.Select(each => each.Mask).Union(pairs))
            {
                if (engine.CandidateSolutions.Get(candidate) is { Levels: not null } solution)
                {
                    solutions.Add(proof.ProveRegion(solution));
                    Assert.InRange(solutions[^1].FalseAlerts.Sum(), 0,
                        Slack * engine.CandidateSolutions.AllocationOf(candidate).FalseAlert);
                }
            }

            candidates += solutions.Count - 1;
            Assert.All(solutions, solution => Assert.InRange(solution.Bias, 0, 1e-6));
            Assert.All(AxisSets, axes => Assert.InRange(proof.ShareOfBudget(solutions, axes), 0.2, Slack));
        }

        Assert.InRange(candidates, 400, int.MaxValue);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Radii_and_thresholds_that_are_kept_while_the_sky_and_the_noise_change_are_proved_for_each_epoch(bool heavy)
    {
        var random = new Random(4);
        SatelliteGeometry[] start = RandomSky.Satellites(random, 13, 2);
        start = heavy ? start.WithOverbounds(random) : start;
        var engine = new IntegrityEngine(
            RiskBudgets.Rnp,
                new EngineOptions { Algorithm = IntegrityAlgorithm.Region, Response = FaultResponse.Alert, FollowsSky = true });
        for (int epoch = 0; epoch < 6; epoch++)
        {
            double scale = 1 + (0.02 * epoch);
            SatelliteGeometry[] satellites = [.. start.Turned(10 * epoch).Select((each, i) => i % 3 == 0 ? each : each with
            {
                IntegritySigmaMeters = each.IntegritySigmaMeters * (heavy ? 1 : scale),
                AccuracySigmaMeters = each.AccuracySigmaMeters * scale,
                LocalSigmaMeters = each.LocalSigmaMeters * scale,
            })];
            engine.Prepare(satellites, RandomSky.Constellations);
            var proof = new PlainProof(satellites, RandomSky.Constellations, RiskBudgets.Rnp);
            Proved proved = proof.ProveRegion(engine.AllInView);
            Assert.All(AxisSets, axes => Assert.InRange(proof.ShareOfBudget([proved], axes), 0.2, heavy ? HeavySlack : Slack));
            Assert.InRange(proved.FalseAlerts.Sum(), 0, (heavy ? HeavySlack : Slack) * RiskBudgets.Rnp.FalseAlert);
            Assert.InRange(proof.ShareOfBudget([proof.ProveRegion(engine.AllInView, radiusScale: 0.9)], [0, 1]), 1.1, double.MaxValue);
        }
    }

    [Fact]
    public void A_held_exclusion_that_follows_the_sky_keeps_within_its_share_in_each_epoch()
    {
        const ulong Held = 1 << 4;
        SatelliteGeometry[] start = RandomSky.Satellites(new Random(4), 13, 2);
        var options = new EngineOptions { Algorithm = IntegrityAlgorithm.Region, Response = FaultResponse.Exclude, FollowsSky = true };
        var engine = new IntegrityEngine(RiskBudgets.Rnp, options);
        for (int epoch = 0; epoch < 6; epoch++)
        {
            SatelliteGeometry[] satellites = [.. start.Turned(10 * epoch).Select((each, i) =>
                each with { IntegritySigmaMeters = each.IntegritySigmaMeters * (1 + (0.01 * epoch * (i % 3))) })];
            engine.Prepare(satellites, RandomSky.Constellations);
            Assert.Equal(Held, engine.Test(new double[satellites.Length], Held).Excluded);

            var proof = new PlainProof(satellites, RandomSky.Constellations, RiskBudgets.Rnp);
            var fresh = new IntegrityEngine(RiskBudgets.Rnp, options);
            fresh.Prepare(satellites, RandomSky.Constellations);
            double Spent(Solution solution) => proof.ShareOfBudget([proof.ProveRegion(solution)], [0, 1])
                - proof.ShareOfBudget([], [0, 1]);
            Assert.InRange(Spent(engine.InForce) / Spent(fresh.CandidateSolutions.Get(Held)), 0.85, 1.01);
        }
    }

    [Fact]
    public void The_levels_reach_the_farthest_point_of_every_subsets_slabs_and_no_residual_moves_a_radius() => Gen.Int.Check(30, seed =>
    {
        var random = new Random(seed);
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 20, 2);
        var engine = new IntegrityEngine(RiskBudgets.Rnp, FaultResponse.Exclude, IntegrityAlgorithm.Region);
        engine.Prepare(satellites, RandomSky.Constellations);
        double[] Radii() =>
            [.. Enumerable.Range(0, Directions.Count).SelectMany(engine.AllInView.RadiiAlong).Select(subset => subset.Meters)];
        double[] before = Radii(), residuals = satellites.Noise(random);
        residuals[random.Next(residuals.Length)] += 20 * random.Gaussian();
        Verdict verdict = engine.Test(residuals);
        Assert.Equal(before, Radii());

        var point = new LocalOffset(10 * random.Gaussian(), 10 * random.Gaussian(), 10 * random.Gaussian());
        (double Low, double High)[] slabs = [.. Enumerable.Range(0, Directions.Count).Select(direction =>
        {
            (double At, double Radius)[] subsets = [.. engine.InForce.RadiiAlong(direction).Select(subset =>
                (subset.Row.Zip(residuals).Sum(pair => pair.First * pair.Second) - verdict.Offset.Along(direction), subset.Meters))];
            return (subsets.Min(subset => subset.At - subset.Radius), subsets.Max(subset => subset.At + subset.Radius));
        })];
        (LocalOffset, ProtectionLevels)[] bounded = [(default, verdict.Levels!.Value), (point, verdict.Slabs.LevelsFrom(point))];
        foreach ((LocalOffset from, ProtectionLevels levels) in bounded)
        {
            Assert.InRange(levels.HorizontalMeters - FarthestCorner(slabs, from), -1e-5, 0.0011);
            Assert.InRange(levels.VerticalMeters - Math.Max(slabs[2].High - from.UpMeters, from.UpMeters - slabs[2].Low), -1e-5, 0.0011);
        }
    });

    [Theory]
    [InlineData(10, 1, true)]
    [InlineData(10, 30, false)]
    [InlineData(2, 1, false)]
    public void A_trusted_constellation_is_followed_only_where_the_others_are_strong_enough(int others, double theirSigma, bool isFollowed)
    {
        var random = new Random(2);
        SatelliteGeometry[] trusted = RandomSky.Satellites(random, 10, 1), satellites =
        [
            .. trusted,
            .. RandomSky.Satellites(random, others, 1).Select(each => each with
            {
                Constellation = 1,
                IntegritySigmaMeters = theirSigma * each.IntegritySigmaMeters,
                AccuracySigmaMeters = theirSigma * each.AccuracySigmaMeters,
            }),
        ];
        var engine = new IntegrityEngine(RiskBudgets.Rnp, FaultResponse.Alert, IntegrityAlgorithm.Region);
        engine.Prepare(satellites, [new FaultRate(0, 1), new FaultRate(1e-4, 1)]);
        for (double drag = 0; drag < 60; drag++)
        {
            Verdict verdict = engine.Test([.. satellites.Select(each => each.Constellation == 1 ? 0
                : -drag * double.CosPi(each.ElevationDegrees / 180) * double.SinPi(each.AzimuthDegrees / 180))]);
            Assert.True(verdict.Levels is null || isFollowed == ((verdict.Followed & 1) != 0));
            Assert.True(!isFollowed || !(verdict.Offset.EastMeters > verdict.Levels?.HorizontalMeters));
        }
    }

    /// <summary>Tries the meeting point of every two sides.</summary>
    private static double FarthestCorner((double Low, double High)[] slabs, LocalOffset point)
    {
        (LocalOffset Normal, double Meters)[] sides = [.. ((int[])[0, 1, 3, 4]).SelectMany(direction =>
        {
            (double east, double north, _) = Directions.Unit(direction);
            (double low, double high) = slabs[direction];
            return new[] { (new LocalOffset(east, north, 0), high), (new LocalOffset(-east, -north, 0), -low) };
        })];
        return (from a in sides
                from b in sides
                let determinant = (a.Normal.EastMeters * b.Normal.NorthMeters) - (a.Normal.NorthMeters * b.Normal.EastMeters)
                where determinant > 0.1
                let east = ((a.Meters * b.Normal.NorthMeters) - (b.Meters * a.Normal.NorthMeters)) / determinant
                let north = ((b.Meters * a.Normal.EastMeters) - (a.Meters * b.Normal.EastMeters)) / determinant
                where sides.All(side => (side.Normal.EastMeters * east) + (side.Normal.NorthMeters * north) <= side.Meters + 1e-9)
                select double.Hypot(east - point.EastMeters, north - point.NorthMeters)).Max();
    }
}
