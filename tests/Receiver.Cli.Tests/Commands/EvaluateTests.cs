using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Receiver.Cli.Evaluate;
using Receiver.Files;

namespace Receiver.Cli.Tests;

public class EvaluateTests
{
    private static readonly string Example = File.ReadLines(Path.Combine(Needs.RepositoryRoot, "docs", "examples", "cases.jsonl")).Last();

    [Theory]
    [InlineData("published", -0.01, 0.01)]
    [InlineData("baseline", -0.2, 0.03)]
    [InlineData("exclusion", -0.03, 0.03)]
    [InlineData("pgo", -0.01, 0.09)]
    public void The_published_program_meets_the_reference_cases(string name, double below, double above)
    {
        string path = Needs.Shared($"cases/{name}.jsonl");
        ChildProcess run = ChildProcess.Run(
            Needs.Published("araim"), ["evaluate", path, "--algorithm", "baseline", .. name == "exclusion" ? [] : (string[])["--detection-only"]]);
        Assert.Equal((0, "", File.ReadLines(path).Count()), (run.ExitCode, run.Error, run.Lines.Length));
        foreach ((JsonNode input, JsonNode result) in File.ReadLines(path)
            .Zip(run.Lines, (first, second) => (JsonNode.Parse(first)!, JsonNode.Parse(second)!)))
        {
            Assert.Equal((string?)input["id"], (string?)result["id"]);
            Assert.Equal((string?)input["expected"]!["status"] ?? "ok", (string?)result["status"]);
            Assert.Equal(input["expected"]!["excluded"]?.ToJsonString() ?? "[]", result["excluded"]!.ToJsonString());
            Assert.All(["hpl_m", "vpl_m", "hpl_after_exclusion_m", "vpl_after_exclusion_m"], level =>
                Assert.InRange((((double?)result[level] ?? 1) / ((double?)input["expected"]![level] ?? 1)) - 1, below, above));
        }
    }

    [Fact]
    public void The_example_excludes_its_faulty_satellite_and_lists_modes_that_cover_the_risk()
    {
        JsonElement result = Evaluate(Example).Results.Single();
        Assert.Equal(("excluded", """["G03"]"""), (result.Text("status"), result.GetProperty("excluded").GetRawText()));

        // Twelve satellites at 1e-5 and two constellations at 1e-4.
        double monitored = result.GetProperty("threat_model").GetProperty("modes").EnumerateArray().Sum(mode => mode.Number("prior_exposure"));
        Assert.Equal(1 - (Math.Pow(1 - 1e-5, 12) * Math.Pow(1 - 1e-4, 2)), monitored + result.Number("p_not_monitored"), 1e-14);
    }

    [Fact]
    public void Encoding_letter_case_blank_lines_and_the_order_of_satellites_change_nothing()
    {
        JsonNode reordered = JsonNode.Parse(Example)!;
        reordered["satellites"] = new JsonArray([.. reordered["satellites"]!.AsArray().Reverse().Select(satellite => satellite!.DeepClone())]);
        string text = $"\r\n{reordered.ToJsonString().Replace("residual_m", "Residual_M").Replace("\"G", "\"g")}\r\n \r\n";
        JsonObject expected = JsonObject.Create(Evaluate(Example).Results[0])!;
        JsonObject actual = JsonObject.Create(Evaluate([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]).Results.Single())!;

        // Only a certificate's rows follow the order of the case.
        Assert.Equal(Row(expected["certificate"]!["up"]!["estimator"]).Reverse(), Row(actual["certificate"]!["up"]!["estimator"]));
        expected.Remove("certificate");
        actual.Remove("certificate");
        Assert.Equal(expected.ToJsonString(), actual.ToJsonString());
    }

    [Fact]
    public void The_certificate_gives_the_printed_position_level_and_test_ratio()
    {
        JsonNode input = JsonNode.Parse(Example)!;
        JsonNode[] satellites = [.. input["satellites"]!.AsArray().Select(satellite => satellite!)];
        double[] residuals = [.. satellites.Select((satellite, i) => Math.Sin(i))];
        Array.ForEach([.. satellites.Index()], entry => entry.Item["residual_m"] = residuals[entry.Index]);
        JsonNode result = JsonObject.Create(Evaluate(input.ToJsonString()).Results.Single())!;

        double Through(JsonNode? row) => Row(row).Zip(residuals, (coefficient, meters) => coefficient * meters).Sum();
        JsonNode[] axes = [.. ((string[])["east", "north", "up"]).Select(name => result["certificate"]![name]!)];
        Assert.All([0, 1, 2], axis => Assert.Equal((double)result["offset_enu_m"]![axis]!, Through(axes[axis]["estimator"]), 1e-4));
        Assert.Equal((double)result["vpl_m"]!, (double)axes[2]["level_m"]!);
        Assert.Equal((double)result["test_ratio"]!, axes.Max(axis => axis["tests"]!.AsArray().Max(test =>
            Math.Abs(Through(axis["estimator"]) - Through(test!["subset"])) / (double)test["threshold_m"]!)), 1e-4);
        Assert.All(axes[2]["tests"]!.AsArray(), test => Assert.All(test!["removed"]!.AsArray(), id =>
            Assert.Equal(0, Row(test["subset"])[Array.FindIndex(satellites, satellite => (string?)satellite["id"] == (string?)id)])));
    }

    [Theory]
    [InlineData("\"elevation_deg\":", "\"elevation\":", "satellites[0].elevation_deg is missing")]
    [InlineData("\"p_sat\":1e-05", "\"p_sat\":\"low\"", "satellites[0].p_sat must be a JSON number")]
    [InlineData("\"p_sat\":1e-05", "\"p_sat\":2", "satellites[0].p_sat must be from 0 to")]
    [InlineData("\"G02\"", "\"G01\"", "'G01' is listed twice")]
    [InlineData("\"G02\"", "\"X02\"", "not among the constellations")]
    [InlineData("\"mfd_h\":1,", "\"mfd_h\":1,\"MFD_H\":2,", "is given twice")]
    [InlineData("\"mfd_h\":1,", "\"mfd_h\":1,\"pgo\":{\"sigma1_m\":2,\"sigma2_m\":1,\"p1\":0.9,\"x_rp_m\":1},", "satellites[0].pgo.sigma2_m must be larger")]
    [InlineData("\"budgets\":{", "\"budgets\":[[[[[[[[[[[[[[[[[[[[{", "not valid JSON")]
    [InlineData("\"version\":1", "\"version\":2", "version must be")]
    public void A_bad_line_is_named_with_its_field_and_the_others_are_still_evaluated(string good, string bad, string message)
    {
        (int status, JsonElement[] results, string messages) = Evaluate($"{Example}\n{Example.Replace(good, bad)}\n{Example}\n");
        Assert.Equal((1, 2), (status, results.Length));
        Assert.Contains("line 2: ", messages);
        Assert.Contains(message, messages);
    }

    [Fact]
    public void A_misspelt_residual_is_not_passed_over_in_silence() =>
        Assert.Contains("'satellites[0].residual' is not known", Evaluate(Example.Replace("residual_m", "residual")).Messages);

    [Fact]
    public void Satellites_past_the_limit_are_left_out_by_name()
    {
        JsonNode crowded = JsonNode.Parse(Example)!;
        JsonArray satellites = crowded["satellites"]!.AsArray();
        for (int i = 0; i < 54; i++)
        {
            JsonNode extra = satellites[0]!.DeepClone();
            (extra["id"], extra["azimuth_deg"], extra["sigma_int_m"]) = ($"G{100 + i}", 6 * i, 2 + i);
            satellites.Add(extra);
        }

        JsonElement result = Evaluate(crowded.ToJsonString()).Results.Single();
        Assert.Equal(["G152", "G153"], result.GetProperty("rejected").EnumerateObject().Select(member => member.Name));
        Assert.Equal("excluded", result.Text("status"));
    }

    private static double[] Row(JsonNode? row) => [.. row!.AsArray().Select(coefficient => (double)coefficient!)];

    private static (int Status, JsonElement[] Results, string Messages) Evaluate(string text) => Evaluate(Encoding.UTF8.GetBytes(text));

    private static (int Status, JsonElement[] Results, string Messages) Evaluate(byte[] bytes)
    {
        using var input = TextFile.FromBytes(bytes);
        using var output = new MemoryStream();
        using var messages = new StringWriter();
        int status = EvaluateCommand.Run(input, output, messages, new EvaluateSettings { WithModes = true, WithCertificate = true });
        return (status, [.. Encoding.UTF8.GetString(output.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))], messages.ToString());
    }
}
