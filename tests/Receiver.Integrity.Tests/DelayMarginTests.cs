using CsCheck;
using Receiver.Integrity.Solutions;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

/// <summary>The margin for delays, against each subset's own row as a certificate states it.</summary>
public class DelayMarginTests
{
    [Theory]
    [InlineData(IntegrityAlgorithm.Region)]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
    public void It_covers_every_subset_once_any_pattern_of_delays_is_taken_off(IntegrityAlgorithm algorithm) => Gen.Int.Check(30, seed =>
    {
        var random = new Random(seed);
        SatelliteGeometry[] satellites = RandomSky.Satellites(random, 18, 2);
        var engine = new IntegrityEngine(RiskBudgets.Rnp, FaultResponse.Exclude, algorithm);
        engine.Prepare(satellites, RandomSky.Constellations);
        double[] residuals = satellites.Noise(random);
        residuals[random.Next(residuals.Length)] += 20 * random.Gaussian();
        Verdict verdict = engine.Test(residuals);
        double[] known = [.. satellites.Select(_ => 30 * random.Gaussian())];
        double[] most = [.. satellites.Select(_ => seed % 2 == 0 ? 0 : 30 * random.NextDouble())];
        ProtectionLevels margin = engine.MarginOf(verdict).For(known, most);

        double worstShare = 0;
        for (int direction = 0; direction < engine.InForce.Shape.Directions; direction++)
        {
            double allowed = direction == Directions.Up ? margin.VerticalMeters : margin.HorizontalMeters;
            foreach ((double[] row, Slab room) in SubsetsAlong(engine.InForce, verdict, direction))
            {
                double at = row.Zip(residuals, known).Sum(each => each.First * (each.Second - each.Third)) - verdict.Offset.Along(direction);
                double[] pushes = [.. row.Zip(most, (gain, meters) => gain * meters)];
                double farthest = Math.Max(pushes.Where(push => push > 0).Sum(), -pushes.Where(push => push < 0).Sum());
                worstShare = Math.Max(worstShare, (Math.Max(at - room.High, room.Low - at) + farthest) / allowed);
            }
        }

        Assert.InRange(worstShare, 0.3, 1 + 1e-9);
    });

    /// <summary>Each subset's row, and where its position may lie for the levels to hold.</summary>
    private static IEnumerable<(double[] Row, Slab Room)> SubsetsAlong(Solution solution, Verdict verdict, int direction)
    {
        Slab slab = verdict.Slabs[direction];
        return solution.Shape.IsRegion
            ? solution.RadiiAlong(direction).Select(subset => (subset.Row, new Slab(slab.Low + subset.Meters, slab.High - subset.Meters)))
            : solution.TestsOn(direction).Select(subset => (subset.Row, Slab.Within(subset.Meters)))
                .Append((solution.Estimator(direction).ToArray(), Slab.Within(0)));
    }
}
