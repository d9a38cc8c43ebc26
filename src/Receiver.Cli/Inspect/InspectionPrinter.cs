using System.Text.Json;
using Receiver.Gnss;

namespace Receiver.Cli.Inspect;

/// <summary>Prints an inspection for people or for scripts.</summary>
internal static class InspectionPrinter
{
    private const int JsonVersion = 1;

    public static void WriteText(Inspection found, TextWriter output)
    {
        StreamSurvey survey = found.Survey;
        string every = survey.IntervalSeconds is { } interval ? $", one every {interval} s, {survey.MissedEpochs} missed" : "";
        Section(output, "Epochs", [$"{survey.Epochs}{every}", survey.UtcSpan is var (first, last) ? $"{first} to {last} UTC" : "date unknown"]);
        Section(output, "Messages", found.Statistics.Messages().Select(message => $"{message.Name,-16}{message.Count,9}"));
        foreach (ConstellationFindings one in found.Constellations())
        {
            Section(output, one.Constellation.Name(),
            [
                $"{one.Tracked} satellites tracked, {one.Ephemerides} with an ephemeris{(one.Unhealthy.Count > 0 ? $", unhealthy: {string.Join(' ', one.Unhealthy)}" : "")}",
                $"signals: {(one.Signals.Count > 0 ? string.Join(' ', one.Signals) : "none")}",
                $"pairs: {DescribePairs(one.Pairs)}",
            ]);
        }

        Section(output, "Errors", found.Statistics.Errors().Select(error => $"{error.Count} x {error.Reason}")
            .Concat(found.Statistics.SkippedBytes > 0
                ? [$"{found.Statistics.SkippedBytes} of {found.Statistics.Bytes} bytes were in no frame"]
                : []));
        if (found.BytesPerSecond is { } rate)
        {
            string needs = found.IsOverrun ? "that is what got through, and more was sent"
                : found.LeastBaud is { } least ? $"needs {least} baud" : "needs USB or a network";
            Section(output, "Line load",
                [$"{rate:F0} bytes a second: {needs}{(found.LineShare is { } share ? $"; {share * 100:F0} % of {found.Baud} baud" : "")}"]);
        }

        if (found.Base is { } station)
        {
            Section(output, "Base", station.Describe());
        }

        Section(output, "Monitor", found.Notes());
        Section(output, "Missing", found.Missing(), found.Shortfall() is [] ? "nothing" : "no part of the stream, but see the limits");
        if (found.Shortfall().Except(found.Missing()).ToList() is [_, ..] overLimits)
        {
            Section(output, "Limits", overLimits);
        }
    }

    public static string DescribePairs(List<(string Name, double Satellites)> pairs) =>
        pairs.Count == 0 ? "none" : string.Join(", ", pairs.Select(pair => $"{pair.Name} on {pair.Satellites:F1} satellites"));

    public static void WriteJson(Inspection found, Stream output)
    {
        using (var json = new Utf8JsonWriter(output))
        {
            json.WriteStartObject();
            json.WriteNumber("version", JsonVersion);
            json.WriteNumber("bytes", found.Statistics.Bytes);
            json.WriteNumber("skipped_bytes", found.Statistics.SkippedBytes);
            json.WriteNumber("epochs", found.Survey.Epochs);
            json.WriteNumber("missed_epochs", found.Survey.MissedEpochs);
            WriteOptional(json, "interval_s", found.Survey.IntervalSeconds);
            json.WriteString("first_gpst", found.Survey.Span?.First.ToString());
            json.WriteString("last_gpst", found.Survey.Span?.Last.ToString());
            json.WriteString("first_utc", found.Survey.UtcSpan is { } span ? $"{span.First}Z" : null);
            json.WriteString("last_utc", found.Survey.UtcSpan is var (_, last) ? $"{last}Z" : null);
            WriteOptional(json, "bytes_per_s", found.BytesPerSecond);
            WriteOptional(json, "least_baud", found.LeastBaud);
            WriteCounts(json, "messages", found.Statistics.Messages());
            WriteCounts(json, "errors", found.Statistics.Errors());
            json.WriteStartObject("constellations");
            found.Constellations().ForEach(one => WriteConstellation(json, one));
            json.WriteEndObject();
            found.Base?.WriteJson(json);
            WriteList(json, "missing", found.Missing());
            WriteList(json, "shortfall", found.Shortfall());
            json.WriteEndObject();
        }

        output.Write("\n"u8);
    }

    private static void Section(TextWriter output, string title, IEnumerable<string> lines, string empty = "none")
    {
        foreach (string line in lines.DefaultIfEmpty(empty))
        {
            output.WriteLine($"{title,-11}{line}");
            title = "";
        }
    }

    private static void WriteConstellation(Utf8JsonWriter json, ConstellationFindings one)
    {
        json.WriteStartObject(one.Constellation.Letter().ToString());
        json.WriteNumber("tracked", one.Tracked);
        json.WriteNumber("ephemerides", one.Ephemerides);
        WriteList(json, "unhealthy", one.Unhealthy);
        WriteList(json, "signals", one.Signals);
        json.WriteStartObject("pairs");
        one.Pairs.ForEach(pair => WriteOptional(json, pair.Name, pair.Satellites));
        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static void WriteCounts(Utf8JsonWriter json, string name, IEnumerable<(string Name, long Count)> counts)
    {
        json.WriteStartObject(name);
        foreach ((string key, long count) in counts)
        {
            json.WriteNumber(key, count);
        }

        json.WriteEndObject();
    }

    private static void WriteList(Utf8JsonWriter json, string name, List<string> items)
    {
        json.WriteStartArray(name);
        items.ForEach(json.WriteStringValue);
        json.WriteEndArray();
    }

    public static void WriteOptional(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number)
        {
            json.WriteNumber(name, Math.Round(number, 3));
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
