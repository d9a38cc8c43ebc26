using System.CommandLine;
using Receiver.Monitor;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Hil.Mops;

/// <summary><c>araim-hil mops</c>: the standard's conformance test.</summary>
internal static class MopsCommand
{
    private const long MaxTrials = 1_000_000_000;
    private const int MaxThreads = 1024;

    public static Command Create()
    {
        var trials = new Option<long?>("--trials") { Description = "Trials of one exposure each, over all shards [default: the full test]" };
        var constellations = new Option<string>("--constellations") { Description = "Out of G, E, C and R", DefaultValueFactory = _ => "G,E" };
        var algorithm = new AlgorithmOption();
        var seed = new Option<long>("--seed")
        {
            Description = "The same seed gives the same counts on any number of cores",
            DefaultValueFactory = _ => 1,
        };
        var overbound = new Option<Overbound>("--overbound")
        {
            Description = "The shape of the errors and of their bound",
            DefaultValueFactory = _ => Overbound.Pgo,
        };
        var scale = new Option<double>("--pl-scale")
        {
            Description = "Multiply the levels, or a region's radii, to see that the test can fail",
            DefaultValueFactory = _ => 1,
        };
        var shard = new Option<string>("--shard") { Description = "Run part I of N, written I/N", DefaultValueFactory = _ => "1/1" };
        var merge = new Option<string[]>("--merge")
        {
            Description = "Run nothing; add up the JSON results of all shards",
            AllowMultipleArgumentsPerToken = true,
        };
        var threads = new Option<int>("--threads") { Description = "Cores to use", DefaultValueFactory = _ => Environment.ProcessorCount };
        Option<string> format = new Option<string>("--format") { DefaultValueFactory = _ => "text" }.AcceptOnlyFromAmong("text", "json");
        var command = new Command("mops", "Run the receiver standard's integrity test on the engine")
        {
            trials,
            seed,
            constellations,
            algorithm,
            overbound,
            scale,
            shard,
            merge,
            threads,
            format,
        };
        var models = new SettingOptions(command, hasFile: false,
        [
            .. SettingTable.Integrity.Where(setting => setting.Name is "operation" or "model" or "isd")
                .Select(setting => setting.Name switch
            {
                "operation" => setting.ShowingDefault("rnp0.1"),
                "isd" => setting.ShowingDefault("measured; under --overbound gaussian, standard with a bias of 0.75 m"),
                _ => setting,
            }),
        ]);
        TestPlan ReadPlan(ParseResult parsed, int parts)
        {
            MonitorOptions given = models.ReadUnchecked(parsed).Monitor;
            given = given with { Operation = given.GivenOperation ?? given.Model?.Operation ?? Operation.Rnp01 };
            if (given.ModelProblem() is { } problem)
            {
                throw new UsageException(problem);
            }

            TestPlan full = TestPlan.Full(new TestSubject(
                given is { Operation: Operation.Rnp03, Model: null } ? Operation.Rnp01 : given.Operation,
                ParseConstellations(Gnss.Constellations.ToLetters(parsed.GetRequiredValue(constellations))),
                Enum.IsDefined(parsed.GetValue(overbound)) ? parsed.GetValue(overbound) : throw new UsageException("--overbound must be pgo or gaussian"),
                algorithm.ValueIn(parsed))
            {
                Model = given.Model,
                SupportData = given.GivenSupportData,
                OwnBudgets = given.Model is null ? null : OperationLimits.Of(given).Budgets,
            });
            return full with
            {
                Trials = parsed.GetValue(trials) ?? full.Trials,
                Seed = parsed.GetValue(seed),
                LevelScale = parsed.GetValue(scale),
                Shards = parts,
            };
        }

        command.SetAction(parsed =>
        {
            (int part, int parts) = ParseShard(parsed.GetRequiredValue(shard));
            TestResult result = parsed.GetValue(merge) is [_, ..] paths
                ? TestResult.Merge(paths)
                : Run(ReadPlan(parsed, parts), part, parsed.GetValue(threads));
            Console.WriteLine(parsed.GetValue(format) == "json" ? result.ToJson() : result.ToText());
            return result.Passed ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    /// <summary>In the usual order, so that shards agree however they were asked for.</summary>
    private static string ParseConstellations(string text) =>
        new MonitorOptions { Constellations = text }.Problem() is { } problem
            ? throw new UsageException($"--constellations: {problem}")
            : string.Concat(Gnss.Constellations.Letters.Where(letter => text.Contains(letter, StringComparison.OrdinalIgnoreCase)));

    private static (int Part, int Parts) ParseShard(string text) =>
        text.Split('/') is [string first, string second] && int.TryParse(first, out int part) && int.TryParse(second, out int parts) && part >= 1
            && part <= parts
            ? (part, parts)
            : throw new UsageException("--shard must be I/N with I from 1 to N, such as 2/4");

    private static TestResult Run(TestPlan plan, int shard, int threads)
    {
        string? problem = plan.Trials is < 1 or > MaxTrials ? $"--trials must be from 1 to {MaxTrials}"
            : plan.LevelScale is not (> 0 and <= 100) ? "--pl-scale must be above 0 and at most 100"
            : threads is < 1 or > MaxThreads ? $"--threads must be from 1 to {MaxThreads}"
            : null;
        if (problem is not null)
        {
            throw new UsageException(problem);
        }

        return new TestResult(TestResult.FormatVersion, plan, [shard], LongJob.Run("trials", advance => plan.Run(shard, threads, advance)));
    }
}
