using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Monitor;
using Receiver.Running;
using Receiver.Running.Gate;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Run;

internal static class Listening
{
    /// <summary>Feeds the monitor from a live source for a while. Unlike a run, it does not wait for a port that is absent.</summary>
    /// <param name="opened">Given the gate, if there is one. It only listens.</param>
    /// <returns>The speed of the line, if it has one.</returns>
    public static int? Listen(RunSettings settings, MonitorRun run, TimeSpan duration, Surroundings around, Func<bool> enough,
        Action<LiveGate>? opened = null)
    {
        using var notices = new Notices(around.Error);
        using ILiveSource source = SourceSetup.OpenLive(settings, run.Monitor.Decoder.Statistics, around, notices.Post);
        using MonitorRun connected = run;
        run.Connect(settings, baseRecording: null, around, notices.Post);
        (source as SerialSource)?.Port.Require();
        using LiveGate? gate = settings.HasGate ? new LiveGate(settings, run, source, around, relays: false, (_, _) => { }) : null;
        if (gate is not null)
        {
            run.Monitor.Bounded = bound => gate.Offer(bound, isCurrent: true);
            opened?.Invoke(gate);
        }

        byte[] buffer = new byte[4096];
        long start = around.Clock.GetTimestamp();
        while (around.Clock.GetElapsedTime(start) < duration && !around.Stop.IsCancellationRequested && !enough()
            && source.Read(buffer, 100) is not Descriptor.Ended and int count)
        {
            gate?.HandOverFixes();
            run.Monitor.Feed(buffer.AsSpan(0, count));
        }

        return source is SerialSource { Port.IsNativeUsb: false } serial ? serial.Baud : null;
    }
}
