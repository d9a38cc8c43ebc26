using System.Collections.Concurrent;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Models;

namespace Receiver.Hil.Mops;

/// <summary>The settings of the monitor that a conformance test covers, and what follows from them.</summary>
internal sealed record TestSubject(Operation Operation, string Constellations, Overbound Overbound, IntegrityAlgorithm Algorithm)
{
    /// <summary>A false alert in a million trials cannot be counted, so that check raises the budget to this.</summary>
    private const double CountableFalseAlert = 0.01002;

    /// <summary>An approach's continuity risk is stated for any 15 s, though its integrity risk is for the whole of it.</summary>
    private const int ApproachContinuitySeconds = 15;

    private static readonly ConcurrentDictionary<TestSubject, TestGeometry[]> Made = new();

    /// <summary>The user's model, if any.</summary>
    public MonitorModel? Model { get; init; }

    /// <summary>The user's support data, if any.</summary>
    public IntegritySupportData? SupportData { get; init; }

    /// <summary>Those of the model. Results that are merged have them, but not the model.</summary>
    public RiskBudgets? OwnBudgets { get; init; }

    public RiskBudgets Budgets => OwnBudgets ?? BuiltInModels.LimitsOf(Operation).Budgets;

    /// <summary>The monitor whose bounds and weights the skies have. It is in flight unless the model says otherwise.</summary>
    public MonitorOptions Options => new()
    {
        Operation = Operation,
        Model = Model,
        Constellations = Constellations,
        Algorithm = Algorithm,
        Environment = Model?.Environment ?? AntennaEnvironment.Airborne,
        Overbound = Overbound,
        SupportData = SupportData ?? Model?.SupportData ?? (Overbound == Overbound.Pgo
            ? IntegritySupportData.Measured
            : new(IsdBase.Standard, Constellations.ToDictionary(letter => letter, _ => new IsdValues { NominalBiasMeters = 0.75 }))),
        Forecast = false,
    };

    public RiskBudgets CountableFalseAlertBudgets => Budgets with
    {
        VerticalFalseAlert = CountableFalseAlert * Budgets.VerticalFalseAlert / Budgets.FalseAlert,
        HorizontalFalseAlert = CountableFalseAlert * Budgets.HorizontalFalseAlert / Budgets.FalseAlert,
    };

    public int ExposureSeconds => (int)Math.Round(Budgets.ExposureHours * 3600);

    /// <summary>The time that the budgets for a false alert and a failed exclusion are for.</summary>
    public int ContinuitySeconds => Operation == Operation.Lpv200 ? ApproachContinuitySeconds : ExposureSeconds;

    /// <summary>Nearly all of an operation's risk is on one axis, so only trials aimed that way test it at full strength.</summary>
    public bool AimsUp => Budgets.VerticalIntegrity > Budgets.HorizontalIntegrity;

    public TestGeometry[] Geometries => Made.GetOrAdd(this, TestGeometry.Make);
}
