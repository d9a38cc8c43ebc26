using System.CommandLine;
using Receiver.Cli.Run;
using Receiver.Devices.Outputs;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Reporting;
using Receiver.Running;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Demo;

/// <summary>"araim demo": a simulated receiver's UBX bytes, through the same monitor and outputs as a real one's.</summary>
internal static class DemoCommand
{
    /// <summary>Slow enough to follow in the live view, which is then over in a quarter of a minute.</summary>
    private const double ViewSpeed = 20;

    /// <summary>An antenna on the ground rarely meets LPV-200, and the usual hold of ten minutes would be dull to watch.</summary>
    private static readonly RunSettings Defaults = new()
    {
        Monitor = new MonitorOptions { Operation = Operation.Rnp01, ExclusionHold = TimeSpan.FromMinutes(1) },
    };

    public static Command Create()
    {
        var command = new Command("demo",
            "Watch a fault grow, be detected and be excluded, and a wrong RTK fix be caught, on a simulated receiver.");
        var options = new SettingOptions(command, [.. SettingTable.Integrity.Select(WithOwnDefault), .. SettingTable.Output]);
        var speed = new Option<double?>("--speed")
        {
            Description = $"Times faster than real time [{ViewSpeed} in the live view, else no pacing].",
            HelpName = "FACTOR",
        };
        var station = new Option<bool>("--base") { Description = "Add a simulated base station, for levels of metres." };
        command.Add(speed);
        command.Add(station);
        command.SetAction(parsed => Surroundings.OfProcess(around =>
        {
            RunSettings settings = options.Read(parsed, Defaults);
            if (settings.Monitor.Carrier)
            {
                settings = options.Read(parsed, Defaults with { Monitor = Defaults.Monitor with { Operation = Operation.Rtk } });
            }

            MonitorOptions monitor = settings.Monitor with
            {
                Base = settings.Monitor.Carrier ? new() { AccuracyMeters = 0 } : parsed.GetValue(station) ? new BaseOptions() : null,
            };
            return Execute(settings with { Monitor = monitor }, parsed.GetValue(speed), around);
        }));
        return command;
    }

    public static int Execute(RunSettings settings, double? speed, Surroundings around)
    {
        if (speed is not (null or >= 1))
        {
            throw new UsageException("--speed must be 1 or more");
        }

        OutputFormat format = OutputSetup.StandardFormat(settings, live: true, around);
        settings = settings with { Format = format, Sources = [] };
        speed ??= format == OutputFormat.View ? ViewSpeed : null;
        bool isOfGate = settings.Monitor.Position == PositionSource.Receiver;
        IStory story = isOfGate
            ? new GateStory(settings.Monitor) : new DemoStory(withBase: settings.Monitor.Base is not null, settings.Monitor.Carrier);
        RunOutcome outcome = RunCommand.WithOutputs(settings, live: false, around, outlets => Play(story, settings, speed, outlets.Publisher, around));
        foreach (string line in story.Tell())
        {
            around.Error.WriteLine(line);
        }

        int status = outcome.Conclude(settings, around.Error);
        if (!isOfGate && !outcome.Interrupted)
        {
            TellOfGate(settings, around);
        }

        return status;
    }

    /// <summary>The second story is only told, so that the records stay those of one receiver.</summary>
    private static void TellOfGate(RunSettings settings, Surroundings around)
    {
        settings = settings with { Monitor = settings.Monitor with { Position = PositionSource.Receiver, Forecast = false } };
        var story = new GateStory(settings.Monitor);
        using var nobody = new Publisher();
        Play(story, settings, speed: null, nobody, around);
        foreach (string line in story.Tell().Append("'araim demo --position receiver' shows the records of that"))
        {
            around.Error.WriteLine(line);
        }
    }

    private static Setting WithOwnDefault(Setting setting) => setting.Name switch
    {
        "operation" => setting.ShowingDefault(Defaults.Monitor.Operation.Name()),
        "carrier" => setting with { Help = "Add a near base and prove the carriers' integers, under the operation rtk." },
        "hold" => setting.ShowingDefault($"{Defaults.Monitor.ExclusionHold.TotalSeconds}"),
        _ => setting,
    };

    private static RunOutcome Play(IStory story, RunSettings settings, double? speed, Publisher publisher, Surroundings around)
    {
        var work = new WorkMeter();
        using var run = new MonitorRun(settings.Monitor, report =>
        {
            story.Observe(report);
            publisher.Publish(report);
        });
        (story as GateStory)?.Follow(run.Monitor);
        while (!story.IsOver && !around.Stop.IsCancellationRequested && !publisher.Abandoned)
        {
            ReadOnlySpan<byte> corrections = story.NextBaseEpoch(), bytes = story.NextEpoch();
            if (!corrections.IsEmpty)
            {
                publisher.BaseRecording?.Send(corrections);
                run.Monitor.FeedBase(corrections);
            }

            publisher.Recording?.Send(bytes);
            long start = around.Clock.GetTimestamp();
            run.Monitor.Feed(bytes);
            work.Add(around.Clock.GetElapsedTime(start));
            if (speed is { } factor)
            {
                publisher.Flush();
                Thread.Sleep(TimeSpan.FromSeconds(1 / factor));
            }
        }

        return new RunOutcome(run, work, 0, !story.IsOver);
    }
}
