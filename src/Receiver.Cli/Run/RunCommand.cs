using System.CommandLine;
using Receiver.Cli.Settings;
using Receiver.CommandLine;
using Receiver.Devices;
using Receiver.Devices.Live;
using Receiver.Devices.Outputs;
using Receiver.Devices.Sources;
using Receiver.Monitor;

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
        bool live = SourceSetup.IsLive(settings);
        RunOutcome outcome = WithOutputs(settings, live, around, (publisher, warn) =>
            live ? RunLive(settings, publisher, around, warn) : new Replay(settings, publisher, around).Run());
        return outcome.Conclude(settings, around.Error);
    }

    /// <summary>Opens the outputs, does the work, and returns when they have written everything.</summary>
    public static RunOutcome WithOutputs(RunSettings settings, bool live, Surroundings around, Func<Publisher, Action<string>, RunOutcome> work)
    {
        using var notices = new Notices(around.Error);
        using var publisher = new Publisher();
        new OutputSetup(settings, live, around, notices).AddAll(publisher);
        try
        {
            return work(publisher, notices.Post);
        }
        finally
        {
            notices.Diverted = null;
        }
    }

    private static RunOutcome RunLive(RunSettings settings, Publisher publisher, Surroundings around, Action<string> warn)
    {
        var loop = new LiveLoop(settings.Monitor, settings.StaleAfter, publisher, around.Clock);
        SourceSetup.LoadNavigation(settings, loop.Monitor);
        using ILiveSource source = SourceSetup.OpenLive(settings, loop.Monitor.Decoder.Statistics, around.Clock, warn);
        using SystemdNotifier? systemd = SystemdNotifier.Connect(around.SystemdSocket, warn);
        loop.Run(source, systemd, warn, around.Stop);
        return new RunOutcome(loop.Monitor, loop.Work, loop.Watchdog.StaleRecords, around.Stop.IsCancellationRequested || publisher.Abandoned);
    }
}
