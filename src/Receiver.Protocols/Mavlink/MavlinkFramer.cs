using System.Buffers.Binary;

namespace Receiver.Protocols.Mavlink;

/// <summary>Wraps payloads in unsigned MAVLink 2 frames and numbers them.</summary>
internal sealed class MavlinkFramer(byte systemId, byte componentId)
{
    private const byte StartByte = 0xFD;
    private const int HeaderLength = 10;

    private byte _sequence;

    /// <param name="crcExtra">The message definition's own checksum seed.</param>
    /// <returns>The length of the frame.</returns>
    public int Write(Span<byte> frame, int messageId, byte crcExtra, ReadOnlySpan<byte> payload)
    {
        // MAVLink 2 leaves out trailing zeros, but never the first byte.
        payload = payload[..Math.Max(1, payload.LastIndexOfAnyExcept((byte)0) + 1)];
        ReadOnlySpan<byte> header =
            [StartByte, (byte)payload.Length, 0, 0, _sequence++, systemId, componentId, (byte)messageId, (byte)(messageId >> 8),
                (byte)(messageId >> 16)];
        header.CopyTo(frame);
        payload.CopyTo(frame[HeaderLength..]);

        int end = HeaderLength + payload.Length;
        ushort crc = ushort.MaxValue;
        foreach (byte value in frame[1..end])
        {
            crc = Accumulate(crc, value);
        }

        BinaryPrimitives.WriteUInt16LittleEndian(frame[end..], Accumulate(crc, crcExtra));
        return end + sizeof(ushort);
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
