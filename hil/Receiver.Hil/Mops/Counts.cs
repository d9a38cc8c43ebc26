using Receiver.Integrity.Numerics;

namespace Receiver.Hil.Mops;

/// <summary>What some trials found. Whole numbers only, so that shards add up exactly in any order.</summary>
internal sealed record Counts
{
    /// <summary>The chance that a compliant algorithm fails, and that one with twice the risk passes.</summary>
    public const double TestError = 0.01;

    public long Trials { get; set; }

    public long FaultedTrials { get; set; }

    public long TrialsWithExclusion { get; set; }

    public long TrialsWithAlert { get; set; }

    public long Failures { get; set; }

    /// <summary>Trials beside the main ones, aimed along the axis that has little of the risk: up for RNP, and else sideways.</summary>
    public long VerticalTrials { get; set; }

    public long VerticalFailures { get; set; }

    public long HorizontalTrials { get; set; }

    public long HorizontalFailures { get; set; }

    /// <summary>Counted each time that a different solution comes into force.</summary>
    public long LevelsChecked { get; set; }

    public long LevelsUnderLowerBound { get; set; }

    /// <summary>For an approach, each is a period of 15 s.</summary>
    public long FaultFreeHours { get; set; }

    public long FalseAlerts { get; set; }

    public long ExclusionTrials { get; set; }

    public long FailedExclusions { get; set; }

    /// <summary>The sum of those trials' budgets for a failed exclusion, in billionths.</summary>
    public long ExclusionBudgetBillionths { get; set; }

    /// <summary>The most events to accept where so many are expected (Blanch, A.1).</summary>
    public static long Allowed(double expected) => (long)Math.Ceiling(expected + (Normal.Quantile(TestError) * Math.Sqrt(expected)));

    public Counts Plus(Counts other) => new()
    {
        Trials = Trials + other.Trials,
        FaultedTrials = FaultedTrials + other.FaultedTrials,
        TrialsWithExclusion = TrialsWithExclusion + other.TrialsWithExclusion,
        TrialsWithAlert = TrialsWithAlert + other.TrialsWithAlert,
        Failures = Failures + other.Failures,
        VerticalTrials = VerticalTrials + other.VerticalTrials,
        VerticalFailures = VerticalFailures + other.VerticalFailures,
        HorizontalTrials = HorizontalTrials + other.HorizontalTrials,
        HorizontalFailures = HorizontalFailures + other.HorizontalFailures,
        LevelsChecked = LevelsChecked + other.LevelsChecked,
        LevelsUnderLowerBound = LevelsUnderLowerBound + other.LevelsUnderLowerBound,
        FaultFreeHours = FaultFreeHours + other.FaultFreeHours,
        FalseAlerts = FalseAlerts + other.FalseAlerts,
        ExclusionTrials = ExclusionTrials + other.ExclusionTrials,
        FailedExclusions = FailedExclusions + other.FailedExclusions,
        ExclusionBudgetBillionths = ExclusionBudgetBillionths + other.ExclusionBudgetBillionths,
    };
}
