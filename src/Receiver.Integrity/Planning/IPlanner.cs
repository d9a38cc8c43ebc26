using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Planning;

/// <summary>How a sky differs from the one that was last planned for.</summary>
internal enum SkyChange
{
    /// <summary>Too little to matter.</summary>
    None,

    /// <summary>It has the same threats, so the old plan is still valid, but a better one may exist.</summary>
    Moved,

    /// <summary>Nothing carries over.</summary>
    New,
}

/// <summary>
/// Chooses the plans of the all-in-view solution and of the exclusion candidates. It sees the geometry and the bounds,
/// and never a residual: a choice that depended on the errors would void the levels.
/// </summary>
internal interface IPlanner
{
    /// <summary>The plan that <see cref="PlanAllInView"/> chose.</summary>
    Plan AllInView { get; }

    /// <summary>Whether that plan stopped at a size limit before it had met the budget.</summary>
    bool ReachedLimit { get; }

    /// <summary>How many candidates one search may build in full. It bounds the time of an epoch.</summary>
    int BuildLimit { get; }

    /// <summary>How many pairs of satellites a search considers, best fit first.</summary>
    int PairLimit { get; }

    /// <summary>A share of a candidate's false alerts that a search may spend on each all-in-view mode, to refute the candidate.</summary>
    double WitnessShare { get; }

    void PlanAllInView(in Allocation allocation, SkyChange change);

    /// <summary>Valid until the next call.</summary>
    Plan PlanCandidate(ulong excluded, in Allocation allocation);

    /// <summary>The exposure probability of the monitored faults that no plan of a candidate can monitor. Much cheaper than planning.</summary>
    double Intolerable(ulong excluded);
}
