using System.Buffers;
using Receiver.Devices.Ublox;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Hil.Vehicle;

/// <summary>The settings of a simulated receiver, which obeys and acknowledges commands on either of its two ports.</summary>
internal sealed class ReceiverStandIn
{
    private readonly Dictionary<UbloxPort, Framer> _framers = [];
    private readonly Dictionary<uint, uint> _values = new() { [UbloxKeys.RawxRate(UbloxPort.Usb)] = 1 };

    public bool SendsRaw => _values.GetValueOrDefault(UbloxKeys.RawxRate(UbloxPort.Usb)) == 1;

    public static byte[] Ubx(int type, ReadOnlySpan<byte> payload)
    {
        var frame = new ArrayBufferWriter<byte>();
        Frame.WriteUbx(frame, type, payload);
        return frame.WrittenSpan.ToArray();
    }

    /// <returns>Its answers on that port.</returns>
    public byte[] Hear(UbloxPort port, ReadOnlySpan<byte> bytes)
    {
        List<byte> answers = [];
        Framer framer = _framers[port] = _framers.GetValueOrDefault(port) ?? new Framer(new StreamStatistics());
        framer.Append(bytes);
        while (framer.TryRead(out Frame frame))
        {
            if (frame.Protocol == Protocol.Ubx && frame.Type >> 8 == 0x06)
            {
                Obey(frame);
                answers.AddRange(Ubx(UbxLink.AcceptedType, frame.Bytes[2..4]));
            }
        }

        return [.. answers];
    }

    private void Obey(Frame command)
    {
        if (command.Type == 0x0609)
        {
            _values.Clear();
        }

        ReadOnlySpan<byte> pairs = command is { Type: UbxLink.SetValuesType, Payload.Length: > UbloxKeys.HeaderBytes }
            ? command.Payload[UbloxKeys.HeaderBytes..] : [];
        while (UbloxKeys.TryTakePair(ref pairs, out uint key, out uint value))
        {
            _values[key] = value;
        }
    }
}
