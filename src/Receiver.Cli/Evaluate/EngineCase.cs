using System.Collections.Concurrent;
using System.Text.Json;
using Receiver.Files;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Planning;

namespace Receiver.Cli.Evaluate;

/// <summary>A satellite of a case. Its place is where the case lists it.</summary>
internal readonly record struct CaseSatellite(string Id, SatelliteGeometry Geometry, double ResidualMeters, int Place = 0);

/// <summary>One line of input to <c>araim evaluate</c>. The satellites are ordered by name, so their order in the file changes nothing.</summary>
internal sealed class EngineCase
{
    public const int FormatVersion = 1;
    private const int MaxListedSatellites = 1024;
    private const double AlmostOne = 0.999999, SmallestRisk = 1e-30, LargestMeters = 1e6;
    private const string AccuracyLimit = "sigma_v_acc_limit_m";

    /// <summary>Making one takes a search, and the cases of a run repeat a few dozen.</summary>
    private static readonly ConcurrentDictionary<PgoParameters, PrincipalGaussianOverbound> Overbounds = [];

    private readonly List<string> _warnings = [];

    /// <exception cref="FormatException">The case cannot be used; the message names the field.</exception>
    public EngineCase(JsonElement json)
    {
        var fields = new CaseFields(json, "");
        fields.Number("version", FormatVersion, FormatVersion, otherwise: FormatVersion);
        Budgets = ReadBudgets(fields.Object("budgets"));

        CaseFields constellations = fields.Object("constellations");
        string[] letters = [.. constellations.Names.Select(name => name.ToUpperInvariant())];
        Require(letters.Length <= IntegrityEngine.MaxConstellations, $"there are more than {IntegrityEngine.MaxConstellations} constellations");
        Constellations = [.. letters.Select(letter => ReadConstellation(constellations.Object(letter)))];

        JsonElement listed = fields.Required("satellites", JsonValueKind.Array);
        Require(listed.GetArrayLength() <= MaxListedSatellites, $"there are more than {MaxListedSatellites} satellites");
        CaseSatellite[] satellites = [.. listed.EnumerateArray()
            .Select((element, i) => ReadSatellite(new CaseFields(element, $"satellites[{i}]"), letters) with { Place = i })
            .OrderBy(satellite => satellite.Geometry.IntegritySigmaMeters).ThenBy(satellite => satellite.Id, StringComparer.Ordinal)];
        string? repeated = satellites.CountBy(satellite => satellite.Id).FirstOrDefault(pair => pair.Value > 1).Key;
        Require(repeated is null, $"satellite {InputException.Quote(repeated)} is listed twice");
        Satellites = [.. satellites.Take(IntegrityEngine.MaxSatellites).OrderBy(satellite => satellite.Id, StringComparer.Ordinal)];
        Dropped = [.. satellites.Skip(IntegrityEngine.MaxSatellites).Select(satellite => satellite.Id).Order(StringComparer.Ordinal)];
        Held = fields.Optional("held") is null ? 0 : ReadHeld(fields.Required("held", JsonValueKind.Array));
        OptimalEstimator = fields.Optional("optimal_estimator") is null ? null : ReadEstimator(fields.Object("optimal_estimator"));
        if (Dropped.Length > 0)
        {
            _warnings.Add(
                $"a solution holds {IntegrityEngine.MaxSatellites} satellites, so the {Dropped.Length} with the widest bounds were left out");
        }
    }

    public RiskBudgets Budgets { get; }

    public FaultRate[] Constellations { get; }

    public CaseSatellite[] Satellites { get; }

    /// <summary>The satellites past the engine's limit.</summary>
    public string[] Dropped { get; }

    /// <summary>The satellites that an earlier epoch excluded, and that stay out.</summary>
    public ulong Held { get; }

    public OptimalEstimator? OptimalEstimator { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    public void WriteIds(Utf8JsonWriter json, string name, ulong satellites)
    {
        json.WriteStartArray(name);
        foreach (int i in new SatelliteSet(satellites))
        {
            json.WriteStringValue(Satellites[i].Id);
        }

        json.WriteEndArray();
    }

    private static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw new FormatException(problem);
        }
    }

    private static PrincipalGaussianOverbound OverboundOf(PgoParameters parameters) =>
        Overbounds.Count < MaxListedSatellites ? Overbounds.GetOrAdd(parameters, key => new(key)) : new(parameters);

    private static FaultRate ReadFaultRate(CaseFields fields, string probability) =>
        new(fields.Number(probability, 0, AlmostOne), fields.Number("mfd_h", 1e-6, 1e9));

    private ulong ReadHeld(JsonElement names) => names.EnumerateArray().Aggregate(0UL, (mask, name) =>
        Array.FindIndex(Satellites, each => each.Id.Equals($"{name}".Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
            ? mask | (1UL << index)
            : throw new FormatException($"held has {InputException.Quote($"{name}")}, which is not among the satellites"));

    private OptimalEstimator ReadEstimator(CaseFields fields) =>
        Finish(fields, new OptimalEstimator(fields.Number("val_m", 0, LargestMeters), fields.Number(AccuracyLimit, 1e-4, LargestMeters)));

    private FaultRate ReadConstellation(CaseFields fields) => Finish(fields, ReadFaultRate(fields, "p_const"));

    private RiskBudgets ReadBudgets(CaseFields fields) => Finish(fields, new RiskBudgets
    {
        VerticalIntegrity = fields.Number("phmi_vert", SmallestRisk, AlmostOne),
        HorizontalIntegrity = fields.Number("phmi_hor", SmallestRisk, AlmostOne),
        VerticalFalseAlert = fields.Number("pfa_vert", SmallestRisk, AlmostOne),
        HorizontalFalseAlert = fields.Number("pfa_hor", SmallestRisk, AlmostOne),
        NotMonitored = fields.Number("p_thres", SmallestRisk, AlmostOne),
        EmtPrior = fields.Number("p_emt", SmallestRisk, AlmostOne),
        NoExclusion = fields.Number("p_no_exclusion", SmallestRisk, AlmostOne),
        IntegritySamples = fields.Number("n_es_int", 1, 1e9),
        ContinuitySamples = fields.Number("n_es_cont", 1, 1e9),
        ExposureHours = fields.Number("exposure_h", 0, 1e6),
        CapByExposure = fields.Flag("cap_by_exposure"),
        VerticalAccuracyLimitMeters = fields.Optional(AccuracyLimit) is null ? null : fields.Number(AccuracyLimit, 1e-4, LargestMeters),
    });

    private CaseSatellite ReadSatellite(CaseFields fields, string[] letters)
    {
        string id = fields.Required("id", JsonValueKind.String).GetString()!.Trim().ToUpperInvariant();
        int constellation = id.Length == 0 ? -1 : Array.IndexOf(letters, id[..1]);
        Require(constellation >= 0, $"{fields.PathOf("id")} is {InputException.Quote(id)}, whose first letter is not among the constellations");
        bool hasOverbound = fields.Optional("pgo") is not null;
        var geometry = new SatelliteGeometry
        {
            Constellation = constellation,
            AzimuthDegrees = fields.Number("azimuth_deg", -360, 360),
            ElevationDegrees = fields.Number("elevation_deg", -90, 90),
            IntegritySigmaMeters = fields.Number("sigma_int_m", 1e-4, LargestMeters),
            AccuracySigmaMeters = fields.Number("sigma_acc_m", 1e-4, LargestMeters),
            NominalBiasMeters = fields.Number("b_nom_m", 0, LargestMeters),
            Fault = ReadFaultRate(fields, "p_sat"),
            Overbound = hasOverbound ? ReadOverbound(fields.Object("pgo")) : null,
            LocalSigmaMeters = fields.Number("sigma_local_m", 0, LargestMeters, otherwise: hasOverbound ? null : 0),
        };
        return Finish(fields, new CaseSatellite(id, geometry, fields.Number("residual_m", -1e12, 1e12, otherwise: 0)));
    }

    private PrincipalGaussianOverbound ReadOverbound(CaseFields fields)
    {
        double Any(string name) => fields.Number(name, double.MinValue, double.MaxValue);
        var parameters = new PgoParameters(Any("sigma1_m"), Any("sigma2_m"), Any("p1"), Any("x_rp_m"));
        return parameters.Problem() is { } problem
            ? throw new FormatException(fields.PathOf(problem))
            : Finish(fields, OverboundOf(parameters));
    }

    /// <summary>A misspelt residual would read as no fault at all, so nothing is passed over in silence.</summary>
    private T Finish<T>(CaseFields fields, T value)
    {
        _warnings.AddRange(fields.Unread.Select(path => $"{InputException.Quote(path)} is not known and was ignored"));
        return value;
    }
}
