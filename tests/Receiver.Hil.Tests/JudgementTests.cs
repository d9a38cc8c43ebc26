using CsCheck;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Judging;
using Receiver.Hil.Rig;
using static Receiver.Hil.Tests.ModelProgram;

namespace Receiver.Hil.Tests;

/// <summary>The times that the rig measures, where they are known beforehand.</summary>
public class JudgementTests
{
    private const double Start = 129_600;

    private const string Sky = """
        options = ["--operation", "rnp0.1"]
        [simulate]
        constellations = "G,E"
        seconds = 30

        """;

    [Fact]
    public void Each_fault_is_timed_until_its_own_satellite_is_out()
    {
        Scenario scenario = Read($"""
            faults = ["step:sats=G06,meters=200,start=2", "ramp:sats=E09,rate=3,start=10", "step:sats=G07,meters=0.1,start=12"]
            {Sky}[expect]
            status = "excluded"
            excluded = ["G06", "E09"]
            final_status = "any"
            """);
        double? firstOut = null;

        ScenarioResult result = Test(scenario, answer =>
        {
            firstOut ??= answer.Excluded.Contains("E09") ? answer.TimeOfWeekSeconds - Start : null;
            return answer;
        });

        Assert.Empty(result.Failures);
        Assert.InRange(firstOut!.Value, 12, 29);
        Assert.Equal([0, firstOut - 10, null], result.Faults.Select(fault => fault.DetectionSeconds));
    }

    [Fact]
    public void Another_exclusion_or_a_moment_out_of_sight_does_not_stop_the_clock()
    {
        Scenario scenario = Read($"""
            faults = ["ramp:sats=E09,rate=5,start=3", "absent:sats=E09,start=4,duration=1"]
            {Sky}[expect]
            status = "excluded"
            excluded = ["E09"]
            may_exclude = ["G06"]
            final_status = "any"
            """);

        ScenarioResult result = Test(scenario, answer => answer with { Status = "excluded", Excluded = [.. answer.Excluded, "G06"] });

        Assert.StartsWith("excluded came after", result.Failures.Single());
        Assert.InRange(result.Reaction!.DetectionSeconds!.Value, 6, 26);
        Assert.Equal(result.Reaction.DetectionSeconds, result.Faults[0].DetectionSeconds);
    }

    [Theory]
    [InlineData(6, true)]
    [InlineData(4, true)]
    [InlineData(3, false)]
    [InlineData(0, false)]
    public void Each_episode_has_the_allowance_to_itself_and_every_epoch_counts(double allowed, bool passes)
    {
        ScenarioResult result = Test(Read($"{Sky}[expect]\nmisleading_s = {allowed}"),
            answer => answer.TimeOfWeekSeconds - Start is (>= 5 and < 9) or (>= 20 and < 22) ? Displaced(answer) : answer);

        Assert.Equal((passes, 6), (result.Passed, result.Bounds.MisleadingEpochs));
        Assert.Equal(4 + Latency.TotalSeconds, result.Bounds.TimeToAlertSeconds, 1e-6);
    }

    [Fact]
    public void An_episode_lasts_until_a_record_ends_it()
    {
        ScenarioResult result = Test(Read($"{Sky}[expect]\nmisleading_s = 3\nprotected_percent = 0"),
            answer => (answer.TimeOfWeekSeconds - Start) switch { 5 => Displaced(answer), > 5 and < 10 => null, _ => answer });

        Assert.Contains("from 5 s the error was over its level for 5.005 s", result.Failures.Single());
    }

    [Fact]
    public void The_time_to_alert_is_the_longest_run_of_misleading_epochs()
    {
        var trial = new Trial(Read(Sky), Assert.Fail);
        using ModelProgram program = For(trial);
        Transcript sound = ScenarioRunner.Run(trial, program, realTime: true);
        Gen.Bool.Array[30].Check(200, wrong =>
        {
            Answer[] answers = [.. sound.Answers.Select((answer, i) => wrong[i] ? Displaced(answer) : answer)];
            BoundsCheck bounds = new ScenarioResult(trial, sound with { Answers = answers }).Bounds;

            Assert.Equal(wrong.Count(each => each), bounds.MisleadingEpochs);
            Assert.Equal(string.Concat(wrong.Select(each => each ? 'x' : ' ')).Split(' ').Max(run => run.Length),
                bounds.TimeToAlertSeconds, 0.006);
        });
    }

    [Theory]
    [InlineData(50, true)]
    [InlineData(40, false)]
    public void A_scenario_limits_the_latency_of_every_record(double limit, bool passes)
    {
        ScenarioResult result = Test(Read($"{Sky}[expect]\nlatency_ms = {limit}"),
            answer => answer.TimeOfWeekSeconds == Start + 7 ? answer with { Arrived = answer.Arrived + (8 * Latency) } : answer);

        Assert.Equal((passes, Latency, 9 * Latency), (result.Passed, result.Timeline.LatencyAt(0.5), result.WorstLatency));
    }

    [Theory]
    [InlineData("delay:seconds=8,start=5,duration=3", new[] { 4, 13, 14, 15, 15, 15.0 })]
    [InlineData("delay:rate=0.5,start=5", new[] { 4, 5, 6.5, 8, 9.5, 11 })]
    [InlineData("stall:start=5,duration=2.5", new[] { 4, 7.5, 7.5, 7.5, 8, 9 })]
    [InlineData("backlog:pace=2,start=5,duration=2", new[] { 4, 7, 7.5, 8, 8.5, 9 })]
    public void A_link_fault_sends_each_epoch_at_its_time(string fault, double[] seconds)
    {
        IReadOnlyList<Sending> sent = Test(Read($"faults = [\"{fault}\"]\n{Sky}")).Timeline.Sent;

        Assert.Equal(seconds, sent.Skip(4).Take(6).Select(sending => (sending.Finished - sent[0].Measured).TotalSeconds));
    }

    [Fact]
    public void A_link_that_drops_takes_the_port_with_it()
    {
        var trial = new Trial(Read($"faults = [\"stall:port=drops,start=5,duration=4\"]\n{Sky}"), Assert.Fail);
        using ModelProgram program = For(trial);
        ScenarioRunner.Run(trial, program, realTime: false);

        Assert.Equal([(false, 5), (true, 9)], program.Plugs.Skip(1).Select(plug => (plug.Plugged, (plug.Time - Latency).TotalSeconds)));
    }

    [Theory]
    [InlineData("fixed", "a record with levels was 8.0 s old")]
    [InlineData("line:speed=30", "misleading")]
    public void A_delay_that_the_program_misses_fails(string track, string failure)
    {
        // The delay is there from the first epoch, so nothing in the stream shows it.
        Scenario Delayed(int start) => Read($"""
            faults = ["delay:seconds=8,start={start}"]
            {Sky}track = "{track}"
            [expect]
            final_status = "any"
            protected_percent = 0
            """);

        Assert.Contains(failure, string.Join('\n', Test(Delayed(0)).Failures));
        Assert.Empty(Test(Delayed(5)).Failures);
        Assert.Equal(("stale", 1.5),
            Test(Delayed(5)).Faults.Select(time => (time.Outcome, Math.Round(time.DetectionSeconds!.Value, 1))).Single());
    }

    [Fact]
    public void The_line_takes_its_time_and_one_that_is_too_slow_fails()
    {
        Scenario scenario = Read(Sky);
        double bits = scenario.Bursts().Skip(1).Average(burst => burst.Bytes.Length) * 10;

        ScenarioResult fast = Test(scenario, baud: 115_200);
        Sending tenth = fast.Timeline.Sent[10];

        Assert.InRange(bits, 9600, 19_200);
        Assert.Empty(fast.Failures);
        Assert.Equal(scenario.Bursts().ElementAt(10).Bytes.Length * 10 / 115_200.0, (tenth.Finished - tenth.Measured).TotalSeconds, 1e-5);
        Assert.Equal($"the log needs {bits:F0} baud on average, and the line has 9600", Test(scenario, baud: 9600).Failures.Single());
    }

    [Theory]
    [InlineData("[expect]\nlast_status = \"ok\"", "line 3")]
    [InlineData("faults = [\"step:sats=G06,metres=60\"]", "line 2")]
    [InlineData("[simulate]\nrate = 0", "line 3")]
    [InlineData("[expect]\nlatency_ms = -1", "from 0 to 6000")]
    [InlineData("faults = [\"stall:start=3\"]", "duration= is needed")]
    [InlineData("faults = [\"delay\"]", "seconds= or rate= is needed")]
    [InlineData("faults = [\"delay:seconds=1,at=base\"]", "only the rover's link")]
    [InlineData("[recording]\ntruth = \"47,8,500\"", "needs a file")]
    [InlineData("[recording]\nfile = \"a\"\ntruth = [47, 8, 500]\ntruth_ecef_m = [1, 2, 3]", "second truth")]
    [InlineData("faults = [\"late:seconds=1\"]\n[recording]\nfile = \"a\"", "a base in [recording]")]
    public void A_wrong_scenario_is_refused_with_its_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void The_words_of_an_expectation_may_have_any_case()
    {
        Expectation read = Read("[expect]\nstatus = \"ALERT\"\nfinal_status = \"Any\"\ninterference = \"Jamming \"").Expected;

        Assert.Equal(("alert", null, "jamming"), (read.Status, read.FinalStatus, read.FinalInterference));
    }

    [Fact]
    public void A_scenario_of_another_version_is_refused()
    {
        using var file = TextFile.FromBytes("version = 2"u8.ToArray());
        Assert.Contains("version = 1", Assert.Throws<InputException>(() => Scenario.Read(file, "")).Message);
    }

    private static Answer Displaced(Answer answer) => answer with { Position = answer.Position + new Vector3D(500, 0, 0) };
}
