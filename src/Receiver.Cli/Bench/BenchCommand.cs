using System.CommandLine;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Receiver.Integrity;
using Receiver.Running.Programs;

namespace Receiver.Cli.Bench;

/// <summary>What <c>araim bench --format json</c> prints.</summary>
internal sealed record BenchResult(int Version, string Machine, int Lanes, double BudgetMilliseconds, LatencyRun[] Scenarios)
{
    public double WorstMilliseconds => Scenarios.Max(run => run.Total.MaxMilliseconds);

    public bool Passed => WorstMilliseconds < BudgetMilliseconds;
}

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(BenchResult))]
internal sealed partial class BenchJson : JsonSerializerContext;

/// <summary><c>araim bench</c>: the worst epoch on this board, against the time to alert.</summary>
internal static class BenchCommand
{
    private const int FormatVersion = 1, MaxEpochs = 100_000, FewestSatellites = 8;
    private const double TimeToAlertMilliseconds = 6000;

    public static Command Create()
    {
        var epochs = new Option<int>("--epochs") { Description = "Epochs in each scenario", DefaultValueFactory = _ => 1000 };
        var satellites = new Option<int>("--satellites") { Description = "Satellites in the worst-case scenarios", DefaultValueFactory = _ => 48 };
        Option<string> scenario = new Option<string>("--scenario") { Description = "Run only this one" }
            .AcceptOnlyFromAmong([.. BenchScenario.All(0).Select(each => each.Name)]);
        Option<string> format = new Option<string>("--format") { DefaultValueFactory = _ => "table" }.AcceptOnlyFromAmong("table", "json");
        var algorithm = new AlgorithmOption();
        var command = new Command("bench", "Measure the worst epoch latency on this board") { epochs, satellites, scenario, algorithm, format };
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(epochs) is < 1 or > MaxEpochs || parsed.GetValue(satellites) is < FewestSatellites or > IntegrityEngine.MaxSatellites)
            {
                throw new UsageException(
                    $"--epochs must be from 1 to {MaxEpochs}, and --satellites from {FewestSatellites} to {IntegrityEngine.MaxSatellites}");
            }

            LatencyRun[] runs = [.. BenchScenario.All(parsed.GetValue(satellites)).Where(each => (parsed.GetValue(scenario) ?? each.Name) == each.Name).Select(each =>
            {
                Console.Error.WriteLine($"timing {each.Name}");
                return LatencyRun.Measure(each with { Options = each.Options with { Algorithm = algorithm.ValueIn(parsed) } }, parsed.GetValue(epochs));
            })];
            var result = new BenchResult(
                FormatVersion, $"{RuntimeInformation.ProcessArchitecture}", Vector<double>.Count, TimeToAlertMilliseconds, runs);
            Console.WriteLine(parsed.GetValue(format) == "json"
                ? JsonSerializer.Serialize(result, BenchJson.Default.BenchResult)
                : string.Join('\n', Table(result)));
            return result.Passed ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static IEnumerable<string> Table(BenchResult result)
    {
        foreach (LatencyRun run in result.Scenarios)
        {
            yield return $"{run.Scenario}: {run.Epochs} epochs, up to {run.MostSatellites} satellites and {run.MostModes} modes, "
                + $"{run.Alerts} alerts ({run.SearchesCutShort} at the search limit), {run.AllocatedBytes} bytes allocated";
            yield return $"  {"stage",-10}{"median ms",12}{"99.9 % ms",12}{"max ms",12}";
            foreach (Latency stage in run.Stages)
            {
                yield return $"  {stage.Stage,-10}{stage.MedianMilliseconds,12:F3}{stage.Percentile999Milliseconds,12:F3}{stage.MaxMilliseconds,12:F3}";
            }
        }

        yield return $"{result.Machine}, {result.Lanes} lanes: the worst epoch took {result.WorstMilliseconds:F1} ms, "
            + $"{100 * result.WorstMilliseconds / result.BudgetMilliseconds:F2} % of the {result.BudgetMilliseconds / 1000} s time to alert";
    }
}
