using System.Text.Json;
using System.Xml;
using Receiver.Hil.Judging;

namespace Receiver.Hil.Rig;

/// <summary>The results of scenarios as a table, as JSON Lines and as JUnit XML.</summary>
internal static class RigReport
{
    public const int JsonVersion = 1;

    public static string Heading { get; } =
        Row("scenario", "result", "protected", "misleading", "error/level", "detected", "to output", "slowest", "to alert");

    public static string Table(TestCase test)
    {
        string row = test.Result is not { } result ? Row(Printable(test.Name), "ERROR") : Row(
            Printable(test.Name),
            result.Passed ? "pass" : "FAIL",
            $"{result.ProtectedEpochs}/{result.Epochs}",
            $"{result.Bounds.MisleadingEpochs}",
            $"{result.Bounds.WorstRatio:F2}",
            result.Reaction?.DetectionSeconds is { } seconds ? $"{seconds:0.#} s" : "-",
            Milliseconds(result.Reaction?.Latency),
            Milliseconds(result.WorstLatency),
            $"{result.Bounds.TimeToAlertSeconds:0.###} s");

        // The row has the time of a single fault already.
        IEnumerable<string> faults = test.Result is { Faults.Count: > 1 } or { Reaction: null } ? FaultLines(test) : [];
        return string.Join('\n', test.Problems.Concat(faults).Concat(test.Notes).Select(line => $"    {Printable(line)}").Prepend(row));
    }

    public static void WriteJson(Stream stream, TestCase test)
    {
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("version", JsonVersion);
        json.WriteString("scenario", test.Name);
        json.WriteBoolean("passed", test.Passed);
        Array.ForEach(test.Figures, figure => WriteNumber(json, figure.Name, figure.Value));
        json.WriteString("judged_against", test.Result?.JudgedAgainst);
        json.WriteStartArray("faults");
        foreach (FaultTime time in test.Result?.Faults ?? [])
        {
            json.WriteStartObject();
            json.WriteString("fault", time.Fault.Text);
            json.WriteString("outcome", time.Outcome);
            WriteNumber(json, "detection_s", TestCase.Rounded(time.DetectionSeconds));
            WriteNumber(json, "latency_ms", time.Latency?.TotalMilliseconds);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteString("error", test.Error);
        json.WriteStartArray("failures");
        test.Problems.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    public static void WriteJUnit(Stream stream, IReadOnlyList<TestCase> tests, string targetName)
    {
        using var xml = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true });
        xml.WriteStartElement("testsuites");
        Start(xml, "testsuite", ("name", targetName), ("tests", $"{tests.Count}"),
            ("failures", $"{tests.Count(test => test.Result?.Passed == false)}"),
            ("errors", $"{tests.Count(test => test.Error is not null)}"),
            ("skipped", $"{tests.Count(test => test.LeftOut is not null)}"));
        foreach (TestCase test in tests)
        {
            WriteTestCase(xml, test);
        }

        xml.WriteEndDocument();
    }

    private static void WriteTestCase(XmlWriter xml, TestCase test)
    {
        Start(xml, "testcase", ("classname", "araim-hil"), ("name", test.Name), ("time", $"{test.Duration.TotalSeconds:F3}"));
        if (!test.Passed)
        {
            string element = test.Error is not null ? "error" : test.LeftOut is not null ? "skipped" : "failure";
            Start(xml, element, ("message", test.LeftOut ?? string.Join("; ", test.Problems)));
            xml.WriteEndElement();
        }

        string figures = string.Join(' ', test.Figures.Where(each => each.Value is not null).Select(each => $"{each.Name}={each.Value}"));
        string[] lines = [test.Description, figures, .. FaultLines(test), .. test.Notes];
        xml.WriteElementString("system-out", string.Join('\n', lines.Select(Printable)));
        xml.WriteEndElement();
    }

    private static IEnumerable<string> FaultLines(TestCase test) => (test.Result?.Faults ?? []).Select(time =>
        $"{time.Fault.Text}: {(time.Outcome is null ? "not detected" : $"{time.Outcome} after {time.DetectionSeconds:0.#} s")}");

    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(value is { } number && double.IsFinite(number) ? XmlConvert.ToString(number) : "null");
    }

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

    private static string Row(string name, params string[] cells) => $"{name,-20}{string.Concat(cells.Select(cell => $"{cell,12}"))}";
}
