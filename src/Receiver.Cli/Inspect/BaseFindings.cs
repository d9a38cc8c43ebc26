using System.Text.Json;
using Receiver.Gnss;
using Receiver.Monitor.Differential;

namespace Receiver.Cli.Inspect;

/// <summary>What a base station's stream holds, and how it stands to the rover.</summary>
internal sealed record BaseFindings(DifferentialMonitor Monitor, BaseSummary Summary)
{
    private BaseStream Stream => Monitor.Base;

    public IEnumerable<string> Describe()
    {
        string every = Stream.IntervalSeconds > 0 ? $", one every {Math.Round(Stream.IntervalSeconds, 3)} s" : "";
        string station = Stream.Decoder.Statistics.Station is { } number ? $" from station {number}" : "";
        yield return $"{Stream.EpochCount} epochs{station}{every}";
        if (Stream.Decoder.Statistics.Frames > 0)
        {
            yield return $"messages: {string.Join(", ", Stream.Decoder.Statistics.Messages().Select(message => message.Name))}";
        }

        yield return Stream.Position is { } position && Geodetic.FromEcef(position) is var place
            ? $"at {place.LatitudeDegrees:F8},{place.LongitudeDegrees:F8},{place.HeightMeters:F3}"
            : "no position";
        if (Monitor.BaselineMeters is { } baseline)
        {
            yield return $"{baseline:F0} m from the rover";
        }

        if (Monitor.Check.OffsetMeters is { } offset)
        {
            yield return $"its own ranges put it {offset:F1} m from its stated position";
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("base");
        json.WriteNumber("epochs", Stream.EpochCount);
        json.WriteNumber("differential_epochs", Summary.DifferentialEpochs);
        InspectionPrinter.WriteOptional(json, "interval_s", Stream.IntervalSeconds > 0 ? Math.Round(Stream.IntervalSeconds, 3) : null);
        InspectionPrinter.WriteOptional(json, "station", Stream.Decoder.Statistics.Station);
        InspectionPrinter.WriteOptional(json, "x_m", Stream.Position?.X);
        InspectionPrinter.WriteOptional(json, "y_m", Stream.Position?.Y);
        InspectionPrinter.WriteOptional(json, "z_m", Stream.Position?.Z);
        InspectionPrinter.WriteOptional(json, "baseline_m", Monitor.BaselineMeters);
        InspectionPrinter.WriteOptional(json, "offset_m", Monitor.Check.OffsetMeters);
        json.WriteEndObject();
    }
}
