using System.Text.Json.Nodes;
using Receiver.Integrity.Modes;

namespace Receiver.Integrity.Tests;

/// <summary>One line of a file of reference cases.</summary>
internal sealed class ReferenceCase
{
    private readonly JsonNode _json;
    private readonly List<string> _ids;

    private ReferenceCase(JsonNode json)
    {
        _json = json;

        // Equally likely modes are taken in the order of the satellites, and the programs order them by name.
        JsonNode?[] satellites = [.. json["satellites"]!.AsArray().OrderBy(satellite => (string)satellite!["id"]!, StringComparer.Ordinal)];
        Order = [.. satellites.Select(satellite => satellite!.GetElementIndex())];
        JsonObject constellations = json["constellations"]!.AsObject();
        _ids = [.. satellites.Select(satellite => (string)satellite!["id"]!)];
        Constellations = [.. constellations.Select(pair => new FaultRate((double)pair.Value!["p_const"]!, (double)pair.Value["mfd_h"]!))];
        Residuals = [.. satellites.Select(satellite => (double?)satellite!["residual_m"] ?? 0)];
        Satellites = [.. satellites.Select(satellite => new SatelliteGeometry
        {
            Constellation = constellations.IndexOf(((string)satellite!["id"]!)[..1]),
            AzimuthDegrees = (double)satellite["azimuth_deg"]!,
            ElevationDegrees = (double)satellite["elevation_deg"]!,
            IntegritySigmaMeters = (double)satellite["sigma_int_m"]!,
            AccuracySigmaMeters = (double)satellite["sigma_acc_m"]!,
            NominalBiasMeters = (double)satellite["b_nom_m"]!,
            Fault = new FaultRate((double)satellite["p_sat"]!, (double)satellite["mfd_h"]!),
            LocalSigmaMeters = (double?)satellite["sigma_local_m"] ?? 0,
            Overbound = satellite["pgo"] is { } pgo
                ? new((double)pgo["sigma1_m"]!, (double)pgo["sigma2_m"]!, (double)pgo["p1"]!, (double)pgo["x_rp_m"]!)
                : null,
        })];
        JsonNode budgets = json["budgets"]!;
        Budgets = new RiskBudgets
        {
            VerticalIntegrity = (double)budgets["phmi_vert"]!,
            HorizontalIntegrity = (double)budgets["phmi_hor"]!,
            VerticalFalseAlert = (double)budgets["pfa_vert"]!,
            HorizontalFalseAlert = (double)budgets["pfa_hor"]!,
            NotMonitored = (double)budgets["p_thres"]!,
            NoExclusion = (double)budgets["p_no_exclusion"]!,
            EmtPrior = (double)budgets["p_emt"]!,
            IntegritySamples = (double)budgets["n_es_int"]!,
            ContinuitySamples = (double)budgets["n_es_cont"]!,
            ExposureHours = (double)budgets["exposure_h"]!,
            CapByExposure = (bool)budgets["cap_by_exposure"]!,
        };
    }

    public string Id => (string)_json["id"]!;

    /// <summary>Where each satellite stands in the file.</summary>
    public int[] Order { get; }

    public SatelliteGeometry[] Satellites { get; }

    public FaultRate[] Constellations { get; }

    public double[] Residuals { get; }

    public RiskBudgets Budgets { get; }

    public JsonNode Expected => _json["expected"]!;

    /// <summary>The baseline algorithm's results, in the cases for tuning.</summary>
    public JsonNode Baseline => _json["baseline"]!;

    public bool HasThreatModel => _json["threat_model"] is not null;

    public static List<ReferenceCase> Load(string name) =>
        [.. File.ReadLines(Needs.Shared($"cases/{name}.jsonl")).Select(line => new ReferenceCase(JsonNode.Parse(line)!))];

    public ulong MaskOf(JsonNode ids) => ids.AsArray().Aggregate(0UL, (mask, id) => mask | (1UL << _ids.IndexOf((string)id!)));

    /// <summary>The baseline engine, which the expected results describe.</summary>
    public IntegrityEngine Prepare(FaultResponse response, bool givenModes) =>
        Prepare(new EngineOptions { Response = response, Algorithm = IntegrityAlgorithm.Baseline, ThreatModel = givenModes ? GivenModes() : null });

    public IntegrityEngine Prepare(EngineOptions options)
    {
        var engine = new IntegrityEngine(Budgets, options);
        engine.Prepare(Satellites, Constellations);
        return engine;
    }

    private ThreatModel GivenModes()
    {
        JsonNode model = _json["threat_model"]!;
        FaultMode[] modes = [.. model["modes"]!.AsArray().Select(mode =>
            new FaultMode(MaskOf(mode!["removed"]!), (double)mode["prior"]!, (double)mode["prior_exposure"]!, false))];
        return new ThreatModel(modes, (double)model["p_not_monitored"]!);
    }
}
