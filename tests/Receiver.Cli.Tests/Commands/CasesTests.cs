using System.Text;
using System.Text.Json;

namespace Receiver.Cli.Tests;

/// <summary>The cases of a run, given back to "evaluate".</summary>
public sealed class CasesTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Cases => _folder.PathOf("cases.jsonl");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_real_recording_gives_its_verdicts_and_levels_again_and_another_program_proves_them(bool hasBase)
    {
        string[] station = hasBase ? ["--base", Needs.Shared("data/faults/nagoya_base_good.rtcm3"), "--base-accuracy", "2"] : [];
        JsonElement[] cases = RunAndCompare(
            [Needs.Shared("data/faults/nagoya_rover.rtcm3"), "--nav", Needs.Shared("data/pairs/nagoya.nav.gz"), "--constellations", "G,E",
                .. station]);
        Assert.Equal(hasBase ? "differential" : "standalone", cases[^1].Text("mode"));
        Assert.Equal(hasBase, cases[^1].GetProperty("margin").Number("hpl_m") >= 2);

        string some = _folder.Write("some.jsonl", string.Concat(new[] { cases[0], cases[^1] }.Select(one => $"{one.GetRawText()}\n")));
        string results =
            ChildProcess.Run(RunningProgram.Araim, "evaluate", some, "--algorithm", "region", "--detection-only", "--certificate").Output;
        ChildProcess proof = ChildProcess.Run(
            Encoding.UTF8.GetBytes(results), Needs.PythonWithNumpy(), "-B", Needs.Shared("tools/check_region.py"), some);
        Assert.Equal("2 of 2 levels proved", proof.Output.Trim());
    }

    [Fact]
    public void An_exclusion_that_outlasts_its_fault_is_stated_as_held()
    {
        var settings = Recordings.RoverSettings with { RangeFaultMeters = Recordings.EventfulSettings.RangeFaultMeters };
        JsonElement[] cases = RunAndCompare([_folder.Write("log", Recordings.Epochs(45, settings).Joined()), "--operation", "rnp0.1"]);
        Assert.Contains(cases, one => one.GetProperty("held").GetArrayLength() > 0);
        Assert.InRange(cases.Length, 10, 44);
    }

    [Fact]
    public void The_optimal_estimator_goes_with_its_cases() =>
        Assert.NotEmpty(RunAndCompare([_folder.Write("log", Recordings.Rover(4).Joined()), "--optimal-estimator"]));

    [Fact]
    public void Cases_never_replace_a_file_in_a_replay()
    {
        string log = _folder.Write("log", Recordings.Rover(2).Joined()), old = _folder.Write("old", "mine");
        Assert.All([log, old], path => Assert.Equal(2, ChildProcess.Run(RunningProgram.Araim, "run", log, "--cases", path).ExitCode));
        Assert.Equal("mine", File.ReadAllText(old));
    }

    private static JsonElement[] Parse(IEnumerable<string> lines) => [.. lines.Select(line => JsonElement.Parse(line))];

    private JsonElement[] RunAndCompare(string[] arguments)
    {
        ChildProcess run =
            ChildProcess.Run(RunningProgram.Araim, ["run", .. arguments, "--algorithm", "baseline", "--no-forecast", "--cases", Cases]);
        JsonElement[] records = [.. Parse(run.Lines).Where(record => record.GetProperty("hpl_m").ValueKind == JsonValueKind.Number)];
        JsonElement[] cases = Parse(File.ReadLines(Cases));
        ChildProcess again = ChildProcess.Run(RunningProgram.Araim, "evaluate", Cases, "--algorithm", "baseline");
        Assert.Equal(("", records.Length, records.Length), (again.Error, cases.Length, again.Lines.Length));
        foreach ((JsonElement record, JsonElement one, JsonElement result) in records.Zip(cases, Parse(again.Lines)))
        {
            Assert.EndsWith($"-{record.GetProperty("tow_s").GetRawText()}", result.Text("id"));
            Assert.Equal(record.Text("status"), result.Text("status"));
            Assert.Equal(Excluded(record), Excluded(result));
            Assert.All(["hpl_m", "vpl_m"], level =>
                Assert.Equal(record.Number(level), result.Number(level) + one.GetProperty("margin").Number(level), 0.01));
        }

        return cases;

        static IEnumerable<string?> Excluded(JsonElement json) =>
            json.GetProperty("excluded").EnumerateArray().Select(name => name.GetString()).Order();
    }
}
