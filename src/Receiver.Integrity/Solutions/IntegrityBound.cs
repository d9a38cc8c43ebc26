using System.Numerics;
using Receiver.Integrity.Bounds;
using Receiver.Integrity.Modes;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>How much of a solution is wanted.</summary>
internal enum Wanted
{
    /// <summary>The tests that no level counts on are skipped, and the solution is of no use for testing.</summary>
    Levels,
    Tests,
}

/// <summary>
/// Turns any plan into a solution with thresholds and levels. It solves the subsets, finds what is left of the integrity budget,
/// and hands both to the <see cref="LevelEquation{TBound}"/> for the sky's kind of error.
/// </summary>
internal sealed class IntegrityBound
{
    private readonly Sky _sky;
    private readonly RiskBudgets _budgets;
    private readonly LevelEquation<GaussianBound> _gaussian;
    private readonly LevelEquation<PgoBound> _heavyTailed;

    public IntegrityBound(Sky sky, RiskBudgets budgets, EngineOptions options)
    {
        (_sky, _budgets, Subsets) = (sky, budgets, new Subsets(sky, options.MaxModes));
        _gaussian = new LevelEquation<GaussianBound>(sky, budgets, options, Subsets);
        _heavyTailed = new LevelEquation<PgoBound>(sky, budgets, options, Subsets);
    }

    /// <summary>Those of the plan that was built last.</summary>
    public Subsets Subsets { get; }

    /// <summary>Counts the times that the sky has changed by more than a little. Thresholds may be kept while it stands.</summary>
    public long SkyChanges { get; set; }

    /// <summary>Fills the solution with the plan's estimator and tests, and with its levels if the budget allows any.</summary>
    public ProtectionLevels? Build(Solution solution, Plan plan, in Allocation allocation, Wanted wanted = Wanted.Tests)
    {
        ModeList modes = plan.Modes;
        bool stands = wanted == Wanted.Tests && solution.SkyChanges == SkyChanges && solution.HasTestsOf(modes);
        solution.Clear(wanted == Wanted.Tests ? SkyChanges : null);
        if (!solution.Fit.Solve(modes.Excluded))
        {
            return null;
        }

        solution.Groups = wanted == Wanted.Tests ? modes.Groups : modes.GroupsForLevels;
        solution.SetEstimator(plan);
        Subsets.Solve(modes, solution.Groups);
        double share = allocation.ShareLeft(_budgets, modes.NotMonitored, modes.Abandoned + Singular(modes, solution.Groups));
        var problem = new Problem(solution, plan, allocation, share, wanted, stands);
        if (_sky.HasOverbound ? _heavyTailed.Solve(problem) : _gaussian.Solve(problem))
        {
            solution.Levels = solution.Unseparated.LevelsFrom(default);
        }

        return solution.Levels;
    }

    /// <summary>The exposure probability of the modes that have enough satellites, but in a geometry that gives no position.</summary>
    private double Singular(ModeList modes, int groups)
    {
        Lanes sum = default;
        for (int group = 0; group < groups; group++)
        {
            sum += modes.ExposurePriors(group).Unless(Subsets[group].Solvable);
        }

        return Vector.Sum(sum);
    }
}

/// <summary>One solution whose subsets are solved, on its way to thresholds and levels.</summary>
/// <param name="Solution">What is to be filled.</param>
/// <param name="Plan">Its modes and false-alert shares.</param>
/// <param name="Allocation">Its part of the budgets.</param>
/// <param name="RiskShare">What is left of the whole integrity budget for its levels. There are none unless it is positive.</param>
/// <param name="Wanted">How much is wanted.</param>
/// <param name="Stands">The solution still holds the thresholds of these modes, from a sky that was nearly the same.</param>
internal readonly record struct Problem(Solution Solution, Plan Plan, Allocation Allocation, double RiskShare, Wanted Wanted, bool Stands);
