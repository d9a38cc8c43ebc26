using Receiver.Integrity;

namespace Receiver.Ground.Predict;

/// <summary>What a geometry offers before any fault. A level that does not exist is infinite; one that was not asked for is NaN.</summary>
internal readonly record struct PredictedLevels(double HplMeters, double VplMeters, double EmtMeters, double AccuracySigmaMeters)
{
    public static PredictedLevels None => new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    public int Satellites { get; init; }
}

/// <summary>One way to bound a geometry's errors. An instance serves one thread.</summary>
internal interface ILevelMethod
{
    PredictedLevels Compute(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations);
}

internal enum Method
{
    /// <summary>Solution separation that alerts at any fault.</summary>
    Detection,

    /// <summary>The scheme of "araim run", before any fault.</summary>
    Exclusion,

    /// <summary>The same scheme after the worst exclusion of one satellite.</summary>
    AfterExclusion,

    /// <summary>Solution separation with one level for all exclusion options.</summary>
    Joint,

    /// <summary>Chi-squared detection and exclusion with one level for all options.</summary>
    ChiSquared,
}

/// <summary>How the continuity budget is shared with unscheduled satellite outages (Zhai 2018, 3.5).</summary>
internal enum OutageAllocation
{
    None,
    Equal,
    Unequal,
}

/// <summary>A method and all that it needs beside the geometry.</summary>
internal sealed record MethodSettings(Method Method, RiskBudgets Budgets)
{
    /// <summary>For the engine's own methods. The publications all use the baseline.</summary>
    public IntegrityAlgorithm Algorithm { get; init; } = IntegrityAlgorithm.Baseline;

    /// <summary>For the engine's own methods.</summary>
    public Integrity.Planning.OptimalEstimator? OptimalEstimator { get; init; }

    public OutageAllocation Outages { get; init; }

    /// <summary>Whether two satellites may be out at once. Then rarer outages count as risk; otherwise they are left out of the study.</summary>
    public bool MultipleOutages { get; init; }

    /// <summary>The GPS performance standard's commitment, per satellite.</summary>
    public double OutageProbability { get; init; } = 2e-4;

    /// <summary>Counts both tails of the error under a fault, as Joerger's equation 36 does. One is enough, and is the default.</summary>
    public bool TwoSided { get; init; }

    public bool VerticalOnly { get; init; }

    /// <summary>Whether it is the vertical level that the weights of heavy-tailed ranges should lower, or the horizontal.</summary>
    public bool VerticalMatters { get; init; } = true;

    public ILevelMethod Create(bool heavyTails)
    {
        IntegrityAlgorithm algorithm = Method is Method.Joint or Method.ChiSquared ? IntegrityAlgorithm.Baseline : Algorithm;
        return heavyTails ? new BestWeights(CreatePlain(heavyTails), algorithm, VerticalMatters) : CreatePlain(heavyTails);
    }

    private ILevelMethod CreatePlain(bool heavyTails) => Method switch
    {
        Method.ChiSquared => new AllOptionsMethod(this, new ChiSquaredRisk(this)),
        Method.Joint when heavyTails => new AllOptionsMethod(this, new SeparationRisk<Integrity.Bounds.PgoBound>(this)),
        Method.Joint => new AllOptionsMethod(this, new SeparationRisk<Integrity.Bounds.GaussianBound>(this)),
        _ => new EngineMethod(this),
    };
}
