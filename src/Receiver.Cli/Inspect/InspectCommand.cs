using System.CommandLine;
using Receiver.Cli.Run;
using Receiver.Devices.Outputs;
using Receiver.Monitor;
using Receiver.Running;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Inspect;

/// <summary>"araim inspect": what a stream holds, and what it lacks for integrity.</summary>
internal static class InspectCommand
{
    /// <summary>Long enough for every constellation to send its ephemerides once.</summary>
    private const double DefaultSeconds = 45;

    private const double MaxSeconds = 86_400;

    public static Command Create()
    {
        var command = new Command("inspect", "Show what a stream holds and what is missing for integrity.");
        var options = new SettingOptions(command, [SettingTable.Source, .. SettingTable.Integrity, .. SettingTable.Input, .. SettingTable.Base]);
        var seconds = new Option<double>("--seconds")
        {
            Description = "How long to listen to a live source.",
            DefaultValueFactory = _ => DefaultSeconds,
        };
        Option<string> format = new Option<string>("--format") { Description = "How to print the result.", DefaultValueFactory = _ => "text" }.AcceptOnlyFromAmong("text", "json");
        command.Add(seconds);
        command.Add(format);
        command.SetAction(parsed => Surroundings.OfProcess(around =>
        {
            Inspection found = Inspect(options.Read(parsed), parsed.GetValue(seconds), around);
            if (parsed.GetValue(format) == "json")
            {
                InspectionPrinter.WriteJson(found, Console.OpenStandardOutput());
            }
            else
            {
                InspectionPrinter.WriteText(found, Console.Out);
            }

            return found.Survey.Epochs + found.Statistics.Frames == 0 ? throw new IOException(found.Missing()[0])
                : found.HasLostBase ? ExitCode.Failed
                : ExitCode.Done;
        }));
        return command;
    }

    public static Inspection Inspect(RunSettings settings, double seconds, Surroundings around)
    {
        if (seconds is not (> 0 and <= MaxSeconds))
        {
            throw new UsageException($"--seconds must be above 0 and at most {MaxSeconds}");
        }

        settings = FileSorter.Sort(settings, around.Warn) with { Monitor = settings.Monitor with { Forecast = false }, Format = OutputFormat.None };
        if (SourceSetup.IsLive(settings))
        {
            return Listen(settings, TimeSpan.FromSeconds(seconds), around);
        }

        using var nowhere = new Publisher();
        var replay = new Replay(settings, nowhere, around);
        replay.Monitor.Warnings.Raised = around.Warn;
        var survey = new StreamSurvey();
        survey.Follow(replay.Core);
        replay.Run();
        return new Inspection(survey, replay.Core, settings.Baud);
    }

    private static Inspection Listen(RunSettings settings, TimeSpan duration, Surroundings around)
    {
        var survey = new StreamSurvey();
        var run = new MonitorRun(settings.Monitor, _ => { });
        survey.Follow(run);
        around.Error.WriteLine($"araim: listening for {duration.TotalSeconds} s; Ctrl-C ends early");
        int? baud = Listening.Listen(settings, run, duration, around, enough: () => false);
        return new Inspection(survey, run, baud ?? settings.Baud);
    }
}
