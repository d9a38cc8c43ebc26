using Receiver.CommandLine.Running;
using Receiver.CommandLine.Settings;
using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Monitor;

namespace Receiver.Cli.Run;

internal static class Listening
{
    /// <summary>Feeds the monitor from a live source for a while. Unlike a run, it does not wait for a port that is absent.</summary>
    /// <returns>The speed of the line, if it has one.</returns>
    public static int? Listen(RunSettings settings, IntegrityMonitor monitor, TimeSpan duration, Surroundings around, Func<bool> enough)
    {
        SourceSetup.LoadNavigation(settings, monitor, around.Warn);
        using var notices = new Notices(around.Error);
        using ILiveSource source = SourceSetup.OpenLive(settings, monitor.Decoder.Statistics, around.Clock, notices.Post);
        using IDisposable? station = BaseSetup.Connect(settings, monitor, recording: null, around, notices.Post);
        (source as SerialSource)?.Open();
        byte[] buffer = new byte[4096];
        long start = around.Clock.GetTimestamp();
        while (around.Clock.GetElapsedTime(start) < duration && !around.Stop.IsCancellationRequested && !enough()
            && source.Read(buffer, 100) is not Descriptor.Ended and int count)
        {
            monitor.Feed(buffer.AsSpan(0, count));
        }

        return source is SerialSource serial && !SerialLine.IsNativeUsb(settings.Sources[0]) ? serial.Baud : null;
    }
}
