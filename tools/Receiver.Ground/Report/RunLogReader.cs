using System.Text.Json;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Encoders;

namespace Receiver.Ground.Report;

/// <summary>Reads the JSON Lines records of "araim run", one at a time.</summary>
internal sealed class RunLogReader
{
    /// <summary>Over eleven days at 10 Hz, in about 1 GB of memory.</summary>
    public const int MaxRecords = 10_000_000;

    private const int MaxReasons = 200;
    private const int MaxWeek = 100_000;

    private static readonly Dictionary<string, EpochStatus> Statuses = Enum.GetValues<EpochStatus>().ToDictionary(status => status.Name());

    private readonly RunLog _log = new();
    private readonly Dictionary<string, (double Residual, double Azimuth, double Elevation)> _details = [];
    private readonly TextFile _file;

    private RunLogReader(TextFile file) => _file = file;

    /// <exception cref="InputException">A line is no record, or there is none. A last line that was cut short is left out.</exception>
    public static RunLog Read(TextFile file)
    {
        var reader = new RunLogReader(file);
        while (file.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                reader.ReadLine(line);
            }
        }

        RunLog log = reader._log.Epochs.Count > 0
            ? reader._log
            : throw new InputException($"{file.Name} holds no records; it should be the JSON Lines output of 'araim run'");
        log.PlaceInTime();
        foreach (SatelliteHistory satellite in log.Satellites.Values)
        {
            satellite.ThinFor(log.Epochs.Count);
        }

        return log;
    }

    private static JsonElement? Field(JsonElement record, string name) =>
        record.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static void Tally(Dictionary<string, int> counts, string text)
    {
        text = counts.Count < MaxReasons || counts.ContainsKey(text) ? text : "other";
        counts[text] = counts.GetValueOrDefault(text) + 1;
    }

    private void ReadLine(string line)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(line);
            ReadRecord(document.RootElement);
        }
        catch (JsonException) when (!_file.LineWasEnded && _log.Epochs.Count > 0)
        {
            _log.LastLineWasCut = true;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw _file.Error($"this is not a JSON record of 'araim run --format jsonl': {InputException.Quote(line)}");
        }
    }

    private void ReadRecord(JsonElement record)
    {
        if (Number(record, "version") is var version && !double.IsNaN(version) && version != RecordFields.Version)
        {
            throw _file.Error($"the record has version {version}, but this program reads version {RecordFields.Version}");
        }

        if (!Statuses.TryGetValue(Field(record, "status")?.GetString() ?? "", out EpochStatus status))
        {
            throw _file.Error($"'status' must be one of {string.Join(", ", Statuses.Keys)}");
        }

        var epoch = new LoggedEpoch(
            Number(record, "week", 0, MaxWeek), Number(record, "tow_s", 0, GpsTime.SecondsPerWeek), status, Field(record, "available")?.GetBoolean()
                ?? false,
            new Vector3D(Number(record, "x_m"), Number(record, "y_m"), Number(record, "z_m")),
            Number(record, "hpl_m", 0), Number(record, "vpl_m", 0), Number(record, "test_ratio"));
        if (_log.Epochs.Count == 0)
        {
            (_log.HorizontalLimitMeters, _log.VerticalLimitMeters) = (Number(record, "hal_m", 0), Number(record, "val_m", 0));
        }

        NoteStatus(epoch, Field(record, "reason")?.GetString());
        ReadSatellites(record);
        _log.Epochs.Add(
            _log.Epochs.Count < MaxRecords ? epoch : throw _file.Error($"there are more records than the limit of {MaxRecords}; split the run"));
    }

    private void NoteStatus(in LoggedEpoch epoch, string? reason)
    {
        if (!epoch.Available)
        {
            Tally(_log.Reasons, reason ?? epoch.Status.Name());
        }

        if (_log.Epochs is not [.., var last] || last.Status != epoch.Status || last.Available != epoch.Available)
        {
            _log.AddEvent($"{epoch.Status.Name()}, {(epoch.Available ? "available" : $"not available{(reason is null ? "" : $": {reason}")}")}");
        }
    }

    private void ReadSatellites(JsonElement record)
    {
        _details.Clear();
        foreach (JsonProperty one in Field(record, "satellites")?.EnumerateObject() ?? Enumerable.Empty<JsonProperty>())
        {
            _details[one.Name] = (Number(one.Value, "residual_m"), Number(one.Value, "azimuth_deg"), Number(one.Value, "elevation_deg"));
        }

        foreach ((string list, SatelliteUse use) in (ReadOnlySpan<(string, SatelliteUse)>)[("used", SatelliteUse.Used), ("excluded", SatelliteUse.Excluded)])
        {
            foreach (JsonElement id in Field(record, list)?.EnumerateArray() ?? Enumerable.Empty<JsonElement>())
            {
                AddSatellite(id.GetString() ?? "", use);
            }
        }

        foreach (JsonProperty one in Field(record, "rejected")?.EnumerateObject() ?? Enumerable.Empty<JsonProperty>())
        {
            Tally(AddSatellite(one.Name, SatelliteUse.Rejected).Rejections, one.Value.GetString() ?? "");
        }
    }

    private SatelliteHistory AddSatellite(string id, SatelliteUse use)
    {
        if (!_log.Satellites.TryGetValue(id, out SatelliteHistory? history))
        {
            history = id is [>= 'A' and <= 'Z', >= '0' and <= '9', >= '0' and <= '9']
                ? new SatelliteHistory()
                : throw _file.Error($"{InputException.Quote(id)} is not a satellite such as G05");
            _log.Satellites.Add(id, history);
        }

        (double residual, double azimuth, double elevation) = _details.GetValueOrDefault(id, (double.NaN, double.NaN, double.NaN));
        if (use != SatelliteUse.Rejected && history.IsExcluded != (use == SatelliteUse.Excluded))
        {
            _log.AddEvent(
                $"{id} {(history.IsExcluded ? "is used again" : "is excluded")}{(double.IsNaN(residual) ? "" : $", residual {residual:F1} m")}");
        }

        history.Add(_log.Epochs.Count, use, residual, azimuth, elevation);
        return history;
    }

    /// <returns>NaN for a field that is null or absent.</returns>
    private double Number(JsonElement record, string name, double least = -1e18, double most = 1e18) => Field(record, name) switch
    {
        null => double.NaN,
        { ValueKind: JsonValueKind.Number } value when value.TryGetDouble(out double number) && number >= least && number <= most => number,
        { } value => throw _file.Error($"'{name}' cannot be {InputException.Quote(value.GetRawText())}"),
    };
}
