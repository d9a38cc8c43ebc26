using Receiver.Integrity.Modes;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Planning;

/// <summary>The published algorithm: a subset for each likely fault, the same false-alert share for each, and least squares.</summary>
internal sealed class BaselinePlanner(Sky sky, RiskBudgets budgets, EngineOptions options, IntegrityBound bound, Solution scratch) : IPlanner
{
    /// <summary>Modes past this are counted as unmonitored risk.</summary>
    public const int MaxModes = 8192;

    private const int MaxBuiltModes = 12_288, FewestBuilds = 4;

    private readonly ModeSelector _selector = new(budgets);
    private readonly Plan _candidate = new(MaxModes);
    private long _selectedThreats = -1;

    public Plan AllInView { get; } = new(MaxModes);

    public bool ReachedLimit => _selector.ReachedLimit;

    public int BuildLimit => Math.Max(FewestBuilds, MaxBuiltModes / (AllInView.Modes.Count + 1));

    public int PairLimit => int.MaxValue;

    /// <summary>A candidate has at most as many modes, so its own share for each is no smaller.</summary>
    public double WitnessShare => 1.0 / Math.Max(1, AllInView.Modes.Count);

    public void PlanAllInView(in Allocation allocation, SkyChange change)
    {
        if (options.ThreatModel is { } given)
        {
            given.CopyTo(AllInView.Modes);
        }
        else if (_selectedThreats != sky.ThreatVersion)
        {
            _selector.Select(sky, AllInView.Modes);
            _selectedThreats = sky.ThreatVersion;
        }

        Finish(AllInView, allocation);
    }

    public Plan PlanCandidate(ulong excluded, in Allocation allocation)
    {
        _candidate.Modes.Derive(AllInView.Modes, excluded, sky);
        return Finish(_candidate, allocation);
    }

    public double Intolerable(ulong excluded)
    {
        double unsolvable = 0;
        for (int entry = 1; entry <= AllInView.Modes.Count; entry++)
        {
            FaultMode mode = AllInView.Modes[entry];
            unsolvable += sky.Redundancy(mode.Removed | excluded) < 0 ? mode.ExposurePrior : 0;
        }

        return unsolvable;
    }

    private Plan Finish(Plan plan, in Allocation allocation)
    {
        plan.Reset();
        if (options.OptimalEstimator is { } optimal && bound.Build(scratch, plan, allocation) is not null && optimal.IsWanted(scratch))
        {
            ShiftTowardWeakestSubset(plan, allocation, optimal);
        }

        return plan;
    }

    /// <summary>Zhai 2018, 2.4.5. The shift is kept only if it helps.</summary>
    private void ShiftTowardWeakestSubset(Plan plan, in Allocation allocation, in OptimalEstimator optimal)
    {
        (double Variance, int Group, int Lane) weakest = default;
        for (int entry = 1; entry <= plan.Modes.Count; entry++)
        {
            (int group, int lane) = Math.DivRem(entry, Lanes.Count);
            double variance = bound.Subsets[group].Variances.Up[lane];
            if (variance > weakest.Variance)
            {
                weakest = (variance, group, lane);
            }
        }

        Span<double> shift = plan.Shift(Solution.UpAxis);
        for (int i = 0; i < sky.Count; i++)
        {
            shift[i] = -scratch.Separations(weakest.Group, Solution.UpAxis)[i][weakest.Lane];
        }

        double before = scratch.Levels!.Value.VerticalMeters;
        plan.Accuracy = new AccuracyAllowance(optimal.AccuracySigmaMeters, optimal.AccuracySigmaMeters);
        if (!(bound.Build(scratch, plan, allocation)?.VerticalMeters < before))
        {
            shift.Clear();
        }
    }
}
