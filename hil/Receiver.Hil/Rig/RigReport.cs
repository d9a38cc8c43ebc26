using System.Text.Json;
using System.Xml;

namespace Receiver.Hil.Rig;

/// <summary>The results of scenarios as a table, as JSON Lines and as JUnit XML.</summary>
internal static class RigReport
{
    public const int JsonVersion = 1;

    public static string Heading { get; } =
        Row("scenario", "result", "protected", "misleading", "error/level", "detected", "to output", "slowest");

    public static string Table(ScenarioResult result) =>
        string.Join('\n', result.Failures.Select(failure => $"    {Printable(failure)}").Prepend(Row(
        Printable(result.Scenario.Name),
        result.Passed ? "pass" : "FAIL",
        $"{result.ProtectedEpochs}/{result.Epochs}",
        $"{result.MisleadingEpochs}",
        $"{result.WorstErrorRatio:F2}",
        result.DetectionSeconds is { } seconds ? $"{seconds:0.#} s" : "-",
        Milliseconds(result.AlertLatency),
        Milliseconds(result.WorstLatency))));

    public static void WriteJson(Stream stream, ScenarioResult result)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("version", JsonVersion);
        json.WriteString("scenario", result.Scenario.Name);
        json.WriteBoolean("passed", result.Passed);
        foreach ((string name, double? value) in Figures(result))
        {
            json.WritePropertyName(name);
            json.WriteRawValue(value is { } number ? XmlConvert.ToString(number) : "null");
        }

        json.WriteStartArray("failures");
        result.Failures.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    public static void WriteJUnit(Stream stream, IReadOnlyList<ScenarioResult> results, string targetName)
    {
        using var xml = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true });
        xml.WriteStartElement("testsuites");
        Start(xml, "testsuite", ("name", targetName), ("tests", $"{results.Count}"),
            ("failures", $"{results.Count(result => !result.Passed)}"), ("errors", "0"));
        foreach (ScenarioResult result in results)
        {
            Start(xml, "testcase", ("classname", "araim-hil"), ("name", result.Scenario.Name),
                ("time", $"{result.Duration.TotalSeconds:F3}"));
            if (!result.Passed)
            {
                Start(xml, "failure", ("message", string.Join("; ", result.Failures)));
                xml.WriteEndElement();
            }

            IEnumerable<string> figures = Figures(result)
                .Where(figure => figure.Value is not null)
                .Select(figure => $"{figure.Name}={figure.Value}");
            xml.WriteElementString("system-out", $"{Printable(result.Scenario.Description)}\n{string.Join(' ', figures)}");
            xml.WriteEndElement();
        }

        xml.WriteEndDocument();
    }

    private static (string Name, double? Value)[] Figures(ScenarioResult result) =>
    [
        ("epochs", result.Epochs),
        ("protected", result.ProtectedEpochs),
        ("misleading", result.MisleadingEpochs),
        ("worst_error_ratio", Math.Round(result.WorstErrorRatio, 3)),
        ("detection_s", result.DetectionSeconds),
        ("alert_latency_ms", result.AlertLatency?.TotalMilliseconds),
        ("worst_latency_ms", result.WorstLatency?.TotalMilliseconds),
    ];

    private static void Start(XmlWriter xml, string element, params (string Name, string Value)[] attributes)
    {
        xml.WriteStartElement(element);
        foreach ((string name, string value) in attributes)
        {
            xml.WriteAttributeString(name, Printable(value));
        }
    }

    /// <summary>XML cannot hold control characters, and a terminal would obey them.</summary>
    private static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) || !XmlConvert.IsXmlChar(character) ? ' ' : character));

    private static string Milliseconds(TimeSpan? time) => time is { } value ? $"{value.TotalMilliseconds:F1} ms" : "-";

    private static string Row(string name, params string[] cells) => $"{name,-18}{string.Concat(cells.Select(cell => $"{cell,12}"))}";
}
