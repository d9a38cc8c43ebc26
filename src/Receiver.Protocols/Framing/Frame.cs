using System.Buffers;
using System.Buffers.Binary;

namespace Receiver.Protocols.Framing;

internal enum Protocol : byte
{
    Ubx,
    Rtcm,
    Nmea,
}

/// <summary>One whole message with a good checksum. Its bytes last until the framer is next used.</summary>
internal readonly ref struct Frame(Protocol protocol, ReadOnlySpan<byte> bytes)
{
    public const byte UbxSync1 = 0xB5;
    public const byte UbxSync2 = 0x62;
    public const int UbxHeaderBytes = 6;
    public const int UbxChecksumBytes = 2;
    public const byte RtcmSync = 0xD3;
    public const int RtcmHeaderBytes = 3;
    public const int RtcmChecksumBytes = 3;
    public const int MaxRtcmPayloadBytes = 1023;

    /// <summary>The star and two hex digits.</summary>
    public const int NmeaChecksumBytes = 3;

    public Protocol Protocol { get; } = protocol;

    /// <summary>From the sync byte to the checksum. An NMEA sentence's line end is not included.</summary>
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public ReadOnlySpan<byte> Payload => Protocol switch
    {
        Protocol.Ubx => Bytes[UbxHeaderBytes..^UbxChecksumBytes],
        Protocol.Rtcm => Bytes[RtcmHeaderBytes..^RtcmChecksumBytes],
        _ => Bytes[1..^NmeaChecksumBytes],
    };

    /// <summary>The UBX class and id as one number, or the RTCM message number. Zero for NMEA and for an empty RTCM frame.</summary>
    public int Type => Protocol switch
    {
        Protocol.Ubx => BinaryPrimitives.ReadUInt16BigEndian(Bytes[2..]),
        Protocol.Rtcm when Payload.Length >= 2 => Bits.Int(Payload, 0, 12),
        _ => 0,
    };

    /// <summary>The two Fletcher sums, in the order of a little-endian number.</summary>
    public static ushort UbxChecksum(ReadOnlySpan<byte> classToPayload)
    {
        uint a = 0;
        uint b = 0;
        foreach (byte value in classToPayload)
        {
            a += value;
            b += a;
        }

        return (ushort)((b << 8) | (a & 0xFF));
    }

    /// <summary>Gives a whole frame the checksum of what it now holds.</summary>
    public static void SealUbx(Span<byte> frame) =>
        BinaryPrimitives.WriteUInt16LittleEndian(frame[^UbxChecksumBytes..], UbxChecksum(frame[2..^UbxChecksumBytes]));

    public static void WriteUbx(IBufferWriter<byte> output, int type, ReadOnlySpan<byte> payload)
    {
        int length = UbxHeaderBytes + payload.Length + UbxChecksumBytes;
        Span<byte> frame = output.GetSpan(length)[..length];
        (frame[0], frame[1]) = (UbxSync1, UbxSync2);
        BinaryPrimitives.WriteUInt16BigEndian(frame[2..], (ushort)type);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[4..], (ushort)payload.Length);
        payload.CopyTo(frame[UbxHeaderBytes..]);
        SealUbx(frame);
        output.Advance(length);
    }

    public static void WriteRtcm(IBufferWriter<byte> output, ReadOnlySpan<byte> payload)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(payload.Length, MaxRtcmPayloadBytes);
        int length = RtcmHeaderBytes + payload.Length + RtcmChecksumBytes;
        Span<byte> frame = output.GetSpan(length)[..length];
        frame[0] = RtcmSync;
        BinaryPrimitives.WriteUInt16BigEndian(frame[1..], (ushort)payload.Length);
        payload.CopyTo(frame[RtcmHeaderBytes..]);
        Bits.Write(frame[^RtcmChecksumBytes..], 0, Crc24Q.Width, Crc24Q.Of(frame[..^RtcmChecksumBytes]));
        output.Advance(length);
    }
}
