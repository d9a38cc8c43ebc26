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

/// <summary>The settings of an engine, beyond its budgets.</summary>
internal sealed record EngineOptions
{
    public FaultResponse Response { get; init; }

    public OptimalEstimator? OptimalEstimator { get; init; }

    /// <summary>Keeps every candidate that was built until the geometry changes. It allocates; it is for studies that test many vectors.</summary>
    public bool KeepCandidates { get; init; }
}
