using System.Numerics;
using System.Runtime.InteropServices;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// Multiple-hypothesis solution separation: the thresholds and the protection levels of any plan.
/// Under a fault, a subset that leaves it out has only its fault-free error. While that subset's test passes, the position
/// is within the threshold of it. So the position errs beyond a level only if the subset errs beyond the level less the
/// threshold, and those probabilities, each times its fault's prior, must add up to no more than the budget.
/// </summary>
internal sealed class IntegrityBound(Sky sky, RiskBudgets budgets, int maxModes)
{
    /// <summary>
    /// A separation that is identically zero, as for a constellation's only satellite, would compare rounding errors.
    /// This floor goes into the levels too, so it gives nothing away.
    /// </summary>
    private const double SmallestThresholdMeters = 1e-5;

    // Sized for the larger kind of bound; the Gaussian one uses the same memory.
    private readonly Separation<PgoBound>[] _separations = Buffer<Separation<PgoBound>>(Groups(maxModes + 1));
    private readonly RiskTerms<PgoBound>[] _terms = Buffer<RiskTerms<PgoBound>>(Groups(maxModes + 1));
    private readonly Lanes[] _passingRow = new Lanes[Sky.MaxSatellites];

    private enum Wanted
    {
        /// <summary>The tests that no level counts on are skipped, and no test's rows are kept.</summary>
        Levels,
        Tests,
    }

    /// <summary>Those of the plan that was built last.</summary>
    public Subsets Subsets { get; } = new(sky, maxModes);

    /// <summary>Fills the solution with the plan's estimator and tests, and with its levels if the budget allows any.</summary>
    public ProtectionLevels? Build(Solution solution, Plan plan, in Allocation allocation) => Build(solution, plan, allocation, Wanted.Tests);

    /// <summary>The same levels, sooner. The solution is then of no use for testing.</summary>
    public ProtectionLevels? LevelsOf(Solution scratch, Plan plan, in Allocation allocation) => Build(scratch, plan, allocation, Wanted.Levels);

    private ProtectionLevels? Build(Solution solution, Plan plan, in Allocation allocation, Wanted wanted)
    {
        (solution.Groups, solution.Levels, solution.EmtMeters) = (0, null, 0);
        if (!solution.Fit.Solve(plan.Modes.Excluded))
        {
            return null;
        }

        solution.Groups = wanted == Wanted.Tests ? plan.Modes.Groups : plan.Modes.GroupsAtRisk;
        Subsets.Solve(plan.Modes, solution.Groups);
        solution.Levels = sky.HasOverbound
            ? Bound<PgoBound>(solution, plan, allocation, wanted)
            : Bound<GaussianBound>(solution, plan, allocation, wanted);
        solution.VerticalAccuracySigmaMeters = Math.Sqrt(solution.AccuracyCovariance(Solution.UpAxis, Solution.UpAxis));
        return solution.Levels;
    }

    private ProtectionLevels? Bound<TBound>(Solution solution, Plan plan, in Allocation allocation, Wanted wanted)
        where TBound : struct, IErrorBound<TBound>
    {
        ModeList modes = plan.Modes;
        Span<Separation<TBound>> separations = MemoryMarshal.Cast<Separation<PgoBound>, Separation<TBound>>(_separations.AsSpan())[..solution.Groups];
        Span<RiskTerms<TBound>> terms = MemoryMarshal.Cast<RiskTerms<PgoBound>, RiskTerms<TBound>>(_terms.AsSpan())[..solution.Groups];
        double share = allocation.ShareLeft(budgets, modes.NotMonitored, modes.Abandoned + SetPriors(modes, terms));
        bool hasLevels = share > 0;
        double[] levels = solution.AxisLevelsMeters;
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            Span<double> estimator = solution.Estimator(axis);
            solution.Fit.Shift(axis, plan.Shift(axis), plan.Accuracy, estimator);
            Subsets.Rows.Start(axis, estimator);
            for (int group = 0; group < terms.Length; group++)
            {
                Span<Lanes> separationRow = wanted == Wanted.Tests ? solution.Separations(group, axis) : _passingRow;
                terms[group].OffsetMeters = Subsets.MakeRows(group, plan.Follow(group), separationRow);
                TBound.Of(sky.ThresholdErrors, separationRow, out separations[group].Error);
                if (hasLevels && group < modes.GroupsAtRisk)
                {
                    TBound.Of(sky.LevelErrors, Subsets.Rows.Subset, out terms[group].Error);
                }
            }

            AllotFalseAlerts(modes, plan.Shares(axis), allocation.FalseAlertOn(axis, budgets), separations);
            TBound.FindThresholds(separations);
            StoreThresholds(solution, modes, axis, separations, terms);
            levels[axis] = hasLevels ? LevelSolver.Solve(terms[..modes.GroupsAtRisk], modes.Count + 1, share * budgets.IntegrityPerSample(axis)) : 0;
            hasLevels &= double.IsFinite(levels[axis]);
        }

        double horizontal = Math.Ceiling(1000 * Math.Sqrt((levels[0] * levels[0]) + (levels[1] * levels[1]))) / 1000;
        return hasLevels ? new ProtectionLevels(horizontal, levels[Solution.UpAxis]) : null;
    }

    /// <returns>The exposure probability of the modes that have enough satellites, but in a singular geometry.</returns>
    private double SetPriors<TBound>(ModeList modes, Span<RiskTerms<TBound>> terms)
        where TBound : struct, IErrorBound<TBound>
    {
        Lanes singular = default;
        for (int group = 0; group < terms.Length; group++)
        {
            Lanes solvable = Subsets[group].Solvable;
            terms[group].SetPrior(modes.Priors(group) & solvable, modes.ExposurePriors(group), budgets);
            singular += Vector.AndNot(modes.ExposurePriors(group), solvable);
        }

        return Vector.Sum(singular);
    }

    /// <summary>Shares that add up to more than the whole are scaled down to it.</summary>
    private static void AllotFalseAlerts<TBound>(ModeList modes, ReadOnlySpan<double> shares, double falseAlert, Span<Separation<TBound>> separations)
        where TBound : struct, IErrorBound<TBound>
    {
        ReadOnlySpan<Lanes> groups = MemoryMarshal.Cast<double, Lanes>(shares);
        Lanes sum = default;
        foreach (Lanes group in groups)
        {
            sum += Vector.Abs(group);
        }

        double perShare = falseAlert / Math.Max(1, Vector.Sum(sum));
        for (int group = 0; group < separations.Length; group++)
        {
            // Any probability will do where there is no test, and this one is quickly solved.
            separations[group].Probability = new TestProbability(Vector.ConditionalSelect(modes.IsFault(group), groups[group] * perShare, All(falseAlert)));
        }
    }

    private void StoreThresholds<TBound>(
        Solution solution, ModeList modes, int axis, Span<Separation<TBound>> separations, Span<RiskTerms<TBound>> terms)
        where TBound : struct, IErrorBound<TBound>
    {
        Lanes emt = default;
        for (int group = 0; group < terms.Length; group++)
        {
            Lanes tested = Subsets[group].Solvable & modes.IsFault(group);
            Lanes threshold = Vector.Max(separations[group].ThresholdMeters, All(SmallestThresholdMeters));
            ref TestGroup tests = ref solution.Tests(group);
            (tests.Removed, tests.SafeChiSquare) = (modes.Removed(group), 0);
            tests.InverseThresholds[axis] = (Lanes.One / threshold) & tested;
            terms[group].OffsetMeters += threshold & tested;
            emt = Vector.MaxNative(emt, (threshold & tested) * modes.CountsForEmt(group));
        }

        if (axis == Solution.UpAxis)
        {
            solution.EmtMeters = Largest(emt);
        }
    }
}
