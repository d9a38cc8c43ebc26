using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Planning;

/// <summary>
/// Plans for the lowest levels: <see cref="Grouping"/> chooses the subsets, and <see cref="Descent"/> the estimator and the
/// false-alert shares, which a region leaves as they are. Most candidates inherit the plan, which makes a forecast affordable.
/// </summary>
internal sealed class TunedPlanner : IPlanner
{
    public const int MaxModes = 2048;

    /// <summary>That leaves room for a test of each event.</summary>
    private const int MaxClasses = MaxModes - Sky.MaxSatellites - Sky.MaxConstellations;

    /// <summary>A search builds candidates with at most so many tests times satellites in all.</summary>
    private const int MaxBuiltRows = 150_000, FewestBuilds = 4, MostBuilds = 48;

    /// <summary>A plan in force gives way only to one that lowers the product of the levels by this share.</summary>
    private const double WorthwhileGain = 0.005;

    /// <summary>Once the accuracy limit has held the estimator back, it goes on doing so until least squares is this far above it.</summary>
    private const double LimitHysteresis = 1.05;

    /// <summary>A candidate plans afresh if the inherited subsets that it cannot solve would take this much of its budget.</summary>
    private const double MostLostByInheriting = 0.1;

    /// <summary>Keeping exclusions possible may take this share of the budget that is left. That adds about 3 % to the levels.</summary>
    private const double MostForExclusions = 0.75;

    private readonly Sky _sky;
    private readonly RiskBudgets _budgets;
    private readonly OptimalEstimator? _optimal;
    private readonly Outlook _outlook;
    private readonly bool _followsSky;
    private readonly IntegrityBound _bound;
    private readonly Solution _scratch;
    private readonly FaultTree _tree;
    private readonly Grouping _grouping;
    private readonly Descent? _descent;
    private readonly Shape _shape;
    private readonly Plan _inherited = new(MaxModes);
    private readonly GroupedPlan _regrouped;
    private readonly int[] _heirs = LaneMath.Buffer<int>(MaxModes + 1);
    private GroupedPlan _inForce, _draft;
    private AccuracyAllowance _accuracy;
    private bool _hasRegrouped;

    public TunedPlanner(Sky sky, RiskBudgets budgets, EngineOptions options, IntegrityBound bound, Solution scratch)
    {
        (_sky, _budgets, _optimal, _bound, _scratch) = (sky, budgets, options.OptimalEstimator, bound, scratch);
        (_followsSky, _accuracy) = (options.FollowsSky, new AccuracyAllowance(budgets.VerticalAccuracyLimitMeters));
        _tree = new FaultTree(sky, budgets, MaxClasses);
        _grouping = new Grouping(sky, budgets, _tree, _shape = options.Shape);
        _outlook = options.Response == FaultResponse.Exclude ? Outlook.WithExclusion : Outlook.Present;
        (_inForce, _draft, _regrouped) = (NewPlan(), NewPlan(), NewPlan());
        _descent = _shape.IsRegion ? null : new Descent(sky, budgets, MaxModes);

        GroupedPlan NewPlan() => new(new Plan(MaxModes), new FaultLedger(sky, budgets, MaxClasses));
    }

    public Plan AllInView => _inForce.Plan;

    public bool ReachedLimit => _inForce.Faults.ReachedLimit && _inForce.Faults.Left >= _budgets.Integrity;

    public int BuildLimit => Math.Clamp(MaxBuiltRows / ((AllInView.Modes.Count + 1) * _sky.Count), FewestBuilds, MostBuilds);

    /// <summary>That leaves room for every pair with the satellite that fits worst, and for as many others.</summary>
    public int PairLimit => 2 * _sky.Count;

    /// <summary>No inherited test has a smaller share, and a candidate that plans afresh sets as much aside.</summary>
    public double WitnessShare => Descent.EvenPart / Math.Max(1, AllInView.Modes.Count);

    public void PlanAllInView(in Allocation allocation, SkyChange change)
    {
        ReviewAccuracyLimit();
        if (change == SkyChange.None)
        {
            return;
        }

        _hasRegrouped = false;
        Draft(allocation);
        if (change == SkyChange.New || IsDraftBetter(allocation))
        {
            (_inForce, _draft) = (_draft, _inForce);
        }
    }

    public Plan PlanCandidate(ulong excluded, in Allocation allocation)
    {
        double spendable = allocation.ShareLeft(_budgets, AllInView.Modes.NotMonitored, 0) * _budgets.Integrity;
        Inherit(excluded);
        bool inheritsWell = SatelliteSet.Count(excluded) <= 2 && _inherited.Modes.Abandoned <= MostLostByInheriting * spendable;
        if (inheritsWell || Intolerable(excluded) >= spendable)
        {
            return _inherited;
        }

        if (!_hasRegrouped || _regrouped.Plan.Modes.Excluded != excluded)
        {
            Regroup(excluded, allocation, spendable);
        }

        return _regrouped.Plan;
    }

    public double Intolerable(ulong excluded) => _inForce.Faults.Intolerable(excluded);

    private void Draft(in Allocation allocation)
    {
        _tree.Plant();
        (Plan plan, FaultLedger faults) = _draft;
        faults.Take(_tree, _grouping.Choose(0, allocation, _budgets.Integrity, _outlook));
        if (_outlook == Outlook.WithExclusion)
        {
            KeepExclusionsPossible(faults);
        }

        faults.List(plan.Modes, 0, _shape.IsRegion);
        Refine(plan, allocation, falseAlertPart: 1);
    }

    /// <summary>
    /// A candidate's small share cannot bear what it finds intolerable, but the whole budget may, if every solution leaves it.
    /// So leave that too, for as many candidates as it allows: satellites first, then constellations, then pairs.
    /// </summary>
    private void KeepExclusionsPossible(FaultLedger faults)
    {
        double mostLeft = faults.Left + (MostForExclusions * (_budgets.Integrity - faults.Left));
        ulong needed = 0;
        foreach (ref readonly FaultClass each in faults.Classes)
        {
            needed |= _sky.Redundancy(each.Removed) < 2 ? _sky.All & ~each.Removed : 0;
        }

        foreach (int i in new SatelliteSet(needed))
        {
            MakeRoomFor(1UL << i);
        }

        foreach (ulong members in _sky.Members)
        {
            MakeRoomFor(members);
        }

        foreach (int first in new SatelliteSet(needed))
        {
            foreach (int second in new SatelliteSet(needed & ((1UL << first) - 1)))
            {
                MakeRoomFor((1UL << first) | (1UL << second));
            }
        }

        void MakeRoomFor(ulong candidate)
        {
            double left = faults.Left + faults.Intolerable(candidate);
            if (left != faults.Left && left <= mostLeft)
            {
                faults.LeaveIntolerable(candidate);
            }
        }
    }

    /// <summary>A rise in one level counts twice, so that two plans with opposite merits do not take turns.</summary>
    private bool IsDraftBetter(in Allocation allocation)
    {
        if (_bound.Build(_scratch, _inForce.Plan, allocation, Wanted.Levels) is not { } present)
        {
            return true;
        }

        if (_bound.Build(_scratch, _draft.Plan, allocation, Wanted.Levels) is not { } drafted)
        {
            return false;
        }

        double horizontal = Math.Log(drafted.HorizontalMeters / present.HorizontalMeters);
        double vertical = Math.Log(drafted.VerticalMeters / present.VerticalMeters);
        return horizontal + vertical + Math.Max(0, Math.Max(horizontal, vertical)) < -WorthwhileGain;
    }

    /// <summary>Noise that flickers about the limit would otherwise switch the estimator's shift on and off, and the level with it.</summary>
    private void ReviewAccuracyLimit()
    {
        if (!_followsSky || _shape.IsRegion || _accuracy.VerticalLimitMeters is not { } limit || !_scratch.Fit.Solve(0))
        {
            return;
        }

        ReadOnlySpan<double> leastSquares = _scratch.Fit.Row(Solution.UpAxis);
        bool isHeldBack = Math.Sqrt(_sky.AccuracyCovariance(leastSquares, leastSquares)) <= limit * _accuracy.LimitReach;
        _accuracy = _accuracy with { LimitReach = isHeldBack ? LimitHysteresis : 1 };
        _inForce.Plan.Accuracy = _inForce.Plan.Accuracy with { LimitReach = _accuracy.LimitReach };
    }

    /// <summary>Plans a candidate afresh, for the faults that all-in-view monitors. It sets aside what the witnesses of a search may spend.</summary>
    private void Regroup(ulong excluded, in Allocation allocation, double spendable)
    {
        _tree.Plant(_inForce.Faults.Classes);
        (Plan plan, FaultLedger faults) = _regrouped;
        faults.Take(_tree, _grouping.Choose(excluded, allocation, spendable, Outlook.Present), _inForce.Faults);
        faults.List(plan.Modes, excluded, _shape.IsRegion);
        Refine(plan, allocation, falseAlertPart: 1 - Descent.EvenPart);
        _hasRegrouped = true;
    }

    private void Refine(Plan plan, in Allocation allocation, double falseAlertPart)
    {
        plan.Reset();
        plan.GiveEach(falseAlertPart / Math.Max(1, plan.Modes.Count));
        if (_descent is null)
        {
            return;
        }

        plan.SubsetsFollow = true;
        plan.Accuracy = _accuracy;
        _descent.Improve(plan, allocation);
        if (_optimal is { } optimal && _bound.Build(_scratch, plan, allocation, Wanted.Levels) is not null && optimal.IsWanted(_scratch))
        {
            plan.Accuracy = plan.Accuracy with { VerticalGrantMeters = optimal.AccuracySigmaMeters };
            _descent.Improve(plan, allocation, Solution.UpAxis);
        }
    }

    /// <summary>The all-in-view plan with the candidate removed from every subset. Modes that become one add up their shares.</summary>
    private void Inherit(ulong excluded)
    {
        _inherited.Modes.Derive(AllInView.Modes, excluded, _sky, _heirs);
        _inherited.TakeEstimatorOf(AllInView);
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            Span<double> shares = _inherited.Shares(axis), original = AllInView.Shares(axis);
            shares.Clear();
            for (int entry = 1; entry <= AllInView.Modes.Count; entry++)
            {
                shares[_heirs[entry]] += original[entry];
            }

            shares[0] = 0;
        }
    }

    private sealed record GroupedPlan(Plan Plan, FaultLedger Faults);
}
