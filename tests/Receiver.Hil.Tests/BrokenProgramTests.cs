using Receiver.Gnss;
using Receiver.Hil.Judging;
using Receiver.Hil.Rig;
using static Receiver.Hil.Tests.ModelProgram;

namespace Receiver.Hil.Tests;

/// <summary>The rig must fail a program that misbehaves, in a scenario that the sound one passes.</summary>
public class BrokenProgramTests
{
    /// <summary>The time of week at which a simulation starts.</summary>
    private const double Start = 129_600;

    private static readonly Scenario Step = Read("""
        options = ["--operation", "rnp0.1"]
        faults = ["step:sats=G06,meters=60,start=5"]
        [simulate]
        seconds = 40
        constellations = "G,E"
        track = "line:speed=30"
        [expect]
        status = "excluded"
        excluded = ["G06"]
        final_status = "any"
        protected_percent = 40
        """);

    [Fact]
    public void The_sound_program_passes_with_its_times()
    {
        ScenarioResult result = Test(Step);

        Assert.Empty(result.Failures);
        Assert.Equal(new Reaction(0, Latency), result.Reaction);
        Assert.Equal((Latency, 0, 0), (result.WorstLatency, result.Timeline.MissingRecords, result.Bounds.TimeToAlertSeconds));
    }

    [Fact]
    public void One_that_goes_silent_is_as_late_as_its_next_record()
    {
        ScenarioResult result = Test(Step, answer => answer.TimeOfWeekSeconds is >= Start + 10 and < Start + 30 ? null : answer);

        Assert.Equal((20, TimeSpan.FromSeconds(20) + Latency), (result.Timeline.MissingRecords, result.WorstLatency));
        AssertFails(result, "a record came 20005.0 ms after its epoch, not within 6000 ms; 20 epochs had no record");
    }

    [Fact]
    public void One_that_never_speaks_again_fails() =>
        AssertFails(Test(Step, answer => answer.TimeOfWeekSeconds < Start + 39 ? answer : null), "1 epochs had no record");

    [Fact]
    public void One_that_says_nothing_of_an_outage_fails()
    {
        Scenario outage = Read("faults = [\"outage:start=5,duration=10\"]\n[simulate]\nseconds = 20\n[expect]\nprotected_percent = 0");

        Assert.Equal((true, Latency), (Test(outage).Passed, Test(outage).WorstLatency));
        AssertFails(Test(outage, answer => answer.Status == Answer.Stale ? null : answer), "silent for 10.0 s");
    }

    [Theory]
    [InlineData(3, "misleading")]
    [InlineData(8, "ms after its epoch")]
    public void One_that_lags_is_judged_where_the_vehicle_is_by_then(double seconds, string failure)
    {
        ScenarioResult result = Test(Step, answer =>
            answer.TimeOfWeekSeconds < Start + 10 ? answer : answer with { Arrived = answer.Arrived + TimeSpan.FromSeconds(seconds) });

        AssertFails(result, failure);
        Assert.Equal(seconds, result.OldestProtectedSeconds!.Value, 0.01);
    }

    [Fact]
    public void One_that_never_excludes_fails()
    {
        ScenarioResult result =
            Test(Step, answer => answer with { Status = "ok", Excluded = [], Used = [.. answer.Used, .. answer.Excluded] });

        AssertFails(result, "never became excluded");
        Assert.Null(result.Faults.Single().DetectionSeconds);
    }

    [Fact]
    public void One_that_excludes_the_wrong_satellite_fails_even_where_that_one_may_be_excluded()
    {
        static Answer Swap(Answer answer) =>
            answer.Excluded is [] ? answer : answer with { Excluded = ["G07"], Used = [.. answer.Used.Except(["G07"]), "G06"] };

        AssertFails(Test(Step, Swap), "G07 had no fault");
        AssertFails(Test(Step with { Expected = Step.Expected with { Excluded = [], MayExclude = ["G"] } }, Swap), "never became excluded");
    }

    [Fact]
    public void One_that_halves_its_levels_fails_under_an_aimed_fault()
    {
        var aimed = Scenario.Load("aimed-ramp");

        Assert.Empty(Test(aimed).Failures);
        AssertFails(Test(aimed, answer => answer with { HplMeters = answer.HplMeters / 2, VplMeters = answer.VplMeters / 2 }),
            "misleading");
    }

    [Theory]
    [InlineData("high", "misleading")]
    [InlineData("unsent", "answer no epoch")]
    [InlineData("early", "answer no epoch")]
    [InlineData("no level", "lack a level")]
    [InlineData("noise", "no records")]
    [InlineData("alert", "5 of 40 epochs were protected")]
    public void One_that_spoils_its_records_fails(string defect, string failure) => AssertFails(Test(Step, answer => defect switch
    {
        _ when answer.Status != "excluded" => answer,
        "high" => answer with { Position = answer.Position + (LocalFrame.At(answer.Position!.Value).Up * (answer.VplMeters!.Value + 5)) },
        "unsent" => answer with { TimeOfWeekSeconds = 5 },
        "early" => answer with { TimeOfWeekSeconds = answer.TimeOfWeekSeconds + 1 },
        "no level" => answer with { HplMeters = null },
        "noise" => Answer.Parse("{", answer.Arrived),
        _ => answer with { Status = "alert" },
    }), failure);

    private static void AssertFails(ScenarioResult result, string failure) => Assert.Contains(failure, string.Join('\n', result.Failures));
}
