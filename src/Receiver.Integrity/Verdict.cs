namespace Receiver.Integrity;

/// <summary>The outcome of testing one set of ranges.</summary>
public enum VerdictStatus
{
    /// <summary>The geometry gives no position.</summary>
    NoSolution,

    /// <summary>No test fails, but the risk budget cannot be met, so there are no levels.</summary>
    Unmonitored,

    /// <summary>A fault was detected and could not be excluded.</summary>
    Alert,

    /// <summary>The levels are valid after an exclusion.</summary>
    Excluded,

    /// <summary>All tests pass and the levels are valid.</summary>
    Ok,
}

/// <summary>Bounds on the horizontal and the vertical error of a position.</summary>
public readonly record struct ProtectionLevels(double HorizontalMeters, double VerticalMeters);

/// <summary>A displacement in the local frame.</summary>
public readonly record struct LocalOffset(double EastMeters, double NorthMeters, double UpMeters)
{
    internal double LengthMeters => Math.Sqrt((EastMeters * EastMeters) + (NorthMeters * NorthMeters) + (UpMeters * UpMeters));
}

/// <summary>What the engine concludes from one set of ranges.</summary>
public readonly record struct Verdict
{
    /// <summary>The outcome.</summary>
    public VerdictStatus Status { get; internal init; }

    /// <summary>Bit i is set if satellite i is excluded from the solution in force.</summary>
    public ulong Excluded { get; internal init; }

    /// <summary>The solution in force, relative to the point from which the residuals were predicted.</summary>
    public LocalOffset Offset { get; internal init; }

    /// <summary>Null unless the status is Ok or Excluded.</summary>
    public ProtectionLevels? Levels { get; internal init; }

    /// <summary>The effective monitor threshold of the solution in force.</summary>
    public double EmtMeters { get; internal init; }

    /// <summary>Its vertical standard deviation under the accuracy model.</summary>
    public double VerticalAccuracySigmaMeters { get; internal init; }

    /// <summary>The largest all-in-view statistic over its threshold; above 1 is a detection.</summary>
    public double TestRatio { get; internal init; }

    /// <summary>Where the truth lies, about <see cref="Offset"/>. It is valid where there are <see cref="Levels"/>.</summary>
    internal Slabs Slabs { get; init; }

    /// <inheritdoc cref="Solutions.Solution.Followed"/>
    internal ulong Followed { get; init; }
}
