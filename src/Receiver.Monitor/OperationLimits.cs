using Receiver.Integrity;
using Receiver.Integrity.Planning;
using Receiver.Monitor.Models;

namespace Receiver.Monitor;

/// <summary>What an operation asks of a solution. A null limit does not apply.</summary>
internal sealed record OperationLimits(
    RiskBudgets Budgets, double HorizontalMeters, double? VerticalMeters = null, double? EmtMeters = null, double? AccuracySigmaMeters = null)
{
    /// <summary>Within this time of a failure, the user must be told.</summary>
    public double TimeToAlertSeconds { get; init; }

    public static OperationLimits Of(MonitorOptions options)
    {
        OperationLimits limits = (options.Model ?? MonitorModel.Empty).Change(BuiltInModels.LimitsOf(options.Operation));
        return limits with
        {
            Budgets = options.Base is null ? limits.Budgets : ShareOf(limits.Budgets, parts: options.Carrier ? 4 : 2),
            HorizontalMeters = options.HorizontalAlertLimitMeters ?? limits.HorizontalMeters,
            VerticalMeters = options.VerticalAlertLimitMeters ?? limits.VerticalMeters,

            // These two describe our estimator, and say nothing of the receiver's.
            EmtMeters = options.Position == PositionSource.Araim ? limits.EmtMeters : null,
            AccuracySigmaMeters = options.Position == PositionSource.Araim ? limits.AccuracySigmaMeters : null,
        };
    }

    /// <summary>The first alert limit that the levels fail; null if they meet both.</summary>
    public string? FirstExceeded(in ProtectionLevels levels) =>
        !(levels.HorizontalMeters <= HorizontalMeters) ? Unavailable.Hpl
        : VerticalMeters is { } vertical && !(levels.VerticalMeters <= vertical) ? Unavailable.Vpl
        : null;

    public OptimalEstimator? OptimalEstimatorOf(MonitorOptions options) =>
        options.OptimalEstimator && VerticalMeters is { } limit ? new(limit, AccuracySigmaMeters ?? limit) : null;

    /// <summary>The first limit that a protected solution fails; null if it meets them all.</summary>
    public string? FirstExceeded(in ProtectionLevels levels, in Verdict verdict) =>
        FirstExceeded(levels) is { } level ? level
        : EmtMeters is { } emt && !(verdict.EmtMeters <= emt) ? Unavailable.Emt
        : AccuracySigmaMeters is { } sigma && !(verdict.VerticalAccuracySigmaMeters <= sigma) ? Unavailable.Accuracy
        : null;

    /// <summary>With a base, two solutions can be in force within one exposure. Carriers add a third, and their proof.</summary>
    private static RiskBudgets ShareOf(RiskBudgets whole, int parts) => whole with
    {
        VerticalIntegrity = whole.VerticalIntegrity / parts,
        HorizontalIntegrity = whole.HorizontalIntegrity / parts,
        NotMonitored = whole.NotMonitored / parts,
    };
}

internal static class Levels
{
    public static ProtectionLevels Widened(this ProtectionLevels levels, ProtectionLevels margin) =>
        new(levels.HorizontalMeters + margin.HorizontalMeters, levels.VerticalMeters + margin.VerticalMeters);

    public static ProtectionLevels? Widened(this ProtectionLevels? levels, ProtectionLevels margin) => levels?.Widened(margin);
}
