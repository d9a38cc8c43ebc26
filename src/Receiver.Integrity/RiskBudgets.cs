namespace Receiver.Integrity;

/// <summary>The integrity and continuity risks that an operation allows, per exposure time.</summary>
public sealed record RiskBudgets
{
    /// <summary>Approach with vertical guidance to 200 feet.</summary>
    public static RiskBudgets Lpv200 { get; } = new()
    {
        VerticalIntegrity = 9.8e-8,
        HorizontalIntegrity = 2e-9,
        VerticalFalseAlert = 3.9e-6,
        HorizontalFalseAlert = 9e-8,
        NotMonitored = 6e-8,
        NoExclusion = 5e-6,
        IntegritySamples = 25,
        ContinuitySamples = 25,
        ExposureHours = 150.0 / 3600,
        CapByExposure = true,
        VerticalAccuracyLimitMeters = 1.87,
    };

    /// <summary>Horizontal guidance: RNP 0.1 and RNP 0.3.</summary>
    public static RiskBudgets Rnp { get; } = new()
    {
        VerticalIntegrity = 1e-9,
        HorizontalIntegrity = 9.9e-8,
        VerticalFalseAlert = 1e-9,
        HorizontalFalseAlert = 5e-7,
        NotMonitored = 9e-8,
        NoExclusion = 5e-7,
        IntegritySamples = 450,

        // The monitor tests every second. With the standard's 450, the conformance test counts several times the budgeted false alerts.
        ContinuitySamples = 3600,
        ExposureHours = 1,
    };

    /// <summary>The allowed probability of a vertical error beyond its level without an alert.</summary>
    public required double VerticalIntegrity { get; init; }

    /// <summary>The allowed probability of a horizontal error beyond its level without an alert.</summary>
    public required double HorizontalIntegrity { get; init; }

    /// <summary>The allowed probability that a vertical test fails without a fault.</summary>
    public required double VerticalFalseAlert { get; init; }

    /// <summary>The allowed probability that a horizontal test fails without a fault.</summary>
    public required double HorizontalFalseAlert { get; init; }

    /// <summary>The baseline algorithm adds fault modes until the rest is rarer than this. The tuned one leaves what gives the lowest levels.</summary>
    public required double NotMonitored { get; init; }

    /// <summary>The allowed probability that a fault is detected and its exclusion fails.</summary>
    public required double NoExclusion { get; init; }

    /// <summary>Only modes at least this likely count in the effective monitor threshold.</summary>
    public double EmtPrior { get; init; } = 1e-5;

    /// <summary>The effectively independent samples in one exposure, for integrity.</summary>
    public double IntegritySamples { get; init; } = 1;

    /// <summary>The effectively independent samples in one exposure, for continuity.</summary>
    public double ContinuitySamples { get; init; } = 1;

    /// <summary>The length of one exposure; zero for a single instant.</summary>
    public double ExposureHours { get; init; }

    /// <summary>Whether a mode's risk over all samples is capped at the probability that it occurs in the exposure.</summary>
    public bool CapByExposure { get; init; }

    /// <summary>The operation's limit on the vertical standard deviation, if any. Where least squares meets it, so does the tuned estimator.</summary>
    public double? VerticalAccuracyLimitMeters { get; init; }

    internal double Integrity => VerticalIntegrity + HorizontalIntegrity;

    internal double FalseAlert => VerticalFalseAlert + HorizontalFalseAlert;

    /// <summary>The slack keeps a product that equals the limit, such as P_sat = P_EMT, from falling to rounding.</summary>
    internal bool CountsForEmt(double probability) => probability >= EmtPrior * (1 - 1e-9);

    internal void Validate()
    {
        RequireRisk(VerticalIntegrity, nameof(VerticalIntegrity));
        RequireRisk(HorizontalIntegrity, nameof(HorizontalIntegrity));
        RequireRisk(VerticalFalseAlert, nameof(VerticalFalseAlert));
        RequireRisk(HorizontalFalseAlert, nameof(HorizontalFalseAlert));
        RequireRisk(NotMonitored, nameof(NotMonitored));
        RequireRisk(NoExclusion, nameof(NoExclusion));
        RequireRisk(EmtPrior, nameof(EmtPrior));
        Require(IntegritySamples is >= 1 and <= 1e9, nameof(IntegritySamples), "from 1 to 1e9");
        Require(ContinuitySamples is >= 1 and <= 1e9, nameof(ContinuitySamples), "from 1 to 1e9");
        Require(ExposureHours is >= 0 and <= 1e6, nameof(ExposureHours), "from 0 to 1e6");
        Require(VerticalAccuracyLimitMeters is null or > 0, nameof(VerticalAccuracyLimitMeters), "above 0");
    }

    private static void RequireRisk(double value, string name) => Require(value is >= 1e-30 and < 1, name, "from 1e-30 to below 1");

    private static void Require(bool holds, string name, string range)
    {
        if (!holds)
        {
            throw new ArgumentException($"{name} must be {range}.");
        }
    }
}
