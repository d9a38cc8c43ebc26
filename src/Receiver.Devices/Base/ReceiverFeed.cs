using Receiver.Devices.Serial;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Devices.Base;

/// <summary>
/// Writes a base's RTCM to the receiver, in whole frames. A receiver that hears two bases can use neither, so it gives way.
/// </summary>
/// <param name="port">It is disposed with this.</param>
internal sealed class ReceiverFeed(DuplexPort port, TimeProvider clock, Action<string> warn) : IDisposable
{
    private static readonly TimeSpan GiveWay = TimeSpan.FromSeconds(10), MaxBacklog = TimeSpan.FromSeconds(2);

    private readonly Framer _framer = new(new StreamStatistics());
    private long _otherSourceAt;
    private volatile bool _hasOtherSource;
    private bool _hasToldOfOther, _hasToldOfBacklog;

    /// <summary>Any thread may say that corrections have reached the receiver by another way.</summary>
    public void NoteOtherSource()
    {
        Interlocked.Exchange(ref _otherSourceAt, clock.GetTimestamp());
        _hasOtherSource = true;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            bytes = bytes[_framer.Append(bytes)..];
            while (_framer.TryRead(out Frame frame))
            {
                if (frame.Protocol == Protocol.Rtcm)
                {
                    Send(frame.Bytes);
                }
            }
        }
    }

    public void Dispose() => port.Dispose();

    private void Send(ReadOnlySpan<byte> frame)
    {
        if (_hasOtherSource && clock.GetElapsedTime(Interlocked.Read(ref _otherSourceAt)) < GiveWay)
        {
            Tell(ref _hasToldOfOther, "the autopilot sends the receiver corrections too, so --correct-receiver waits while it does");
        }
        else if (port.Backlog > MaxBacklog)
        {
            Tell(ref _hasToldOfBacklog, "the receiver's line is too slow for the corrections, so some are left out");
        }
        else
        {
            port.Send(frame);
        }
    }

    private void Tell(ref bool hasTold, string message)
    {
        if (!hasTold)
        {
            hasTold = true;
            warn(message);
        }
    }
}
