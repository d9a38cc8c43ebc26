using System.CommandLine;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Receiver.Files;
using Receiver.Integrity;
using Receiver.Running;
using Receiver.Running.Base;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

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
internal sealed class BenchCommand : Command
{
    private const int FormatVersion = 1, MaxEpochs = 100_000, FewestSatellites = 8;
    private const double TimeToAlertMilliseconds = 6000;

    private static readonly Setting Log = SettingTable.Source with
    {
        Placeholder = "LOG",
        Help = "A recording of your own, in any form that run reads. Without one, simulated scenarios are timed.",
    };
    private static readonly Setting[] OfLog =
        [.. SettingTable.Integrity, .. SettingTable.Input.Where(setting => setting.Name != "baud"), .. SettingTable.Base];

    private readonly Option<int> _epochs = new("--epochs") { Description = "Epochs in each scenario", DefaultValueFactory = _ => 1000 };
    private readonly Option<int> _satellites = new("--satellites")
    {
        Description = "Satellites in the worst-case scenarios",
        DefaultValueFactory = _ => 48,
    };
    private readonly Option<string> _scenario = new Option<string>("--scenario") { Description = "Run only this one" }
        .AcceptOnlyFromAmong([.. BenchScenario.All(0).Select(each => each.Name)]);
    private readonly Option<string> _format =
        new Option<string>("--format") { DefaultValueFactory = _ => "table" }.AcceptOnlyFromAmong("table", "json");
    private readonly SettingOptions _settings;

    public BenchCommand()
        : base("bench", "Measure the worst epoch latency on this board")
    {
        Array.ForEach<Option>([_epochs, _satellites, _scenario, _format], Add);
        _settings = new SettingOptions(this, [Log, .. OfLog]);
        SetAction(parsed => _settings.IsGiven(parsed, Log.Name)
            ? Surroundings.OfProcess(around => TimeLog(parsed, around))
            : Show(parsed, TimeScenarios(parsed)));
    }

    private static IEnumerable<string> Table(BenchResult result)
    {
        foreach (LatencyRun run in result.Scenarios)
        {
            yield return $"{InputException.Printable(run.Scenario)}: {run.Epochs} epochs, "
                + $"up to {run.MostSatellites} satellites and {run.MostModes} modes, "
                + $"{run.Alerts} alerts ({run.SearchesCutShort} at the search limit), {run.AllocatedBytes} bytes allocated";
            (int number, int? week, double? seconds, string status) = run.SlowestEpoch;
            yield return $"  the slowest is epoch {number}{(week is null ? "" : $", week {week}")}"
                + $"{(seconds is null ? "" : $", tow_s {seconds:0.###}")}, {status}";
            yield return $"  {"stage",-10}{"median ms",12}{"99.9 % ms",12}{"max ms",12}";
            foreach (Latency stage in run.Stages)
            {
                yield return $"  {stage.Stage,-10}{stage.MedianMilliseconds,12:F3}{stage.Percentile999Milliseconds,12:F3}{stage.MaxMilliseconds,12:F3}";
            }
        }

        yield return $"{result.Machine}, {result.Lanes} lanes: the worst epoch took {result.WorstMilliseconds:F1} ms, "
            + $"{100 * result.WorstMilliseconds / result.BudgetMilliseconds:F2} % of the {result.BudgetMilliseconds / 1000} s time to alert";
    }

    private int Show(ParseResult parsed, LatencyRun[] runs)
    {
        var result = new BenchResult(
            FormatVersion, $"{RuntimeInformation.ProcessArchitecture}", Vector<double>.Count, TimeToAlertMilliseconds, runs);
        Console.WriteLine(parsed.GetValue(_format) == "json"
            ? JsonSerializer.Serialize(result, BenchJson.Default.BenchResult)
            : string.Join('\n', Table(result)));
        return result.Passed ? ExitCode.Done : ExitCode.Failed;
    }

    private LatencyRun[] TimeScenarios(ParseResult parsed)
    {
        (int epochs, int satellites) = (parsed.GetValue(_epochs), parsed.GetValue(_satellites));
        IntegrityAlgorithm? algorithm = _settings.Read(parsed).Monitor.GivenAlgorithm;
        if (epochs is < 1 or > MaxEpochs || satellites is < FewestSatellites or > IntegrityEngine.MaxSatellites)
        {
            throw new UsageException(
                $"--epochs must be from 1 to {MaxEpochs}, and --satellites from {FewestSatellites} to {IntegrityEngine.MaxSatellites}");
        }

        string? stray = _settings.FileOf(parsed) is not null ? "config"
            : OfLog.FirstOrDefault(setting =>
                setting.Name is not ("algorithm" or "carrier") && _settings.IsGiven(parsed, setting.Name))?.Name;
        if (stray is not null)
        {
            throw new UsageException($"--{stray} needs a LOG, since the scenarios have settings of their own");
        }

        bool hasCarriers = _settings.Read(parsed).Monitor.Carrier;
        bool IsWanted(BenchScenario each) =>
            parsed.GetValue(_scenario) is { } name ? each.Name == name : hasCarriers || !each.Options.Carrier;
        return [.. BenchScenario.All(satellites).Where(IsWanted).Select(each =>
        {
            Console.Error.WriteLine($"timing {each.Name}");
            return LatencyRun.Measure(each with { Options = each.Options with { GivenAlgorithm = algorithm } }, epochs);
        })];
    }

    private int TimeLog(ParseResult parsed, Surroundings around)
    {
        if (Array.Find<Option>([_epochs, _satellites, _scenario], option => parsed.GetResult(option) is { Implicit: false }) is { } stray)
        {
            throw new UsageException($"{stray.Name} is for the simulated scenarios, and does not go with a LOG");
        }

        RunSettings settings = FileSorter.Sort(_settings.Read(parsed) with { Live = false, RecordFolder = null }, around.Warn);
        if (SourceSetup.IsLive(settings) || BaseSetup.IsLive(settings))
        {
            throw new UsageException("bench times recordings, of the base too; 'araim run --record FOLDER' makes them");
        }

        (LatencyRun? times, RunOutcome outcome) = LatencyRun.Measure(settings, around);

        // A log that gives no position spares the monitor its work, so its times prove nothing.
        int status = outcome.Conclude(settings, around.Error);
        return times is null ? ExitCode.Failed : Math.Max(Show(parsed, [times]), status);
    }
}
