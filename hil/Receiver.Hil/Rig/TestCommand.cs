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

    private static void Warn(string message) => Console.Error.WriteLine($"araim-hil: {message}");

    private static void Show(TestCase test, bool asJson)
    {
        if (test.LeftOut is { } reason)
        {
            Console.Error.WriteLine($"{InputException.Printable(test.Name)} is left out, since {reason}");
        }
        else if (asJson)
        {
            RigReport.WriteJson(Console.OpenStandardOutput(), test);
        }
        else
        {
            Console.WriteLine(RigReport.Table(test));
        }
    }

    private static int Conclude(Batch batch)
    {
        TestCase[] tests = [.. batch.Tests.Where(test => test.LeftOut is null)];
        TestCase[] errors = Array.FindAll(tests, test => test.Error is not null);
        Array.ForEach(errors, test => Warn(InputException.Printable($"{test.Name} could not be run: {test.Error}")));
        Console.Error.WriteLine($"{tests.Count(test => test.Passed)} of {tests.Length} scenarios passed; "
            + $"{tests.Sum(test => test.Result?.Bounds.MisleadingEpochs)} misleading epochs");
        return tests.Length == 0 ? throw new UsageException("no scenario is left to run")
            : batch.WasMisused ? ExitCode.Usage
            : Array.TrueForAll(tests, test => test.Passed) ? ExitCode.Done
            : ExitCode.Failed;
    }

    private int Run(ParseResult parsed)
    {
        string[] names = parsed.GetValue(_scenarios) is { Length: > 0 } given ? given : [.. Scenario.BuiltInNames];
        bool asJson = parsed.GetValue(_format) == "json";
        var batch = new Batch(names, parsed.GetValue(_junit));
        try
        {
            bool isLocal = (parsed.GetValue(_toBoard) ?? parsed.GetValue(_fromBoard)) is null;
            Setup setup = isLocal ? LocalProgram(parsed) : Board(parsed, names.Length);
            Console.Error.WriteLine($"testing {setup.Name}");
            Console.Write(asJson ? "" : $"{RigReport.Heading}\n");
            batch.Run(setup with { RealTime = parsed.GetValue(_realTime) }, test => Show(test, asJson), Warn);
        }
        catch (UsageException error)
        {
            batch.Abandon(error.Message);
            throw;
        }
        finally
        {
            batch.Save(isFinal: true);
        }

        return Conclude(batch);
    }

    private Setup LocalProgram(ParseResult parsed)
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
        Target Connect(Trial trial, int? baud) => new ProcessTarget(
            command, [.. trial.Options, .. trial.FileOptions, .. options.Except(trial.Options)],
            baud ?? ReplayCommand.DefaultBaud, trial.BaseLog, trial.Scenario.Restarts);
        return new Setup(emulated ? $"{program} under emulation (qemu), with --no-forecast" : program, Connect)
        {
            Baud = parsed.GetResult(_baud) is { Implicit: false } ? parsed.GetValue(_baud) : null,
        };
    }

    private Setup Board(ParseResult parsed, int scenarios)
    {
        const string NeedsRestart =
            "a board remembers exclusions and time, so give --restart, or run one scenario without options on a freshly started board";
        string? restart = parsed.GetValue(_restart);
        if (parsed.GetValue(_toBoard) is not { } to || parsed.GetValue(_fromBoard) is not { } from || parsed.GetValue(_qemu)
            || parsed.GetValue(_program) is not null)
        {
            throw new UsageException("a board needs both --to-board and --from-board, and neither --program nor --qemu");
        }

        Target Connect(Trial trial, int? _)
        {
            if (restart is null && trial.Scenario.Options.Count > 0)
            {
                throw new UsageException(NeedsRestart);
            }

            // The scenario's options reach the command as its arguments, never as shell text.
            using Process shell =
                Process.Start("/bin/sh", ["-c", restart ?? ":", "restart", .. trial.Scenario.Options, .. trial.FileOptions]);
            shell.WaitForExit();
            return shell.ExitCode == 0
                ? new BoardTarget(to, from, parsed.GetValue(_baud))
                : throw new IOException($"the --restart command ended with status {shell.ExitCode}");
        }

        return restart is null && scenarios > 1
            ? throw new UsageException(NeedsRestart)
            : new Setup($"the board on {to} and {from}", Connect) { IsBoard = true, Baud = parsed.GetValue(_baud) };
    }
}
