using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Gnss;
using Receiver.Integrity;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Continuity;

/// <summary>"araim-ground continuity": whether exclusion is needed, and what correlation in time does to both risks.</summary>
internal sealed class ContinuityCommand : Command
{
    /// <summary>The thesis names no place for its analysis, and the result hardly depends on one. This is Chicago, where it was written.</summary>
    private static readonly Geodetic Place = Geodetic.FromDegrees(41.84, -87.63, 180);

    private readonly Choice<bool> _approach = new(
        "--operation", "Whose budgets apply [rnp0.1].", ("lpv200", true), ("rnp0.1", false), ("rnp0.3", false));
    private readonly Bounded _satellites = new("--satellites", "The mean number in view [18].", 4, 200);
    private readonly Bounded _constellations = new("--constellations", "How many are used [2].", 1, 8);
    private readonly Bounded _satelliteFault = new("--p-sat", "The probability of a satellite fault [1e-5].", 0, 0.1);
    private readonly Bounded _constellationFault = new("--p-const", "The probability of a constellation fault [1e-4].", 0, 0.1);
    private readonly Bounded _outage = new("--p-outage", "A satellite's unscheduled outages an hour [2e-4].", 0, 0.1);
    private readonly Bounded _notify = new("--mtta", "The mean hours until users are told of a fault [1].", 0.001, 1000);
    private readonly Bounded _exposure = new("--exposure", "The seconds that the operation lasts [3600, or 150 for lpv200].", 10, 86_400);
    private readonly Bounded _sample = new("--sample-interval", "Seconds between epochs [0.5].", 0.01, 60);
    private readonly Bounded _falseAlert = new("--false-alert", "The false-alert budget that sets the threshold [1e-7].", 1e-12, 0.01);
    private readonly Bounded _userSigma = new("--user-sigma", "The raw multipath and noise in metres [0.38].", 0, 100);
    private readonly Bounded _userSeconds = new("--user-tau", "Their time constant in seconds [14].", 0.1, 10_000);
    private readonly ResultFormat _format = new();

    public ContinuityCommand()
        : base("continuity", "Work out the loss-of-continuity budget, and the effect of time correlation.")
    {
        Array.ForEach<Option>(
            [_approach, _satellites, _constellations, _satelliteFault, _constellationFault, _outage, _notify, _exposure, _sample, _falseAlert, _userSigma, _userSeconds, _format.Option], Add);
        SetAction(Execute);
    }

    private void Execute(ParseResult parsed)
    {
        ContinuityBudget budget = _approach.In(parsed) == true ? ContinuityBudget.Approach : ContinuityBudget.EnRoute;
        budget = budget with { ExposureSeconds = _exposure.In(parsed) ?? budget.ExposureSeconds };
        var json = new JsonObject();
        string[] lines = [.. Loss(parsed, budget, json), "", .. Correlation(parsed, budget, json)];
        _format.Print(parsed, json, lines);
    }

    private string[] Loss(ParseResult parsed, ContinuityBudget budget, JsonObject json)
    {
        (double satellites, double hours) = (_satellites.In(parsed) ?? 18, _notify.In(parsed) ?? 1);
        double faults = budget.LossFrom(
            (satellites, new FaultRate(_satelliteFault.In(parsed) ?? 1e-5, hours)), (_constellations.In(parsed)
                ?? 2, new FaultRate(_constellationFault.In(parsed) ?? 1e-4, hours)));
        double outages = budget.LossFrom((satellites, new FaultRate(_outage.In(parsed) ?? 2e-4, 1)));
        bool needed = faults > budget.Fault;
        (json["period_s"], json["budget"], json["budget_false_alert"], json["budget_fault"], json["budget_other"]) =
            (budget.PeriodSeconds, Finite(budget.Total, 15), budget.FalseAlert, budget.Fault, budget.Other);
        (json["loss_from_faults"], json["exclusion_needed"], json["outage_probability"]) = (Finite(faults, 15), needed, Finite(outages, 15));
        return
        [
            $"Loss of continuity, per {budget.PeriodSeconds} s",
            $"  budget {budget.Total:0.0e0}: false alerts {budget.FalseAlert:0.0e0}, faults {budget.Fault:0.0e0}, other causes {budget.Other:0.0e0}",
            $"  faults, with detection only: {faults:0.0e0}, so exclusion is {(needed ? "needed" : "not needed")}",
            $"  unscheduled outages: {outages:0.0e0}{(outages > budget.Other ? ", so the levels must allow for them (predict --outages)" : "")}",
        ];
    }

    private string[] Correlation(ParseResult parsed, ContinuityBudget budget, JsonObject json)
    {
        var model = new CorrelationModel();
        model = model with { UserSigmaMeters = _userSigma.In(parsed) ?? model.UserSigmaMeters, UserSeconds = _userSeconds.In(parsed) ?? model.UserSeconds };
        (double sampleSeconds, double target) = (_sample.In(parsed) ?? 0.5, _falseAlert.In(parsed) ?? 1e-7);
        TimeCorrelation correlation = TimeCorrelation.At(Place, model, sampleSeconds, budget.ExposureSeconds);
        double beta = budget.IntegrityFactor(_notify.In(parsed) ?? 1);
        (double naive, double restored) = (correlation.ThresholdForOneSample(target), correlation.ThresholdOverExposure(target));
        double actual = correlation.OverExposure(naive);
        (json["exposure_s"], json["beta"], json["tests"]) = (budget.ExposureSeconds, Finite(beta), Finite(correlation.Tests, 1));
        (json["false_alert_budget"], json["false_alert_over_exposure"]) = (target, Finite(actual, 15));
        (json["threshold_one_sample"], json["threshold_restored"]) = (Finite(naive), Finite(restored));
        return
        [
            $"Time correlation, over {budget.ExposureSeconds} s with an epoch every {sampleSeconds} s and {correlation.Tests:F1} tests",
            $"  integrity risk: at most beta = {beta:0.#} times that of one sample",
            $"  false alerts: a threshold of {naive:F2} gives {target:0.0e0} for one sample, but {actual:0.0e0} over the exposure",
            $"  a threshold of {restored:F2} restores the budget",
        ];
    }
}
