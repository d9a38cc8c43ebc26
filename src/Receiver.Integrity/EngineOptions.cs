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

    /// <summary>
    /// For studies that test many vectors on one geometry. Candidates are kept once built, which allocates, and the test
    /// ratio only says on which side of 1 it lies. The verdicts are the same.
    /// </summary>
    public bool ManyVectors { get; init; }
}
