using System.Text.Json;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Judging;
using Receiver.Hil.Rig;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

/// <summary>Scenarios on a user's own files.</summary>
[Collection(nameof(RealTime))]
public sealed class RecordedScenarioTests : IDisposable
{
    private const string Step = """
        options = ["--operation", "rnp0.1"]
        faults = ["step:sats=G06,meters=200,start=10"]
        [expect]
        status = "excluded"
        excluded = ["G06"]
        final_status = "excluded"
        [recording]

        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("truth = \"track.csv\"", "given")]
    [InlineData("", "fault-free run")]
    public void A_moving_log_is_judged_against_its_track_or_against_itself(string truth, string kind)
    {
        Simulate("--track", "circle:radius=500,speed=40");
        Scenario scenario = ModelProgram.Read($"{Step}file = \"rover\"\n{truth}", _folder.Root);
        ScenarioResult result = ModelProgram.Test(scenario);
        ScenarioResult moved = ModelProgram.Test(scenario, answer => answer with { Position = answer.Position + new Vector3D(0, 200, 0) });

        Assert.Empty(result.Failures);
        Assert.Equal((kind, 0), (result.JudgedAgainst, result.Bounds.Unjudged));
        Assert.Equal(20, moved.Bounds.MisleadingEpochs);
    }

    [Theory]
    [InlineData("\"47, 8, 500\"")]
    [InlineData("[47, 8, 500]")]
    public void A_fixed_truth_may_be_a_latitude_a_longitude_and_a_height(string truth)
    {
        Simulate();
        ScenarioResult result = ModelProgram.Test(ModelProgram.Read($"{Step}file = \"rover\"\ntruth = {truth}", _folder.Root));

        Assert.Equal((true, 0), (result.Passed, result.Bounds.Unjudged));
    }

    [Fact]
    public void A_track_that_covers_part_of_the_log_is_noted_and_one_of_another_time_is_an_error()
    {
        Simulate();
        string[] rows = File.ReadAllLines(_folder.PathOf("track.csv"));
        Scenario scenario = ModelProgram.Read($"{Step}file = \"rover\"\ntruth = \"track.csv\"", _folder.Root);

        _folder.Write("track.csv", string.Join('\n', rows[..16]));
        Assert.Equal(5, ModelProgram.Test(scenario).Bounds.Unjudged);
        _folder.Write("track.csv", string.Join('\n', rows).Replace("2369,", "2368,", StringComparison.Ordinal));
        Assert.Contains("no position at any protected epoch", Assert.Throws<InputException>(() => ModelProgram.Test(scenario)).Message);
    }

    [Theory]
    [InlineData("rover")]
    [InlineData("base")]
    public void A_recorded_base_is_used_and_takes_faults_by_the_rovers_time(string end)
    {
        // The base's log begins 10 s after the rover's.
        Simulate("--seconds", "40", "--base", _folder.PathOf("base"), "--fault", "outage:duration=10,at=base");
        JsonElement result = Play($"""
            {Step.Replace("start=10", $"start=25,at={end}", StringComparison.Ordinal)}
            file = "rover"
            base = "base"
            """.Replace("[expect]", "[expect]\ndifferential_percent = [40, 75]", StringComparison.Ordinal));

        Assert.Equal("[]", result.GetProperty("failures").GetRawText());
        Assert.Equal(0, result.GetProperty("faults")[0].GetProperty("detection_s").GetDouble());
    }

    [Theory]
    [InlineData("nav = \"log.nav\"", "")]
    [InlineData("", ", \"--nav\", \"log.nav\"")]
    [InlineData("", ", \"--nav=log.nav\"")]
    public void RINEX_is_played_with_the_navigation_file_beside_the_scenario(string key, string options)
    {
        Simulate();
        ChildProcess.Run(Needs.Tool("convbin"), "-r", "ubx", "-od", "-os", "-o", _folder.PathOf("log.obs"), "-n", _folder.PathOf("log.nav"),
            _folder.PathOf("rover"));
        JsonElement result = Play($"""
            {Step.Replace("\"rnp0.1\"", $"\"rnp0.1\"{options}", StringComparison.Ordinal)}
            file = "log.obs"
            truth = "track.csv"
            {key}
            """);

        Assert.Equal(("[]", 20), (result.GetProperty("failures").GetRawText(), result.GetProperty("protected").GetInt32()));
    }

    /// <summary>Its carriers slip often, and its header names no GLONASS channels.</summary>
    [Fact]
    public void A_rough_RINEX_log_gives_over_the_line_what_it_gives_as_a_file()
    {
        string files = string.Join("', '", Directory.GetFiles(Needs.Shared("data/rough"), "city*.gz"));
        JsonElement result = Play($"options = ['--operation', 'rnp0.1']\n[recording]\nfile = ['{files}']");

        Assert.Equal(0, result.GetProperty("unjudged").GetInt32());
        Assert.InRange(result.GetProperty("protected").GetInt32(), 100, 986);
        Assert.InRange(result.GetProperty("worst_error_ratio").GetDouble(), 0, 0.005);
    }

    [Fact]
    public void A_log_from_a_cold_start_has_a_record_for_every_epoch()
    {
        ScenarioResult result = Shared("cold-start");

        Assert.Empty(result.Failures);
        Assert.Equal((false, 0), (result.Timeline.Sent[0].Burst.HasTime, result.Timeline.MissingRecords));
    }

    [Fact]
    public void A_late_exclusion_beside_an_earlier_one_fails() =>
        Assert.Matches(@"^excluded came after 1\d\.\d s, not within 6 s$", Shared("late-exclusion").Failures.Single());

    [Fact]
    public void A_real_walk_passes_without_a_truth() => Assert.Empty(Shared("no-truth").Failures);

    [Fact]
    public void A_second_fault_in_a_real_log_has_its_own_time() => Assert.Collection(Shared("second-fault").Faults,
        step => Assert.Equal(0, step.DetectionSeconds), ramp => Assert.InRange(ramp.DetectionSeconds!.Value, 100, 160));

    [Fact]
    public void Two_episodes_in_a_real_log_pass_with_the_time_of_the_longer()
    {
        ScenarioResult result = Shared("two-episodes");

        Assert.Equal((true, 6, 4.005), (result.Passed, result.Bounds.MisleadingEpochs, Math.Round(result.Bounds.TimeToAlertSeconds, 3)));
    }

    private static ScenarioResult Shared(string name) => ModelProgram.Test(Scenario.Load(Needs.Shared($"scenarios/rig/{name}.toml")));

    private JsonElement Play(string scenario) => JsonElement.Parse(RunHil(
        "test", _folder.Write("own.toml", $"version = 1\n{scenario}"), "--program", Needs.Published("araim"), "--format", "json").Output);

    private void Simulate(params string[] options)
    {
        ChildProcess run = RunHil(["simulate", .. options.Contains("--seconds") ? [] : (string[])["--seconds", "20"], .. options,
            "--constellations", "G,E", "-o", _folder.PathOf("rover"), "--truth", _folder.PathOf("track.csv")]);
        Assert.True(run.ExitCode == 0, run.Error);
    }
}
