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

    // Sized for the larger kind of bound; the Gaussian one uses the same memory.
    private readonly Separation<PgoBound>[] _separations = Buffer<Separation<PgoBound>>(Groups(maxModes + 1));
    private readonly RiskTerms<PgoBound>[] _terms = Buffer<RiskTerms<PgoBound>>(Groups(maxModes + 1));
    private readonly Lanes[] _coefficients = new Lanes[Sky.MaxSatellites];
    private (double Asked, TestProbability Test) _lastHorizontalTest, _lastVerticalTest;

    /// <summary>The integrity risk that is left for the level equations, as a share of the whole budget.</summary>
    public double ShareLeft(ModeList modes, double unsolvable, in Allocation allocation) =>
        ((allocation.IntegrityShare * (budgets.Integrity - modes.NotMonitored)) - unsolvable) / budgets.Integrity;

    /// <summary>The right side of one axis's level equation.</summary>
    public double LevelBudget(int axis, double share) =>
        share * (axis == Solution.UpAxis ? budgets.VerticalIntegrity : budgets.HorizontalIntegrity / 2) / budgets.IntegritySamples;

    /// <summary>The false-alert budget is shared by all modes and samples, by the two signs, and by east and north.</summary>
    public TestProbability TestProbabilityOf(int axis, int modeCount, in Allocation allocation)
    {
        double onAxis = axis == Solution.UpAxis ? budgets.VerticalFalseAlert / 2 : budgets.HorizontalFalseAlert / 4;
        double probability = allocation.FalseAlert * onAxis / (budgets.FalseAlert * Math.Max(1, modeCount) * budgets.ContinuitySamples);
        ref (double Asked, TestProbability Test) last = ref axis == Solution.UpAxis ? ref _lastVerticalTest : ref _lastHorizontalTest;
        last = last.Asked == probability ? last : (probability, TestProbability.Of(probability));
        return last.Test;
    }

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
            Bound<PgoBound>(solution, modes, allocation, modes.TestCount, withLevels: true);
        }
        else
        {
            Bound<GaussianBound>(solution, modes, allocation, modes.TestCount, withLevels: true);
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
        Span<Separation<TBound>> separations = MemoryMarshal.Cast<Separation<PgoBound>, Separation<TBound>>(_separations.AsSpan())[..modes.Groups];
        Span<RiskTerms<TBound>> terms = MemoryMarshal.Cast<RiskTerms<PgoBound>, RiskTerms<TBound>>(_terms.AsSpan())[..modes.Groups];
        double share = withLevels ? ShareLeft(modes, modes.Unsolvable + SetPriors(solution, modes, terms), allocation) : 0;
        Span<double> levels = stackalloc double[Solution.Axes];
        bool hasLevels = share > 0;
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            for (int group = 0; group < separations.Length; group++)
            {
                Lanes bias = solution.Subsets(group).Coefficients(sky, solution.Clocks(group), axis, _coefficients);
                terms[group].OffsetMeters = group == 0 && solution.IsBlended && axis == Solution.UpAxis ? UseOwnRow(solution, bias) : bias;
                TBound.OfSeparation(sky.Rows, _coefficients, solution.Coefficients(axis), out separations[group].Error);
                if (hasLevels)
                {
                    TBound.OfPosition(sky.Rows, _coefficients, out terms[group].Error);
                }
            }

            TBound.FindThresholds(separations, TestProbabilityOf(axis, modeCount, allocation));
            StoreThresholds(solution, modes, axis, separations, terms);
            levels[axis] = hasLevels ? LevelSolver.Solve(terms, modeCount + 1, LevelBudget(axis, share)) : 0;
            hasLevels &= double.IsFinite(levels[axis]);
        }

        solution.VerticalAccuracySigmaMeters = Math.Sqrt(solution.AccuracyCovariance(Solution.UpAxis, Solution.UpAxis));
        double horizontal = Math.Ceiling(1000 * Math.Sqrt((levels[0] * levels[0]) + (levels[1] * levels[1]))) / 1000;
        solution.Levels = hasLevels ? new ProtectionLevels(horizontal, levels[Solution.UpAxis]) : null;
    }

    /// <returns>The exposure probability of the modes that have enough satellites, but in a singular geometry.</returns>
    private double SetPriors<TBound>(Solution solution, ModeList modes, Span<RiskTerms<TBound>> terms)
        where TBound : struct, IErrorBound<TBound>
    {
        Lanes singular = default, perSample = All(1 / budgets.IntegritySamples);
        for (int group = 0; group < terms.Length; group++)
        {
            Lanes solvable = solution.Subsets(group).Solvable, prior = terms[group].Prior = modes.Priors(group) & solvable;
            terms[group].Ceiling = budgets.CapByExposure ? Vector.MinNative(prior, modes.ExposurePriors(group) * perSample) : prior;
            singular += Vector.AndNot(modes.ExposurePriors(group), solvable);
        }

        return Vector.Sum(singular);
    }

    private static void StoreThresholds<TBound>(
        Solution solution, ModeList modes, int axis, Span<Separation<TBound>> separations, Span<RiskTerms<TBound>> terms)
        where TBound : struct, IErrorBound<TBound>
    {
        Lanes emt = default;
        for (int group = 0; group < terms.Length; group++)
        {
            // The fault-free entry and the padding remove nothing more, and have no test.
            Lanes untested = Vector.AsVectorDouble(Vector.Equals(modes.Removed(group), new LaneMasks(modes.Excluded)));
            Lanes tested = Vector.AndNot(solution.Subsets(group).Solvable, untested);
            Lanes threshold = Vector.Max(separations[group].ThresholdMeters, All(SmallestThresholdMeters));
            solution.InverseThresholds(group)[axis] = (Lanes.One / threshold) & tested;
            terms[group].OffsetMeters += threshold & tested;
            emt = Vector.MaxNative(emt, (threshold & tested) * modes.CountsForEmt(group));
        }

        solution.EmtMeters = axis == Solution.UpAxis ? Largest(emt) : solution.EmtMeters;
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
}
