using System.Text.Json;
using Receiver.Files;
using Receiver.Integrity;
using Receiver.Integrity.Modes;

namespace Receiver.Cli.Evaluate;

/// <summary>How the cases are evaluated, and what each result holds beside the verdict.</summary>
internal sealed record EvaluateSettings
{
    public FaultResponse Response { get; init; }

    public IntegrityAlgorithm Algorithm { get; init; }

    public bool WithModes { get; init; }

    public bool WithCertificate { get; init; }

    public string InWords() =>
        $"--algorithm {Algorithm.ToString().ToLowerInvariant()}{(Response == FaultResponse.Alert ? " --detection-only" : "")}";
}

/// <summary>Runs cases through the engine and writes the members of their results.</summary>
internal sealed class CaseEvaluator(EvaluateSettings settings)
{
    private const int Decimals = 4;

    private (RiskBudgets Budgets, EngineOptions Options, IntegrityEngine Engine)? _last;

    public void Write(Utf8JsonWriter json, EngineCase input)
    {
        var options = new EngineOptions
        {
            Response = settings.Response,
            Algorithm = settings.Algorithm,
            OptimalEstimator = settings.Algorithm is IntegrityAlgorithm.Tuned or IntegrityAlgorithm.Baseline
                ? input.OptimalEstimator : null,
        };

        // An engine takes megabytes, and the cases of one file mostly share their budgets.
        if (_last?.Budgets != input.Budgets || _last?.Options != options)
        {
            _last = (input.Budgets, options, new IntegrityEngine(input.Budgets, options));
        }

        IntegrityEngine engine = _last.Value.Engine;
        WriteVerdict(json, input, engine);
        json.WriteString("settings", settings.InWords());
        json.WriteString("made_by", MadeBy.Words());
        if (settings.WithModes)
        {
            WriteThreatModel(json, input, engine.Modes);
        }

        if (settings.WithCertificate)
        {
            CertificateWriter.Write(json, input, engine.AllInView);
        }
    }

    private static void WriteVerdict(Utf8JsonWriter json, EngineCase input, IntegrityEngine engine)
    {
        engine.Prepare([.. input.Satellites.Select(satellite => satellite.Geometry)], input.Constellations);
        Verdict verdict = engine.Test([.. input.Satellites.Select(satellite => satellite.ResidualMeters)], input.Held);
        ProtectionLevels? forecast = verdict.Status == VerdictStatus.Ok ? engine.Forecast() : null;
        bool solved = verdict.Status != VerdictStatus.NoSolution;

        json.WriteString("status", solved ? verdict.Status.ToString().ToLowerInvariant() : "no_fix");
        input.WriteIds(json, "excluded", verdict.Excluded);
        WriteOffset(json, solved ? verdict.Offset : null);
        WriteRounded(json, "hpl_m", verdict.Levels?.HorizontalMeters);
        WriteRounded(json, "vpl_m", verdict.Levels?.VerticalMeters);
        WriteRounded(json, "hpl_after_exclusion_m", forecast?.HorizontalMeters);
        WriteRounded(json, "vpl_after_exclusion_m", forecast?.VerticalMeters);
        WriteRounded(json, "emt_m", solved ? verdict.EmtMeters : null);
        WriteRounded(json, "sigma_v_acc_m", solved ? verdict.VerticalAccuracySigmaMeters : null);
        WriteRounded(json, "test_ratio", solved ? verdict.TestRatio : null);
        json.WriteNumber("p_not_monitored", engine.NotMonitoredProbability);
        json.WriteStartObject("rejected");
        foreach (string id in input.Dropped)
        {
            json.WriteString(id, Monitor.Rejection.OverLimit);
        }

        json.WriteEndObject();
    }

    private static void WriteThreatModel(Utf8JsonWriter json, EngineCase input, ModeList modes)
    {
        json.WriteStartObject("threat_model");
        json.WriteStartArray("modes");
        for (int entry = 1; entry <= modes.Count; entry++)
        {
            json.WriteStartObject();
            input.WriteIds(json, "removed", modes[entry].Removed);
            json.WriteNumber("prior", modes[entry].Prior);
            json.WriteNumber("prior_exposure", modes[entry].ExposurePrior);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteNumber("p_not_monitored", modes.NotMonitored);
        json.WriteEndObject();
    }

    private static void WriteOffset(Utf8JsonWriter json, LocalOffset? solution)
    {
        json.WritePropertyName("offset_enu_m");
        if (solution is not { } offset)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartArray();
        foreach (double meters in (double[])[offset.EastMeters, offset.NorthMeters, offset.UpMeters])
        {
            json.WriteNumberValue(Round(meters));
        }

        json.WriteEndArray();
    }

    private static void WriteRounded(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
        {
            json.WriteNumber(name, Round(number));
        }
        else
        {
            json.WriteNull(name);
        }
    }

    /// <summary>Adding zero turns a negative zero into a plain one.</summary>
    private static double Round(double value) => Math.Round(value, Decimals) + 0.0;
}
