using System.CommandLine;
using Receiver.Cli.View;
using Receiver.Devices;
using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Running;
using Receiver.Running.Gate;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Run;

/// <summary>"araim run": connects a source to the monitor and the monitor to the outputs.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command("run", "Monitor a receiver, or replay a recording. The format is detected.");
        var options = new SettingOptions(command, SettingTable.All);
        command.SetAction(parsed => Surroundings.OfProcess(around => Execute(options.Read(parsed), around)));
        return command;
    }

    public static int Execute(RunSettings settings, Surroundings around)
    {
        settings = FileSorter.Sort(settings, around.Warn);
        bool live = SourceSetup.IsLive(settings);
        RunOutcome outcome = WithOutputs(settings, live, around, outlets =>
            live ? RunLive(settings, outlets, around) : RunReplay(settings, outlets, around));
        return outcome.Conclude(settings, around.Error);
    }

    /// <summary>Opens the outputs, does the work, and returns when they have written everything.</summary>
    public static RunOutcome WithOutputs(RunSettings settings, bool live, Surroundings around, Func<Outlets, RunOutcome> work)
    {
        using var notices = new Notices(around.Error);
        using var publisher = new Publisher();
        var setup = new OutputSetup(settings, live, around, notices);
        setup.AddAll(publisher);
        using QuitKey? key = setup.View is not null && around.OutputIsTerminal ? QuitKey.Watch(around.RequestStop) : null;
        setup.View?.QuitsOnKey = key is not null;
        return work(new Outlets(publisher, notices, setup.View));
    }

    /// <summary>The epoch loop of a live run, with its warnings and the view's advice connected.</summary>
    public static LiveLoop CreateLoop(RunSettings settings, Outlets outlets, TimeProvider clock)
    {
        var loop = new LiveLoop(settings.Monitor, settings.StaleAfter, outlets.Publisher, clock);
        outlets.Publisher.Observer = new LiveWarnings(settings, loop.Monitor, outlets.Notices).Observe;
        loop.Monitor.Warnings.Raised = outlets.Notices.Post;
        loop.Core.OpenCache(settings, outlets.Notices.Post);
        outlets.View?.Stream = loop.Monitor.Decoder.Statistics;
        if (settings is { ShowsFixes: true, FixWhen: null })
        {
            outlets.Notices.Post(LiveWarnings.NoFixChoice);
        }

        return loop;
    }

    private static RunOutcome RunReplay(RunSettings settings, Outlets outlets, Surroundings around)
    {
        var replay = new Replay(settings, outlets.Publisher, around) { Warn = outlets.Notices.Post };
        replay.Monitor.Warnings.Raised = outlets.Notices.Post;
        replay.Core.OutlivesBase = true;
        replay.Core.OpenCache(settings, outlets.Notices.Post);
        return replay.Run();
    }

    private static RunOutcome RunLive(RunSettings settings, Outlets outlets, Surroundings around)
    {
        Action<string> warn = outlets.Notices.Post;
        LiveLoop loop = CreateLoop(settings, outlets, around.Clock);
        using MonitorRun run = loop.Core;
        run.OutlivesBase = true;
        run.Connect(settings, outlets.Publisher.BaseRecording, around, warn);
        using ILiveSource source = SourceSetup.OpenLive(settings, loop.Monitor.Decoder.Statistics, around, warn);
        using LiveGate? gate = loop.Gate = settings.HasGate
            ? new LiveGate(settings, run, source, around, relays: true, outlets.Notices.Post) : null;
        using SystemdNotifier? systemd = SystemdNotifier.Connect(around.SystemdSocket, warn);
        loop.Run(source, systemd, warn, around.Stop);
        bool interrupted = around.Stop.IsCancellationRequested || outlets.Publisher.Abandoned;
        return new RunOutcome(run, loop.Work, loop.Watchdog.StaleRecords, interrupted) { Notes = gate?.Notes() ?? [] };
    }

    /// <summary>Where a run's records and warnings go.</summary>
    internal sealed record Outlets(Publisher Publisher, Notices Notices, LiveView? View);
}
