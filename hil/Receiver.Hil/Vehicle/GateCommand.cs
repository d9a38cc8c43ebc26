using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Receiver.Hil.Faults;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Running.Programs;

namespace Receiver.Hil.Vehicle;

/// <summary>
/// "gate": times and judges araim as a gate, in real time, between a simulated RTK receiver and a stand-in for an autopilot.
/// </summary>
internal sealed partial class GateCommand : Command
{
    private const double MaxLatencyMilliseconds = 20, MaxSoundShare = 0.001, MaxSeconds = 3600;

    private readonly Option<string> _program =
        new("--program") { Description = "The araim to test. The default is the one beside this program." };
    private readonly Option<Autopilot> _autopilot = new("--autopilot")
    {
        Description = "Whose behaviour to stand in for; clearing is ArduPilot with GPS_AUTO_CONFIG 3 [px4].",
        HelpName = "px4|ardupilot|clearing",
    };

    private readonly Option<double> _seconds = new("--seconds") { Description = "How long to play.", DefaultValueFactory = _ => 120 };
    private readonly Option<double> _rate = new("--rate") { Description = "Epochs a second.", DefaultValueFactory = _ => 10 };
    private readonly Option<double> _limit = new("--hal") { Description = "The alert limit, in metres.", DefaultValueFactory = _ => 185 };
    private readonly Option<string[]> _faults =
        new("--fault") { Description = "As for inject. An unplug pulls all three cables. May be repeated." };
    private readonly Option<int> _baud = Lines.ReplayCommand.BaudOption();
    private readonly Option<string> _format =
        new Option<string>("--format") { Description = "How to print the figures [text]." }.AcceptOnlyFromAmong("text", "json");

    public GateCommand()
        : base("gate", "Time and judge araim as a gate between a simulated RTK receiver and a stand-in for an autopilot.")
    {
        new List<Option> { _program, _autopilot, _seconds, _rate, _limit, _faults, _baud, _format }.ForEach(Add);
        SetAction(Execute);
    }

    [GeneratedRegex("there were ([0-9]+) garbage collections")]
    private static partial Regex Collections();

    private static void Print(List<(string Name, double Value)> figures, bool passed, bool asJson)
    {
        if (!asJson)
        {
            figures.ForEach(figure => Console.WriteLine($"{figure.Name.Replace('_', ' '),-28} {figure.Value}"));
            Console.WriteLine(passed ? "passed" : "FAILED");
            return;
        }

        using (var json = new Utf8JsonWriter(Console.OpenStandardOutput()))
        {
            json.WriteStartObject();
            json.WriteNumber("version", 1);
            figures.ForEach(figure => json.WriteNumber(figure.Name, figure.Value));
            json.WriteBoolean("passed", passed);
            json.WriteEndObject();
        }

        Console.WriteLine();
    }

    private Scenario ScenarioOf(ParseResult parsed) => new("gate")
    {
        Options = ["--operation", "rnp0.1", "--hal", $"{parsed.GetValue(_limit)}"],
        Faults = [.. (parsed.GetValue(_faults) ?? []).Select(Fault.Parse)],
        Sky = new SkyDescription(new Dictionary<string, string>
        {
            ["seconds"] = parsed.GetValue(_seconds) is >= 2 and <= MaxSeconds and var seconds
                ? $"{seconds}"
                : throw new UsageException($"--seconds must be from 2 to {MaxSeconds}"),
            ["rate"] = $"{parsed.GetValue(_rate)}",
            ["track"] = "circle:radius=500,speed=15",
            ["fix"] = "fixed",
        }),
    };

    private int Execute(ParseResult parsed)
    {
        string program = Path.GetFullPath(parsed.GetValue(_program) ?? Path.Combine(AppContext.BaseDirectory, "araim"));
        using var bench = new GateBench(program, ScenarioOf(parsed), parsed.GetValue(_autopilot), parsed.GetValue(_baud));
        string messages = bench.Play();
        Console.Error.Write(messages);

        FixPassage[] sound = [.. bench.Fixes.Where(fix => fix.IsSound)];
        double[] latencies = [.. sound.Where(fix => fix is { Heard: not null, RawSeconds: not null, FixSeconds: not null })
            .Select(fix => 1000 * (fix.Heard!.Value.Seconds - Math.Max(fix.RawSeconds!.Value, fix.FixSeconds!.Value))).Order()];
        double Latency(double share) =>
            latencies.Length == 0 ? 0 : Math.Round(latencies[(int)Math.Ceiling(share * latencies.Length) - 1], 2);
        int withdrawn = sound.Count(fix => fix.Heard is { Position: null }), lost = sound.Count(fix => fix.Heard is null);
        int wrong = bench.Fixes.Count(fix =>
            fix.Heard?.Position is { } position
                && Misleading.ErrorRatio(position, fix.Truth, parsed.GetValue(_limit), double.PositiveInfinity) > 1);
        int collections = Collections().Match(messages) is { Success: true } match ? int.Parse(match.Groups[1].ValueSpan, null) : -1;
        bool passed = latencies.Length > 0 && Latency(0.99) <= MaxLatencyMilliseconds && withdrawn < MaxSoundShare * sound.Length
            && (lost, wrong, bench.Autopilot.RawMessages, collections) == (0, 0, 0, 0);
        Print(
        [
            ("fixes", bench.Fixes.Count - 1), ("withdrawn", bench.Fixes.Count(fix => fix.Heard is { Position: null })),
            ("passed_over_the_limit", wrong), ("sound_fixes", sound.Length), ("sound_withdrawn", withdrawn), ("sound_lost", lost),
            ("latency_median_ms", Latency(0.5)), ("latency_99_ms", Latency(0.99)), ("latency_max_ms", Latency(1)),
            ("raw_messages_relayed", bench.Autopilot.RawMessages), ("acknowledgements", bench.Autopilot.Acknowledgements),
            ("autopilot_timeouts", bench.Autopilot.Timeouts), ("epochs_with_raw_turned_off", bench.EpochsWithoutRaw),
                ("collections", collections),
        ], passed, parsed.GetValue(_format) == "json");
        return passed ? ExitCode.Done : ExitCode.Failed;
    }
}
