using System.Text.Json;
using Receiver.Files;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>A line of "--format jsonl".</summary>
internal sealed class JsonRecord : LoggedRecord
{
    private readonly JsonElement _root;

    private JsonRecord(Func<string, InputException> place, JsonElement root)
        : base(place) => _root = root;

    /// <exception cref="DamageException">It is no record.</exception>
    public static JsonRecord Parse(Func<string, InputException> place, string line)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(line);
            var record = new JsonRecord(place, document.RootElement);
            record.Read();
            return record;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new DamageException(place($"this is not a JSON record of 'araim run --format jsonl': {InputException.Quote(line)}")
                .Message);
        }
    }

    protected override string? Text(string name) => Field(_root, name)?.GetString();

    protected override bool IsAvailable() => Field(_root, "available")?.GetBoolean() ?? false;

    protected override double Number(string name, double least, double most) => Number(_root, name, least, most);

    protected override IEnumerable<string> ReadWarnings() => Texts("warnings");

    protected override IEnumerable<LoggedSatellite> ReadSatellites()
    {
        Dictionary<string, JsonElement> details = [];
        foreach (JsonProperty one in Properties("satellites"))
        {
            details[one.Name] = one.Value;
        }

        return Texts("used").Select(id => new LoggedSatellite(id, SatelliteUse.Used))
            .Concat(Texts("excluded").Select(id => new LoggedSatellite(id, SatelliteUse.Excluded)))
            .Concat(Properties("rejected").Select(one => new LoggedSatellite(one.Name, SatelliteUse.Rejected, one.Value.GetString() ?? "")))
            .Select(satellite => !details.TryGetValue(satellite.Id, out JsonElement detail) ? satellite : satellite with
            {
                ResidualMeters = Number(detail, "residual_m"),
                AzimuthDegrees = Number(detail, "azimuth_deg"),
                ElevationDegrees = Number(detail, "elevation_deg"),
                CarrierToNoiseDbHz = Number(detail, "cn0_dbhz"),
            });
    }

    private static JsonElement? Field(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private IEnumerable<string> Texts(string name) => Field(_root, name)?.EnumerateArray().Select(item => item.GetString() ?? "") ?? [];

    private IEnumerable<JsonProperty> Properties(string name) => Field(_root, name)?.EnumerateObject() ?? Enumerable.Empty<JsonProperty>();

    private double Number(JsonElement parent, string name, double least = -1e18, double most = 1e18) => Field(parent, name) switch
    {
        null => double.NaN,
        { ValueKind: JsonValueKind.Number } value when value.TryGetDouble(out double number) && number >= least && number <= most => number,
        { } value => throw Damage($"'{name}' cannot be {InputException.Quote(value.GetRawText())}"),
    };
}
