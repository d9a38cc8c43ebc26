using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Solutions;

/// <summary>A satellite's range minus what the other satellites predict for it, and the size at which its test fails.</summary>
internal readonly record struct RangeCheck(double? ResidualMeters, double? ThresholdMeters);

/// <summary>
/// The jackknife statistic (Yan 2025, 5.10). Times the satellite's coefficient in S_0 it is the separation of the
/// subset without that satellite, so it states that test in metres of range.
/// </summary>
internal static class Jackknife
{
    /// <summary>A satellite whose leverage is this close to one cannot be checked by the others.</summary>
    private const double SmallestRedundancy = 1e-9;

    /// <summary>For excluded satellites the residual is against the solution itself, and the threshold is the all-in-view one.</summary>
    public static void Check(Sky sky, Solution inForce, Solution allInView, Residuals residuals, Span<RangeCheck> checks)
    {
        inForce.Subsets(0).Estimate(sky, inForce.Clocks(0), residuals, out AxisLanes position, out _);
        Symmetric3 covariance = inForce.Subsets(0).FirstCovariance();
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            ulong members = sky.Members[constellation];
            ref SubsetClock clock = ref inForce.Clocks(0)[constellation];
            double inverseWeight = clock.InverseWeight[0], mean = 0;
            foreach (int i in new SatelliteSet(members & ~inForce.Excluded))
            {
                mean += sky.Rows[i].Weight * residuals.Meters[i] * inverseWeight;
            }

            foreach (int i in new SatelliteSet(members))
            {
                ref readonly SkyRow row = ref sky.Rows[i];
                double east = row.East - clock.East[0], north = row.North - clock.North[0], up = row.Up - clock.Up[0];
                double unexplained = residuals.Meters[i] - mean - (east * position[0][0]) - (north * position[1][0]) - (up * position[2][0]);
                bool used = (inForce.Excluded >> i & 1) == 0;
                double redundancy = used ? 1 - (row.Weight * (inverseWeight + covariance.Quadratic(east, north, up))) : 1;
                checks[i] = new RangeCheck(inverseWeight > 0 && redundancy > SmallestRedundancy ? unexplained / redundancy : null, null);
            }
        }

        AddThresholds(inForce, ~inForce.Excluded, checks);
        AddThresholds(allInView, inForce.Excluded, checks);
    }

    private static void AddThresholds(Solution solution, ulong wanted, Span<RangeCheck> checks)
    {
        int axes = solution.IsBlended ? Solution.UpAxis : Solution.Axes;
        for (int entry = 1; wanted != 0 && entry < solution.Groups * Lanes.Count; entry++)
        {
            (int group, int lane) = Math.DivRem(entry, Lanes.Count);
            ulong removed = solution.Subsets(group).Removed[lane] & ~solution.Excluded;
            if (SatelliteSet.Count(removed) != 1 || (removed & wanted) == 0)
            {
                continue;
            }

            int satellite = System.Numerics.BitOperations.TrailingZeroCount(removed);
            double ratioPerMeter = 0;
            for (int axis = 0; axis < axes; axis++)
            {
                ratioPerMeter = Math.Max(
                    ratioPerMeter, Math.Abs(solution.Coefficients(axis)[satellite]) * solution.InverseThresholds(group)[axis][lane]);
            }

            if (checks[satellite].ResidualMeters is not null && ratioPerMeter > SmallestRedundancy)
            {
                checks[satellite] = checks[satellite] with { ThresholdMeters = 1 / ratioPerMeter };
            }
        }
    }
}
