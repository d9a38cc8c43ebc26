using System.Text.Json;
using Receiver.Gnss;
using Receiver.Monitor.Differential;
using Receiver.Reporting;

namespace Receiver.Cli.Inspect;

/// <summary>What a base station's stream holds, and how it stands to the rover.</summary>
internal sealed record BaseFindings(BaseStation Station, BaseSummary Summary)
{
    private BaseStream Stream => Station.Stream;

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
        if (Station.BaselineMeters is { } baseline)
        {
            yield return $"{baseline:F0} m from the rover";
        }

        if (Station.Check.OffsetMeters is { } offset)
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
        InspectionPrinter.WriteOptional(json, "baseline_m", Station.BaselineMeters);
        InspectionPrinter.WriteOptional(json, "offset_m", Station.Check.OffsetMeters);
        json.WriteEndObject();
    }
}
