using Receiver.Integrity.Modes;
using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// The few modes whose tests failed most recently. A wrong candidate nearly always fails one of them again, and that
/// costs a handful of subsets to find out instead of all of them. Their thresholds are never below the candidate's own,
/// or else are paid for from its false alerts, so they refute the right candidate no more often than its budget allows.
/// </summary>
internal sealed class Witnesses(Sky sky, IPlanner planner, IntegrityBound bound, Shape shape)
{
    private const int Capacity = 7;

    /// <summary>Thresholds from the table are found to within a small slack, so they do not quite grow as the share falls.</summary>
    private const double SureRatio = 1.03;

    private readonly ulong[] _removed = new ulong[Capacity];
    private readonly Plan _plan = new(Capacity);
    private readonly Solution _solution = new(sky, shape, Capacity);
    private int _added;

    public void Clear() => _added = 0;

    /// <summary>Remembers the all-in-view mode that lies behind a solution's worst test.</summary>
    public void AddWorstOf(Solution failed, Residuals residuals)
    {
        ulong removed = failed.WorstMode(residuals);
        ModeList modes = planner.AllInView.Modes;
        for (int entry = 1; entry <= modes.Count; entry++)
        {
            if ((modes[entry].Removed | failed.Excluded) == removed)
            {
                _removed[_added++ % Capacity] = modes[entry].Removed;
                return;
            }
        }
    }

    public bool Refute(ulong candidate, in Allocation allocation, Residuals residuals)
    {
        _plan.Modes.Start(candidate, Capacity);
        foreach (ulong removed in _removed.AsSpan(0, Math.Min(_added, Capacity)))
        {
            if (sky.IsSolvable(removed | candidate))
            {
                _plan.Modes.AddTest(removed | candidate);
            }
        }

        _plan.Modes.Seal();
        _plan.GiveEach(planner.WitnessShare);
        if (planner.AllInView.SubsetsFollow)
        {
            _plan.TakeEstimatorOf(planner.AllInView);
        }

        // With no share of the integrity risk, no levels are computed.
        bound.Build(_solution, _plan, allocation with { IntegrityShare = 0 });
        return !_solution.Exists || _solution.Measure(residuals).Ratio > SureRatio;
    }
}
