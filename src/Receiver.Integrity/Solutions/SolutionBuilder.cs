using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>One solution's part of the budgets.</summary>
/// <param name="IntegrityShare">Its share of the integrity risk.</param>
/// <param name="FalseAlert">The allowed probability that one of its tests fails without a further fault.</param>
internal readonly record struct Allocation(double IntegrityShare, double FalseAlert);

/// <summary>Computes a solution's subsets, thresholds and protection levels: multiple-hypothesis solution separation.</summary>
internal sealed class SolutionBuilder(Sky sky, RiskBudgets budgets, int maxModes)
{
    /// <summary>
    /// A separation that is identically zero, as for a constellation's only satellite, would compare rounding errors.
    /// This floor goes into the levels too, so it gives nothing away.
    /// </summary>
    private const double SmallestThresholdMeters = 1e-5;

    /// <summary>Holds the terms of either kind of bound, for the three axes in turn.</summary>
    private readonly RiskTerms<PgoBound>[] _terms = Buffer<RiskTerms<PgoBound>>(Solution.Axes * Groups(maxModes + 1));
    private readonly Lanes[] _coefficients = new Lanes[Sky.MaxSatellites];

    /// <summary>The integrity risk that is left for the level equations, as a share of the whole budget.</summary>
    public double ShareLeft(ModeList modes, double unsolvable, in Allocation allocation) =>
        ((allocation.IntegrityShare * (budgets.Integrity - modes.NotMonitored)) - unsolvable) / budgets.Integrity;

    /// <summary>Builds the least-squares solution of the list's satellites.</summary>
    public void Build(Solution solution, ModeList modes, in Allocation allocation)
    {
        if (SolveSubsets(solution, modes))
        {
            Bound(solution, modes, allocation);
        }
    }

    /// <summary>The first half of <see cref="Build"/>. False if there is no solution.</summary>
    public bool SolveSubsets(Solution solution, ModeList modes)
    {
        solution.Excluded = modes.Excluded;
        solution.Levels = null;
        solution.IsBlended = false;
        solution.EmtMeters = 0;
        solution.Groups = 0;
        if (sky.Redundancy(modes.Excluded) < 0)
        {
            return false;
        }

        for (int group = 0; group < modes.Groups; group++)
        {
            solution.Subsets(group).Solve(sky, modes.Removed(group), solution.Clocks(group));
        }

        if (solution.Subsets(0).Solvable[0] == 0)
        {
            return false;
        }

        solution.Groups = modes.Groups;
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            SubsetCoefficients(solution, 0, axis, solution.Coefficients(axis));
        }

        return true;
    }

    /// <summary>S_k of one entry of the solution's mode list.</summary>
    public void SubsetCoefficients(Solution solution, int entry, int axis, Span<double> coefficients)
    {
        (int group, int lane) = Math.DivRem(entry, Lanes.Count);
        solution.Subsets(group).Coefficients(sky, solution.Clocks(group), axis, _coefficients);
        ReadOnlySpan<double> all = Scalars(_coefficients);
        for (int i = 0; i < sky.Count; i++)
        {
            coefficients[i] = all[(i * Lanes.Count) + lane];
        }
    }

    /// <summary>The second half of <see cref="Build"/>: thresholds and levels. It holds for any unbiased S_0.</summary>
    public void Bound(Solution solution, ModeList modes, in Allocation allocation)
    {
        if (sky.HasOverbound)
        {
            Bound<PgoBound>(solution, modes, allocation, modes.Count, withLevels: true);
        }
        else
        {
            Bound<GaussianBound>(solution, modes, allocation, modes.Count, withLevels: true);
        }
    }

    /// <summary>Only the thresholds, set as if the solution had so many modes.</summary>
    public void SetThresholds(Solution solution, ModeList modes, in Allocation allocation, int modeCount)
    {
        if (sky.HasOverbound)
        {
            Bound<PgoBound>(solution, modes, allocation, modeCount, withLevels: false);
        }
        else
        {
            Bound<GaussianBound>(solution, modes, allocation, modeCount, withLevels: false);
        }
    }

    private void Bound<TBound>(Solution solution, ModeList modes, in Allocation allocation, int modeCount, bool withLevels)
        where TBound : struct, IErrorBound<TBound>
    {
        double perTest = allocation.FalseAlert / (budgets.FalseAlert * Math.Max(1, modeCount) * budgets.ContinuitySamples);
        var horizontalTest = TestProbability.Of(perTest * budgets.HorizontalFalseAlert / 4);
        var verticalTest = TestProbability.Of(perTest * budgets.VerticalFalseAlert / 2);
        Span<RiskTerms<TBound>> terms = MemoryMarshal.Cast<RiskTerms<PgoBound>, RiskTerms<TBound>>(_terms.AsSpan());
        int groups = modes.Groups;
        Lanes emt = default, singular = default;
        for (int group = 0; group < groups; group++)
        {
            ref SubsetGroup subsets = ref solution.Subsets(group);
            Lanes prior = modes.Priors(group) & subsets.Solvable;
            Lanes ceiling = budgets.CapByExposure ? Vector.MinNative(prior, modes.ExposurePriors(group) / budgets.IntegritySamples) : prior;
            singular += Vector.AndNot(modes.ExposurePriors(group), subsets.Solvable);

            // The fault-free entry and the padding remove nothing more, and have no test.
            Lanes tested = Vector.AndNot(subsets.Solvable, Vector.AsVectorDouble(Vector.Equals(subsets.Removed, new LaneMasks(modes.Excluded))));
            for (int axis = 0; axis < Solution.Axes; axis++)
            {
                Lanes bias = subsets.Coefficients(sky, solution.Clocks(group), axis, _coefficients);
                bias = group == 0 && solution.IsBlended && axis == Solution.UpAxis ? UseOwnRow(solution, bias) : bias;
                Lanes threshold = TBound.Threshold(
                    sky.Rows, _coefficients, solution.Coefficients(axis), axis == Solution.UpAxis ? verticalTest : horizontalTest);
                threshold = Vector.Max(threshold, All(SmallestThresholdMeters));
                solution.InverseThresholds(group)[axis] = (Lanes.One / threshold) & tested;
                threshold &= tested;
                emt = axis == Solution.UpAxis ? Vector.MaxNative(emt, threshold * modes.CountsForEmt(group)) : emt;
                if (withLevels)
                {
                    ref RiskTerms<TBound> term = ref terms[(axis * groups) + group];
                    (term.Prior, term.Ceiling, term.OffsetMeters) = (prior, ceiling, threshold + bias);
                    TBound.OfPosition(sky.Rows, _coefficients, out term.Error);
                }
            }
        }

        solution.EmtMeters = Largest(emt);
        solution.VerticalAccuracySigmaMeters = Math.Sqrt(solution.AccuracyCovariance(Solution.UpAxis, Solution.UpAxis));
        double share = ShareLeft(modes, modes.Unsolvable + Vector.Sum(singular), allocation) / budgets.IntegritySamples;
        solution.Levels = withLevels && share > 0 ? Levels(terms, modes, share) : null;
    }

    /// <summary>Entry 0 bounds the solution's own error, which for a blended solution is not the least-squares one.</summary>
    private Lanes UseOwnRow(Solution solution, Lanes bias)
    {
        ReadOnlySpan<double> own = solution.Coefficients(Solution.UpAxis);
        double ownBias = 0;
        for (int i = 0; i < own.Length; i++)
        {
            _coefficients[i] = _coefficients[i].WithElement(0, own[i]);
            ownBias += Math.Abs(own[i]) * sky.Rows[i].Bias;
        }

        return bias.WithElement(0, ownBias);
    }

    private ProtectionLevels? Levels<TBound>(Span<RiskTerms<TBound>> terms, ModeList modes, double share)
        where TBound : struct, IErrorBound<TBound>
    {
        int groups = modes.Groups;
        double horizontalBudget = share * budgets.HorizontalIntegrity / 2;
        return LevelSolver.Solve(terms[..groups], modes.Count + 1, horizontalBudget) is double east
            && LevelSolver.Solve(terms.Slice(groups, groups), modes.Count + 1, horizontalBudget) is double north
            && LevelSolver.Solve(terms.Slice(2 * groups, groups), modes.Count + 1, share * budgets.VerticalIntegrity) is double up
            ? new ProtectionLevels(Math.Ceiling(1000 * Math.Sqrt((east * east) + (north * north))) / 1000, up)
            : null;
    }
}
