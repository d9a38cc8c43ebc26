using Receiver.Integrity.Modes;
using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity;

/// <summary>What the engine does after a failed test.</summary>
public enum FaultResponse
{
    /// <summary>Search for satellites to exclude. Half of the integrity budget is set aside for that.</summary>
    Exclude,

    /// <summary>Alert. The all-in-view solution has the whole budget, so its levels are a little lower.</summary>
    Alert,
}

/// <summary>How the engine chooses its subsets, thresholds and estimator. The levels of all rest on the same equation.</summary>
public enum IntegrityAlgorithm
{
    /// <summary>For the lowest levels: grouped faults, false alerts allotted by need, and up to a quarter more noise in the position.</summary>
    Tuned,

    /// <summary>As published: a subset for each likely fault, an even split of the false alerts, and least squares.</summary>
    Baseline,

    /// <summary>
    /// For levels about a third lower, from where each subset is measured to lie, with least squares. They change with the ranges,
    /// so a level under a limit does not promise to stay there.
    /// </summary>
    Region,
}

/// <summary>The settings of an engine, beyond its budgets.</summary>
internal sealed record EngineOptions
{
    public FaultResponse Response { get; init; }

    public IntegrityAlgorithm Algorithm { get; init; }

    public OptimalEstimator? OptimalEstimator { get; init; }

    /// <summary>For the baseline algorithm: modes to monitor in place of its own choice.</summary>
    public ThreatModel? ThreatModel { get; init; }

    /// <summary>
    /// For a receiver, whose geometries follow one another closely. Plans and forecasts stand while the sky barely changes,
    /// so a result depends on the geometries before it. The levels are still computed for each.
    /// </summary>
    public bool FollowsSky { get; init; }

    /// <summary>For studies that test many vectors on one geometry. It saves time and changes no result, but it allocates.</summary>
    public bool KeepsCandidates { get; init; }

    public Shape Shape => new(IsRegion: Algorithm == IntegrityAlgorithm.Region);

    public int MaxModes => Algorithm == IntegrityAlgorithm.Baseline ? BaselinePlanner.MaxModes : TunedPlanner.MaxModes;
}
