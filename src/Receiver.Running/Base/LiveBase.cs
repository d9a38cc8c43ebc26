using Receiver.Devices;
using Receiver.Devices.Base;
using Receiver.Devices.Outputs;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Framing;

namespace Receiver.Running.Base;

/// <summary>A base that is heard as it sends. Everything that has come is used, and nothing is waited for.</summary>
internal sealed class LiveBase(BaseLink link, IntegrityMonitor monitor, IOutput? recording) : BaseInput
{
    private readonly FrameRelay _relay = new(link.Queue.Read, monitor, recording);

    public BaseLink Link => link;

    public override void Dispose() => link.Dispose();

    public override void CatchUp(ObservationEpoch rover)
    {
        link.Rover.Update(monitor.Base!.RoverPosition, rover);

        // A sender that never pauses must not keep the epoch waiting.
        for (int bytes = 0; bytes < ByteQueue.Capacity && _relay.TryRead(out Frame frame); bytes += frame.Bytes.Length)
        {
            _relay.Deliver(frame.Protocol == Protocol.Nmea ? [] : frame.Bytes, rover);
        }
    }
}
