using System.Numerics;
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
        LeastSquares fit = inForce.Fit;
        var position = new LocalOffset(residuals.Through(fit.Row(0)), residuals.Through(fit.Row(1)), residuals.Through(fit.Row(Solution.UpAxis)));
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            ulong members = sky.Members[constellation];
            double inverseWeight = fit.InverseWeight(constellation), mean = 0;
            foreach (int i in new SatelliteSet(members & ~inForce.Excluded))
            {
                mean += sky.Rows[i].Weight * residuals.Meters[i] * inverseWeight;
            }

            foreach (int i in new SatelliteSet(members))
            {
                (double east, double north, double up) = fit.Direction(i);
                double predicted = mean + (east * position.EastMeters) + (north * position.NorthMeters) + (up * position.UpMeters);
                bool used = (inForce.Excluded >> i & 1) == 0;
                double redundancy = used ? 1 - (sky.Rows[i].Weight * (inverseWeight + fit.Covariance.Quadratic(east, north, up))) : 1;
                bool checkable = inverseWeight > 0 && redundancy > SmallestRedundancy;
                checks[i] = new RangeCheck(checkable ? (residuals.Meters[i] - predicted) / redundancy : null, null);
            }
        }

        AddThresholds(inForce, ~inForce.Excluded, checks);
        AddThresholds(allInView, inForce.Excluded, checks);
    }

    private static void AddThresholds(Solution solution, ulong wanted, Span<RangeCheck> checks)
    {
        for (int entry = 1; wanted != 0 && entry < solution.Groups * Lanes.Count; entry++)
        {
            (int group, int lane) = Math.DivRem(entry, Lanes.Count);
            ulong removed = solution.Tests(group).Removed[lane] & ~solution.Excluded;
            if (SatelliteSet.Count(removed) != 1 || (removed & wanted) == 0)
            {
                continue;
            }

            int satellite = BitOperations.TrailingZeroCount(removed);
            double ratioPerMeter = 0;
            for (int axis = 0; axis < Solution.Axes; axis++)
            {
                ratioPerMeter = Math.Max(ratioPerMeter, Math.Abs(solution.Estimator(axis)[satellite]) * solution.Tests(group).InverseThresholds[axis][lane]);
            }

            if (checks[satellite].ResidualMeters is not null && ratioPerMeter > SmallestRedundancy)
            {
                checks[satellite] = checks[satellite] with { ThresholdMeters = 1 / ratioPerMeter };
            }
        }
    }
}
