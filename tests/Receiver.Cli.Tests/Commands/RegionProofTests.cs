using System.Text.Json;
using System.Text.Json.Nodes;

namespace Receiver.Cli.Tests;

/// <summary>The levels of "evaluate --algorithm region", against a checker that shares no code with it.</summary>
public sealed class RegionProofTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_independent_checker_proves_the_levels_and_refuses_smaller_radii()
    {
        (string checker, string python) = (Needs.Shared("tools/check_region.py"), Needs.PythonWithNumpy());
        (string cases, string[] results) = Evaluate(seed: 1);
        ChildProcess Check(IEnumerable<string> lines) => ChildProcess.Run(
            "/bin/sh", "-c", "\"$0\" -B \"$1\" \"$2\" <\"$3\"", python, checker, cases,
                _folder.Write("results.jsonl", string.Join('\n', lines)));

        Assert.Equal("12 of 12 levels proved", Check(results).Output.Trim());
        Assert.Contains("0 of 12 levels proved", Check(results.Select(Shrunk)).Output);
    }

    [Fact]
    public void Other_residuals_give_other_levels_and_the_same_certificate() =>
        Assert.All(Evaluate(1).Results.Zip(Evaluate(2).Results), pair =>
    {
        (JsonElement first, JsonElement second) = (JsonElement.Parse(pair.First), JsonElement.Parse(pair.Second));
        Assert.Equal(first.GetProperty("certificate").GetRawText(), second.GetProperty("certificate").GetRawText());
        Assert.NotEqual(first.GetProperty("offset_enu_m").GetRawText(), second.GetProperty("offset_enu_m").GetRawText());
    });

    [Fact]
    public void Two_faults_in_GPS_are_within_the_level_or_alert()
    {
        string cases = Needs.Shared("data/faults/two_gps_faults.jsonl");
        JsonElement result = JsonElement.Parse(ChildProcess.Run(RunningProgram.Araim, "evaluate", cases, "--algorithm", "region").Output);
        Assert.True(result.Text("status") == "alert"
            || Math.Abs(result.GetProperty("offset_enu_m")[2].GetDouble()) <= result.Number("vpl_m"));
    }

    private static string Shrunk(string result)
    {
        JsonNode parsed = JsonNode.Parse(result)!;
        foreach (JsonNode? subset in parsed["certificate"]!["region"]!.AsArray().SelectMany(slab => slab!["subsets"]!.AsArray()))
        {
            subset!["radius_m"] = 0.85 * (double)subset["radius_m"]!;
        }

        return parsed.ToJsonString();
    }

    /// <summary>One sky of each kind, with noise on every range and a fault that is too small to be found on one.</summary>
    private (string Cases, string[] Results) Evaluate(int seed)
    {
        var random = new Random(seed);
        IEnumerable<string> lines = File.ReadLines(Needs.Shared("cases/tuning.jsonl")).Select(line => JsonNode.Parse(line)!)
            .DistinctBy(sky => ((string)sky["id"]!)[..((string)sky["id"]!).LastIndexOf('-')])
            .Select(sky =>
            {
                JsonArray satellites = sky["satellites"]!.AsArray();
                int faulty = random.Next(satellites.Count);
                for (int i = 0; i < satellites.Count; i++)
                {
                    satellites[i]!["residual_m"] = (i == faulty ? 3 : random.NextDouble() - 0.5) * (double)satellites[i]!["sigma_acc_m"]!;
                }

                return sky.ToJsonString();
            });
        string cases = _folder.Write($"cases{seed}.jsonl", string.Join('\n', lines));
        return (cases,
            [.. ChildProcess.Run(RunningProgram.Araim, "evaluate", cases, "--algorithm", "region", "--detection-only", "--certificate")
            .Lines]);
    }
}
