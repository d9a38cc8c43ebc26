using System.Diagnostics;
using Receiver.Devices.Serial;
using Receiver.Protocols.Mavlink;
using Receiver.Protocols.Text;

namespace Receiver.Devices.Base;

/// <summary>The corrections that an autopilot forwards from its ground station.</summary>
/// <param name="port">It is disposed when the link stops.</param>
/// <param name="heartbeats">ArduPilot forwards only to a port on which it has heard a component. Null where an output speaks there.</param>
internal sealed class MavlinkBase(DuplexPort port, MavlinkFramer? heartbeats, Action<string> warn)
{
    private const int PollMilliseconds = 100;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public void Run(BaseLink link)
    {
        using DuplexPort owned = port;
        (var news, var reader) = (new PortNews(port), new RtcmDataReader(link.Offer));
        byte[] buffer = new byte[4096];
        (long start, long seconds, long bytes) = (Stopwatch.GetTimestamp(), 0, 0);
        while (!link.Stop.IsCancellationRequested)
        {
            if (news.Take() is { } change)
            {
                warn(change);
            }

            int count = port.Read(buffer, PollMilliseconds);
            reader.Write(buffer.AsSpan(0, count));
            bytes += count;
            if (Stopwatch.GetElapsedTime(start).TotalSeconds < seconds)
            {
                continue;
            }

            var writer = new AsciiWriter(buffer);
            heartbeats?.Write(ref writer, Heartbeat.OfGps(SystemState.Standby));
            port.Send(writer.Written);
            if (seconds++ == Patience.TotalSeconds && reader.Messages == 0 && port.Trouble is null)
            {
                warn(bytes == 0
                    ? $"nothing arrives on {port.Path}; check that the autopilot's TX is wired, and that its port speaks MAVLink"
                    : $"no GPS_RTCM_DATA arrives on {port.Path} at {port.Baud} baud; check the rate, and that the ground station sends "
                        + "corrections");
            }
        }
    }
}
