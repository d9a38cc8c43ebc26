using System.Text.Json;
using System.Xml.Linq;
using Receiver.Hil.Rig;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

/// <summary>A batch goes on past a scenario that cannot be run, and its JUnit file is never an old one.</summary>
public sealed class BatchTests : IDisposable
{
    private const string Short = "[simulate]\nseconds = 3\nconstellations = \"G,E\"\n";

    private readonly ScratchFolder _folder = new();
    private readonly string _junit;

    public BatchTests() => _junit = _folder.Write("junit.xml", "<testsuites><testsuite errors=\"0\"/></testsuites>");

    private XElement Suite => XDocument.Load(_junit).Root!.Element("testsuite")!;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void What_cannot_be_run_is_an_error_with_its_cause_and_the_rest_run()
    {
        Batch batch = Run(new Setup("board <1>", (trial, _) => ModelProgram.For(trial)),
            Scenario("miss", $"faults = [\"step:sats=G06,meters=60,start=50\"]\n{Short}"),
            Scenario("typo", "fault = []"),
            Scenario("lost", "[recording]\nfile = \"lost.ubx\""),
            Scenario("good", $"description = \"<b> & \\u0007\"\n{Short}"),
            Scenario("bad", $"{Short}[expect]\nfinal_status = \"alert\""));

        Assert.Equal(["board <1>", "5", "1", "3", "0"], Suite.Attributes().Select(attribute => attribute.Value));
        Assert.Collection(Suite.Descendants("error").Select(error => error.Attribute("message")!.Value),
            message => Assert.Contains("never takes effect", message),
            message => Assert.Contains("line 2", message),
            message => Assert.Contains("lost.ubx", message));
        Assert.Contains("not alert", Suite.Descendants("failure").Single().Attribute("message")!.Value);
        Assert.Matches("^<b> & +\n.*worst_latency_ms=5 time_to_alert_s=0 ", Suite.Descendants("system-out").ElementAt(3).Value);
        Assert.Equal([false, false, false, true, false], batch.Tests.Select(test => test.Passed));
    }

    [Fact]
    public void A_batch_that_is_cut_off_leaves_what_it_had_and_errors_for_the_rest()
    {
        var setup = new Setup("model",
            (trial, _) => trial.Scenario.Name == "first" ? ModelProgram.For(trial) : throw new TimeoutException());

        Assert.Throws<TimeoutException>(() => Run(setup, Scenario("first", Short), Scenario("second", Short)));
        Assert.Equal("second", Suite.Descendants("error").Single().Parent!.Attribute("name")!.Value);
    }

    [Fact]
    public void A_scenario_with_a_base_is_skipped_on_a_board()
    {
        Run(new Setup("board", (trial, _) => ModelProgram.For(trial)) { IsBoard = true }, "base-lost");

        Assert.Contains("base station", Suite.Descendants("skipped").Single().Attribute("message")!.Value);
    }

    [Fact]
    public void A_missing_program_is_an_error_of_every_scenario()
    {
        ChildProcess result = RunHil("test", "step", "ramp", "--program", _folder.PathOf("none"), "--junit", _junit);

        Assert.Equal(2, result.ExitCode);
        Assert.Equal(2, Suite.Descendants("error").Count(error => error.Attribute("message")!.Value.Contains("none does not exist")));
    }

    [Fact]
    public void An_error_has_its_line_of_JSON_and_the_status_of_its_kind()
    {
        string wrong = Scenario("typo", "fault = []");
        ChildProcess result = RunHil("test", wrong, "--program", HilProgram, "--format", "json");
        var line = JsonElement.Parse(result.Output);

        Assert.Equal((1, false), (result.ExitCode, line.GetProperty("passed").GetBoolean()));
        Assert.Contains("line 2", line.GetProperty("error").GetString());
        Assert.Equal(2, RunHil("test", "no-such-name", "--program", HilProgram).ExitCode);
        Assert.Equal(2, RunHil("test", wrong, "--program", HilProgram, "--junit", wrong).ExitCode);
        Assert.StartsWith("version", File.ReadAllText(wrong));
        Assert.Contains("not overwritten", RunHil("test", wrong, "--junit", _folder.Write("log.ubx", [0xB5, 0x62, 0])).Error);
    }

    [Fact]
    public void A_log_cannot_hold_a_fault_of_the_link() =>
        Assert.Contains("no times of arrival", RunHil("simulate", "--fault", "delay:seconds=1", "-o", _folder.PathOf("log")).Error);

    private string Scenario(string name, string text) => _folder.Write($"{name}.toml", $"version = 1\n{text}\n");

    private Batch Run(Setup setup, params string[] names)
    {
        var batch = new Batch(names, _junit);
        batch.Run(setup, _ => { }, Assert.Fail);
        return batch;
    }
}
