using System.CommandLine;
using System.Text.Json;
using Receiver.Running.Programs;

namespace Receiver.Hil.Fuzzing;

/// <summary>"fuzz": mutates inputs and reports any exception, hang, allocation or value that is not finite.</summary>
internal static class FuzzCommand
{
    private const string Frames = "frames";

    /// <summary>No single input may take this long.</summary>
    private static readonly TimeSpan HangLimit = TimeSpan.FromSeconds(20);

    public static Command Create()
    {
        string[] all = [Frames, .. TextFuzzer.Targets];
        Argument<string[]> targets = new Argument<string[]>("TARGET")
        {
            Description = "What to fuzz; everything if none is given.",
        }.AcceptOnlyFromAmong(all);
        var frames = new Option<long>("--frames")
        {
            Description = "How many UBX and RTCM frames to mutate.",
            DefaultValueFactory = _ => 100_000,
        };
        var files = new Option<long>("--files")
        {
            Description = "How many files to mutate for each text format.",
            DefaultValueFactory = _ => 2000,
        };
        var seed = new Option<int>("--seed") { Description = "The same seed tries the same inputs.", DefaultValueFactory = _ => 1 };
        Option<string> format = new Option<string>("--format")
        {
            Description = "How to print the results.",
            DefaultValueFactory = _ => "text",
        }.AcceptOnlyFromAmong("text", "json");
        var command =
            new Command("fuzz", "Feed mutated frames and files to the parsers and the monitor.") { targets, frames, files, seed, format };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(frames) < 1 || parsed.GetValue(files) < 1)
            {
                throw new UsageException("--frames and --files must be at least 1");
            }

            bool passed = true;
            foreach (string target in parsed.GetValue(targets) is { Length: > 0 } chosen ? chosen : all)
            {
                FuzzTally tally = Run(target, parsed.GetValue(target == Frames ? frames : files), parsed.GetValue(seed));
                (parsed.GetValue(format) == "json" ? (Action<FuzzTally>)PrintJson : PrintText)(tally);
                passed &= tally.Findings.Count == 0;
            }

            return passed ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    /// <exception cref="IOException">An input hangs. Its thread cannot be stopped, so the run must end.</exception>
    public static FuzzTally Run(string target, long count, int seed)
    {
        var tally = new FuzzTally(target);
        Action<long> fuzz = target == Frames ? new FrameFuzzer(seed, tally).Run : new TextFuzzer(seed, tally).Run;
        Task work =
            Task.Factory.StartNew(() => fuzz(count), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        for (long before = -1; !work.Wait(HangLimit); before = tally.Inputs)
        {
            Console.Error.WriteLine(tally.Inputs > before
                ? $"{target}: {tally.Inputs} of {count}"
                : throw new IOException($"{target}: input {before} of seed {seed} hangs"));
        }

        return tally;
    }

    private static void PrintText(FuzzTally tally)
    {
        string reach = tally.Target == Frames
            ? $"frames, {tally.Accepted} epochs protected and {tally.Refused} not"
            : $"files, {tally.Accepted} read ({tally.Warned} with warnings) and {tally.Refused} refused";
        Console.WriteLine(
            $"{tally.Target}: {tally.Inputs} mutated {reach}; slowest {tally.Slowest.TotalMilliseconds:F0} ms; {tally.Findings.Count} findings");
        tally.Findings.ForEach(finding => Console.WriteLine($"    {finding}"));
    }

    private static void PrintJson(FuzzTally tally)
    {
        using (var json = new Utf8JsonWriter(Console.OpenStandardOutput()))
        {
            json.WriteStartObject();
            json.WriteNumber("version", 1);
            json.WriteString("target", tally.Target);
            json.WriteNumber("inputs", tally.Inputs);
            json.WriteNumber("accepted", tally.Accepted);
            json.WriteNumber("warned", tally.Warned);
            json.WriteNumber("refused", tally.Refused);
            json.WriteNumber("slowest_ms", tally.Slowest.TotalMilliseconds);
            json.WriteStartArray("findings");
            tally.Findings.ForEach(json.WriteStringValue);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        Console.WriteLine();
    }
}
