using System.Numerics;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// Drops the modes that cannot matter to a level above a given floor, without a pass over the satellites.
/// In the norm of the weights, a separation's length squared is the growth of the inverse normal matrix. That bounds
/// its threshold, and what it adds to the solution's own sigma and bias, even with every error at its widest.
/// </summary>
internal sealed class ModeScreen(Sky sky, SolutionBuilder builder)
{
    private readonly SubsetClock[] _clocks = new SubsetClock[Sky.MaxConstellations];
    private readonly Lanes[] _coefficients = new Lanes[Sky.MaxSatellites];

    /// <summary>Fills <paramref name="kept"/>. At or above the floors, its levels are those of the whole list.</summary>
    public void Screen(ModeList modes, in Allocation allocation, in AxisLevels floors, ModeList kept)
    {
        kept.StartPartOf(modes);
        Span<SubsetClock> clocks = _clocks.AsSpan(0, sky.ConstellationCount);
        SubsetGroup subsets = default;
        subsets.Solve(sky, new LaneMasks(modes.Excluded), clocks);
        Span<AxisLimits> limits = stackalloc AxisLimits[Solution.Axes];
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            limits[axis] = LimitsOf(subsets, axis, modes, allocation);
        }

        (double levelRatio, double thresholdRatio, double biasNorm) = WidestRatios(modes.Excluded);
        for (int group = 0; group < modes.Groups; group++)
        {
            subsets.Solve(sky, modes.Removed(group), clocks);
            Lanes logPrior = RoughLog(modes.Priors(group)), harmless = subsets.Solvable;
            for (int axis = 0; axis < Solution.Axes; axis++)
            {
                ref AxisLimits own = ref limits[axis];
                Lanes variance = subsets.Variance(axis);
                Lanes separation = Vector.SquareRoot(Vector.MaxNative(variance - All(own.Variance), Lanes.Zero));
                Lanes sigma = Vector.MinNative(Fma(separation, All(levelRatio), All(own.WidestSigma)), Vector.SquareRoot(variance) * All(levelRatio));
                Lanes offset = Fma(separation, All((own.TestQuantile * thresholdRatio) + biasNorm), All(own.BiasMeters));
                harmless &= Above(All(floors[axis]), Fma(LevelSolver.NegligibleSigmas(logPrior, own.NegligibleLog), sigma, offset));
            }

            for (int lane = group == 0 ? 1 : 0; lane < Lanes.Count; lane++)
            {
                int entry = (group * Lanes.Count) + lane;
                if (harmless[lane] == 0 && entry <= modes.Count)
                {
                    kept.Add(modes[entry]);
                }
            }
        }

        kept.Seal();
    }

    private AxisLimits LimitsOf(in SubsetGroup own, int axis, ModeList modes, in Allocation allocation)
    {
        double bias = own.Coefficients(sky, _clocks.AsSpan(0, sky.ConstellationCount), axis, _coefficients)[0], widestVariance = 0;
        for (int i = 0; i < sky.Count; i++)
        {
            widestVariance += _coefficients[i][0] * _coefficients[i][0] * (sky.Rows[i].LevelVariance + sky.Rows[i].VarianceJump);
        }

        double budget = builder.LevelBudget(axis, builder.ShareLeft(modes, modes.Unsolvable, allocation));
        return new AxisLimits(
            own.Variance(axis)[0],
            Math.Sqrt(widestVariance),
            bias,
            builder.TestProbabilityOf(axis, modes.TestCount, allocation).GaussianQuantile,
            LevelSolver.NegligibleLog(modes.TestCount + 1, budget));
    }

    /// <summary>The most that a row of unit length can have as widest sigma, for levels and for thresholds, and as bias.</summary>
    private (double Level, double Threshold, double Bias) WidestRatios(ulong excluded)
    {
        double level = 0, threshold = 0, bias = 0;
        foreach (int i in new Numerics.SatelliteSet(sky.All & ~excluded))
        {
            ref readonly SkyRow row = ref sky.Rows[i];
            level = Math.Max(level, (row.LevelVariance + row.VarianceJump) * row.Weight);
            threshold = Math.Max(threshold, (row.ThresholdVariance + row.VarianceJump) * row.Weight);
            bias += row.Bias * row.Bias * row.Weight;
        }

        return (Math.Sqrt(level), Math.Sqrt(threshold), Math.Sqrt(bias));
    }

    private readonly record struct AxisLimits(double Variance, double WidestSigma, double BiasMeters, double TestQuantile, double NegligibleLog);
}
