using System.Buffers.Binary;
using System.Buffers.Text;
using Receiver.Protocols.Ubx;

namespace Receiver.Protocols.Framing;

internal enum Found : byte
{
    Frame,
    NeedMore,
    NoFrame,

    /// <summary>No frame either, though it begins as one.</summary>
    BadLength,

    /// <inheritdoc cref="BadLength"/>
    BadChecksum,
}

/// <param name="Length">Of the frame, or what its header claims; 0 while that is unknown.</param>
internal readonly record struct Detection(Found Found, Protocol Protocol = default, int Length = 0);

/// <summary>Says whether some bytes begin with a UBX, RTCM 3 or NMEA frame. It keeps no state, and consumes nothing.</summary>
internal static class FrameDetector
{
    /// <summary>A false length holds back what follows until this much has arrived, so it is no larger than real messages need.</summary>
    public const int MaxUbxPayloadBytes = Rawx.MaxPayloadBytes;

    /// <summary>The standard allows 82, but u-blox's own sentences are longer.</summary>
    public const int MaxNmeaBytes = 1024;

    /// <param name="bytes">At least one.</param>
    public static Detection Detect(ReadOnlySpan<byte> bytes) => bytes[0] switch
    {
        Frame.UbxSync1 => DetectUbx(bytes),
        Frame.RtcmSync => DetectRtcm(bytes),
        (byte)'$' => DetectNmea(bytes),
        _ => new Detection(Found.NoFrame),
    };

    private static Detection DetectUbx(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length >= 2 && bytes[1] != Frame.UbxSync2)
        {
            return new Detection(Found.NoFrame);
        }

        if (bytes.Length < Frame.UbxHeaderBytes)
        {
            return new Detection(Found.NeedMore, Protocol.Ubx);
        }

        int payloadBytes = BinaryPrimitives.ReadUInt16LittleEndian(bytes[4..]);
        int end = Frame.UbxHeaderBytes + payloadBytes, length = end + Frame.UbxChecksumBytes;
        Found found = payloadBytes > MaxUbxPayloadBytes ? Found.BadLength
            : bytes.Length < length ? Found.NeedMore
            : Frame.UbxChecksum(bytes[2..end]) == BinaryPrimitives.ReadUInt16LittleEndian(bytes[end..]) ? Found.Frame
            : Found.BadChecksum;
        return new Detection(found, Protocol.Ubx, length);
    }

    private static Detection DetectRtcm(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Frame.RtcmHeaderBytes)
        {
            return new Detection(Found.NeedMore, Protocol.Rtcm);
        }

        int payloadBytes = BinaryPrimitives.ReadUInt16BigEndian(bytes[1..]);
        int length = Frame.RtcmHeaderBytes + payloadBytes + Frame.RtcmChecksumBytes;
        Found found = payloadBytes > Frame.MaxRtcmPayloadBytes ? Found.NoFrame
            : bytes.Length < length ? Found.NeedMore
            : Crc24Q.Of(bytes[..length]) == 0 ? Found.Frame
            : Found.BadChecksum;
        return new Detection(found, Protocol.Rtcm, length);
    }

    private static Detection DetectNmea(ReadOnlySpan<byte> bytes)
    {
        const int ShortestAddress = 4;
        byte sum = 0;
        int star = 1;
        for (; star < bytes.Length && bytes[star] != '*'; star++)
        {
            if (bytes[star] is < (byte)' ' or > (byte)'~' or (byte)'$' || star > MaxNmeaBytes)
            {
                return new Detection(Found.NoFrame, Protocol.Nmea, star);
            }

            sum ^= bytes[star];
        }

        int length = star + Frame.NmeaChecksumBytes;
        if (bytes.Length < length)
        {
            return new Detection(Found.NeedMore, Protocol.Nmea);
        }

        if (star <= ShortestAddress || !Utf8Parser.TryParse(bytes.Slice(star + 1, 2), out byte stated, out int digits, 'X') || digits != 2)
        {
            return new Detection(Found.NoFrame, Protocol.Nmea, star + 1);
        }

        return new Detection(stated == sum ? Found.Frame : Found.BadChecksum, Protocol.Nmea, length);
    }
}
