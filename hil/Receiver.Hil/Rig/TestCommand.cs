using System.CommandLine;
using System.Diagnostics;
using Receiver.Files;
using Receiver.Hil.Lines;
using Receiver.Running.Programs;

namespace Receiver.Hil.Rig;

/// <summary>"test": runs scenarios against the published program, or against a board.</summary>
internal sealed class TestCommand : Command
{
    private const string Emulator = "qemu-aarch64 -L /usr/aarch64-linux-gnu -cpu cortex-a53";

    private readonly Argument<string[]> _scenarios = new("SCENARIO")
    {
        Description = $"Files, or built-in names: {string.Join(", ", Scenario.BuiltInNames)}. All of those if none is given.",
    };
    private readonly Option<string> _program = new("--program")
    {
        Description = "The araim to test. The default is the one beside this program, or with --qemu the one in ../linux-arm64.",
    };
    private readonly Option<bool> _qemu = new("--qemu") { Description = $"Run an arm64 program under {Emulator}." };
    private readonly Option<string> _toBoard = new("--to-board") { Description = "The serial port wired to a board's receiver input." };
    private readonly Option<string> _fromBoard = new("--from-board")
    {
        Description = "The serial port wired to that board's jsonl output.",
    };
    private readonly Option<string> _restart = new("--restart")
    {
        Description = "A shell command that restarts araim on the board before each scenario.",
    };
    private readonly Option<int> _baud = ReplayCommand.BaudOption();
    private readonly Option<bool> _realTime = new("--real-time")
    {
        Description = "Send each epoch when it is due, not as soon as the last is answered.",
    };
    private readonly Option<string> _junit = new("--junit") { Description = "Also write the results to this file as JUnit XML." };
    private readonly Option<string> _format = new Option<string>("--format")
    {
        Description = "How to print the results.",
        DefaultValueFactory = _ => "text",
    }.AcceptOnlyFromAmong("text", "json");

    public TestCommand()
        : base("test", "Run fault scenarios against araim as a separate program, and check its verdicts and times.")
    {
        Add(_scenarios);
        new List<Option> { _program, _qemu, _toBoard, _fromBoard, _restart, _baud, _realTime, _junit, _format }.ForEach(Add);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        Scenario[] scenarios =
            [.. (parsed.GetValue(_scenarios) is { Length: > 0 } names ? names : Scenario.BuiltInNames).Select(Scenario.Load)];
        bool isLocal = (parsed.GetValue(_toBoard) ?? parsed.GetValue(_fromBoard)) is null;
        scenarios = isLocal ? scenarios : WithoutBases(scenarios);
        (string targetName, Func<Scenario, Target> connect) = isLocal ? LocalProgram(parsed) : Board(parsed, scenarios);
        bool asJson = parsed.GetValue(_format) == "json";
        Console.Error.WriteLine($"testing {targetName}");
        Console.Write(asJson ? "" : $"{RigReport.Heading}\n");

        List<ScenarioResult> results = [];
        foreach (Scenario scenario in scenarios)
        {
            using Target target = connect(scenario);
            results.Add(new ScenarioResult(scenario, ScenarioRunner.Run(scenario, target, parsed.GetValue(_realTime) || scenario.RealTime), target.Now));
            if (asJson)
            {
                RigReport.WriteJson(Console.OpenStandardOutput(), results[^1]);
            }
            else
            {
                Console.WriteLine(RigReport.Table(results[^1]));
            }
        }

        if (parsed.GetValue(_junit) is { } path)
        {
            AtomicFile.Write(path, stream => RigReport.WriteJUnit(stream, results, targetName));
        }

        Console.Error.WriteLine($"{results.Count(result => result.Passed)} of {results.Count} scenarios passed; {results.Sum(result => result.MisleadingEpochs)} misleading epochs");
        return results.TrueForAll(result => result.Passed) ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>The rig has one line to a board, and that carries the rover.</summary>
    private static Scenario[] WithoutBases(Scenario[] scenarios)
    {
        ILookup<bool, Scenario> hasBase = scenarios.ToLookup(scenario => scenario.Sky?.BaseSettings is not null);
        if (hasBase[true].Any())
        {
            Console.Error.WriteLine($"left out, since a base station cannot be sent to a board: {string.Join(", ", hasBase[true].Select(scenario => scenario.Name))}");
        }

        return hasBase[false].Any() ? [.. hasBase[false]] : throw new UsageException("no scenario is left to run");
    }

    private (string Name, Func<Scenario, Target> Connect) LocalProgram(ParseResult parsed)
    {
        bool emulated = parsed.GetValue(_qemu);
        string program = Path.GetFullPath(
            parsed.GetValue(_program) ?? Path.Combine(AppContext.BaseDirectory, emulated ? "../linux-arm64" : "", "araim"));
        if (!File.Exists(program))
        {
            throw new UsageException(
                $"{program} does not exist; run tools/publish.sh{(emulated ? " linux-arm64" : "")}, or give --program");
        }

        string[] command = [.. emulated ? Emulator.Split(' ') : [], program];

        // Emulated, the forecast takes most of a second, so the program would fall behind the stream. It changes no verdict.
        string[] options = emulated ? ["--no-forecast"] : [];
        return (emulated ? $"{program} under emulation (qemu), with --no-forecast" : program,
            scenario => new ProcessTarget(command, [.. scenario.Options, .. options.Except(scenario.Options)], scenario.BaseLog()));
    }

    private (string Name, Func<Scenario, Target> Connect) Board(ParseResult parsed, Scenario[] scenarios)
    {
        string? restart = parsed.GetValue(_restart);
        if (parsed.GetValue(_toBoard) is not { } to || parsed.GetValue(_fromBoard) is not { } from || parsed.GetValue(_qemu)
            || parsed.GetValue(_program) is not null)
        {
            throw new UsageException("a board needs both --to-board and --from-board, and neither --program nor --qemu");
        }

        if (restart is null && (scenarios.Length > 1 || scenarios[0].Options.Count > 0))
        {
            throw new UsageException(
                "a board remembers exclusions and time, so give --restart, or run one scenario without options on a freshly started board");
        }

        return ($"the board on {to} and {from}", scenario =>
        {
            // The scenario's options reach the command as its arguments, never as shell text.
            using Process shell = Process.Start("/bin/sh", ["-c", restart ?? ":", "restart", .. scenario.Options]);
            shell.WaitForExit();
            return shell.ExitCode == 0
                ? new BoardTarget(to, from, parsed.GetValue(_baud))
                : throw new IOException($"the --restart command ended with status {shell.ExitCode}");
        }
        );
    }
}
