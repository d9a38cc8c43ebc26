using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>Builds the solutions of exclusion candidates on demand.</summary>
internal sealed class CandidateSolutions(Sky sky, IPlanner planner, IntegrityBound bound, Candidates candidates, RiskBudgets budgets, EngineOptions options)
{
    private readonly Solution _latest = new(sky, options.Shape, options.MaxModes);
    private readonly Dictionary<ulong, Solution>? _kept = options.KeepsCandidates ? [] : null;
    private bool _hasLatest;

    /// <summary>Drops what was built for the previous geometry.</summary>
    public void Forget()
    {
        _hasLatest = false;
        _kept?.Clear();
    }

    public Allocation AllocationOf(ulong candidate) => candidates.AllocationOf(candidate, budgets)!.Value;

    /// <summary>Valid until the next call, unless candidates are kept.</summary>
    public Solution Get(ulong excluded)
    {
        if (_kept is not null)
        {
            return _kept.TryGetValue(excluded, out Solution? kept) ? kept : _kept[excluded] = BuildToKeep(excluded);
        }

        if (!_hasLatest || _latest.Excluded != excluded)
        {
            Allocation allocation = AllocationOf(excluded);
            bound.Build(_latest, planner.PlanCandidate(excluded, allocation), allocation);
            _hasLatest = true;
        }

        return _latest;
    }

    /// <summary>False if the faults that this exclusion leaves without a subset use up its whole budget. Much cheaper than building it.</summary>
    public bool MayHaveLevels(ulong excluded) =>
        AllocationOf(excluded).ShareLeft(budgets, planner.AllInView.Modes.NotMonitored, planner.Intolerable(excluded)) > 0;

    private Solution BuildToKeep(ulong excluded)
    {
        Allocation allocation = AllocationOf(excluded);
        Plan plan = planner.PlanCandidate(excluded, allocation);
        var solution = new Solution(sky, options.Shape, plan.Modes.Count, sky.Count);
        bound.Build(solution, plan, allocation);
        return solution;
    }
}
