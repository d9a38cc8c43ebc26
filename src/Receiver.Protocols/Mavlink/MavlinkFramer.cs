using System.Runtime.InteropServices;
using Receiver.Protocols.Text;

namespace Receiver.Protocols.Mavlink;

/// <summary>Wraps payloads in unsigned MAVLink 2 frames and numbers them.</summary>
internal sealed class MavlinkFramer(byte systemId, byte componentId)
{
    public const byte StartByte = 0xFD;

    private byte _sequence;

    public void Write<T>(ref AsciiWriter writer, T message)
        where T : unmanaged, IMavlinkMessage
    {
        // MAVLink 2 leaves out trailing zeros, but never the first byte.
        ReadOnlySpan<byte> payload = MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in message));
        payload = payload[..Math.Max(1, payload.LastIndexOfAnyExcept((byte)0) + 1)];
        int start = writer.Length;
        writer.Write([StartByte, (byte)payload.Length, 0, 0, _sequence++, systemId, componentId, (byte)T.Id, (byte)(T.Id >> 8), (byte)(T.Id >> 16)]);
        writer.Write(payload);

        ushort crc = Checksum(writer.Written[(start + 1)..], T.CrcExtra);
        writer.Write([(byte)crc, (byte)(crc >> 8)]);
    }

    /// <param name="bytes">From after the start byte to the end of the payload.</param>
    /// <param name="seed">The message's own.</param>
    public static ushort Checksum(ReadOnlySpan<byte> bytes, byte seed)
    {
        ushort crc = ushort.MaxValue;
        foreach (byte value in bytes)
        {
            crc = Accumulate(crc, value);
        }

        return Accumulate(crc, seed);
    }

    /// <summary>CRC-16/MCRF4XX.</summary>
    private static ushort Accumulate(ushort crc, byte value)
    {
        crc ^= value;
        for (int bit = 0; bit < 8; bit++)
        {
            crc = (ushort)((crc >> 1) ^ ((crc & 1) * 0x8408));
        }

        return crc;
    }
}
