using System.CommandLine;
using Receiver.Cli.Bench;
using Receiver.Cli.Run;
using Receiver.Reporting.Encoders;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Check;

/// <summary>"araim check": tries everything that a run with these settings needs, and says what to change.</summary>
internal static class CheckCommand
{
    private const string ServiceSettings = "/etc/araim/araim.toml";

    /// <summary>Long enough for the search for the line's speed, and then for every constellation's ephemerides.</summary>
    private const double DefaultSeconds = 60;

    private const double MaxSeconds = 86_400;
    private const int TimedEpochs = 20;

    public static Command Create()
    {
        var command = new Command(
            "check", $"Try a new box: the settings, source, outputs, pins and speed. Without a source or --config it reads {ServiceSettings}.");
        var options = new SettingOptions(command, SettingTable.All);
        var seconds = new Option<double>("--seconds")
        {
            Description = "How long to wait for a live source's first available epoch.",
            DefaultValueFactory = _ => DefaultSeconds,
        };
        command.Add(seconds);
        command.SetAction(parsed => Surroundings.OfProcess(around =>
        {
            if (parsed.GetValue(seconds) is not (> 0 and <= MaxSeconds))
            {
                throw new UsageException($"--seconds must be above 0 and at most {MaxSeconds}");
            }

            var list = new Checklist(Console.Out);
            if (ReadSettings(options, parsed, list) is { } settings)
            {
                Execute(settings, TimeSpan.FromSeconds(parsed.GetValue(seconds)), around, list);
            }

            list.Conclude();
            return list.Failures == 0 ? ExitCode.Done : ExitCode.Failed;
        }));
        return command;
    }

    public static void Execute(RunSettings settings, TimeSpan patience, Surroundings around, Checklist list)
    {
        CheckFixRule(settings, list);
        OutputCheck.Run(settings, around, list);
        PanelCheck.Run(settings.Panel, around, list);
        double? intervalSeconds = SourceCheck.Run(settings, patience, around, list);
        TimeEpochs(settings, intervalSeconds ?? 1, list);
        if (around.Stop.IsCancellationRequested)
        {
            list.Fail("check", "it was stopped before its end");
        }
    }

    private static RunSettings? ReadSettings(SettingOptions options, ParseResult parsed, Checklist list)
    {
        // A mistake on the command line is wrong usage, as for every command. One in the file is a finding.
        RunSettings given = options.ReadOver(parsed, file: null);
        string? file = options.FileOf(parsed) ?? (given.Sources.Count == 0 && File.Exists(ServiceSettings) ? ServiceSettings : null);
        try
        {
            RunSettings settings = options.ReadOver(parsed, file);
            list.Pass("settings", $"read from {file ?? "the command line"}");
            return settings;
        }
        catch (UsageException error)
        {
            list.Fail("settings", error.Message);
            return null;
        }
    }

    private static void CheckFixRule(RunSettings settings, Checklist list)
    {
        if (!settings.ShowsFixes)
        {
            return;
        }

        if (settings.FixWhen is null)
        {
            list.Warn("fix-when", LiveWarnings.NoFixChoice);
        }
        else
        {
            list.Pass("fix-when", $"NMEA and MAVLink show {(settings.FixWhen == FixRule.Available ? "no" : "a")} fix over the alert limits");
        }
    }

    private static void TimeEpochs(RunSettings settings, double intervalSeconds, Checklist list)
    {
        BenchScenario scenario = BenchScenario.FourConstellations with { Options = settings.Monitor with { Date = null } };
        LatencyRun run = LatencyRun.Measure(scenario, TimedEpochs);
        double allowed = 1000 * intervalSeconds;
        string finding = $"an epoch of {run.MostSatellites} simulated satellites takes {run.Total.MedianMilliseconds:F2} ms, "
            + $"and at most {run.Total.MaxMilliseconds:F1} ms, of the {allowed:F0} ms between epochs";
        if (run.Total.MedianMilliseconds < allowed)
        {
            list.Pass("speed", finding);
        }
        else
        {
            list.Fail("speed", $"{finding}; lower the receiver's rate, or set no-forecast");
        }
    }
}
