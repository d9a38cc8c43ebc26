using System.Text;
using System.Xml.Linq;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;

namespace Receiver.Hil.Tests;

/// <summary>The rig must fail a program that misbehaves, so it is given transcripts of one.</summary>
public class JudgementTests
{
    private const string Step = """
        version = 1
        description = "<b> & \u0007"
        faults = ["step:sats=G06,meters=60,start=1"]
        [expect]
        status = "excluded"
        excluded = ["G06"]
        final_status = "excluded"
        """;

    private static readonly Scenario Scenario = Read(Step);

    [Fact]
    public void A_correct_program_passes_with_its_times()
    {
        ScenarioResult result = Judge(answer => answer);

        Assert.Empty(result.Failures);
        Assert.Equal((0, TimeSpan.FromMilliseconds(5)), (result.DetectionSeconds, result.AlertLatency));
    }

    [Theory]
    [InlineData("high", "misleading")]
    [InlineData("unsent", "misleading")]
    [InlineData("wrong satellite", "G07 had no fault")]
    [InlineData("blind", "never became excluded")]
    [InlineData("late", "not within 6 s")]
    [InlineData("alert", "1 of 2 epochs were protected")]
    public void A_faulty_program_fails(
        string defect, string failure) => Assert.Contains(failure, string.Join('\n', Judge(answer => defect switch
    {
        "high" => answer with { Position = answer.Position + (LocalFrame.At(answer.Position!.Value).Up * 20.1) },
        "unsent" => answer with { TimeOfWeekSeconds = 5 },
        "wrong satellite" => answer with { Excluded = ["G07"] },
        "blind" => answer with { Status = "ok", Excluded = [] },
        "late" => answer with { Arrived = TimeSpan.FromSeconds(8) },
        _ => answer with { Status = "alert" },
    }).Failures));

    [Fact]
    public void The_JUnit_file_is_XML_whatever_the_scenario_says()
    {
        using var stream = new MemoryStream();
        RigReport.WriteJUnit(stream, [Judge(answer => answer), Judge(answer => answer with { HplMeters = null })], "board <1>");
        stream.Position = 0;
        XElement suite = XDocument.Load(stream).Root!.Element("testsuite")!;

        Assert.Equal(("board <1>", "2", "1"),
            (suite.Attribute("name")!.Value, suite.Attribute("tests")!.Value, suite.Attribute("failures")!.Value));
        Assert.StartsWith("<b> & ", suite.Descendants("system-out").First().Value);
        Assert.Contains("misleading", suite.Descendants("failure").Single().Attribute("message")!.Value);
    }

    [Theory]
    [InlineData("version = 1", "version = 2", "version = 1")]
    [InlineData("final_status", "last_status", "line 7")]
    [InlineData("meters=60", "metres=60", "line 3")]
    [InlineData("[expect]", "[simulate]\nrate = 0\n[expect]", "line 5")]
    public void A_wrong_scenario_is_refused_with_its_line(string original, string wrong, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => Read(Step.Replace(original, wrong, StringComparison.Ordinal))).Message);

    private static Scenario Read(string text)
    {
        using var file = TextFile.FromBytes(Encoding.UTF8.GetBytes(text));
        return Scenario.Read(file, "");
    }

    private static ScenarioResult Judge(Func<Answer, Answer> spoil)
    {
        Sending[] sent = [.. Enumerable.Range(0, 2)
            .Select(second => new Sending(new Burst(second, new GpsTime(2300, 100 + second), []), TimeSpan.FromSeconds(second)))];
        var first = new Answer(TimeSpan.FromMilliseconds(5), "ok", 100, Scenario.TruthAt(0), 10, 20, [], ["G06", "G07"]);
        Answer second = first with
        {
            Arrived = TimeSpan.FromMilliseconds(
            1005),
            Status = "excluded",
            TimeOfWeekSeconds = 101,
            Excluded = ["G06"],
            Used = ["G07"]
        };
        return new ScenarioResult(Scenario, new Transcript(sent, [first, spoil(second)], null), TimeSpan.FromSeconds(2));
    }
}
