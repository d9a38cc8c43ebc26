using System.Buffers.Binary;
using System.Buffers.Text;
using Receiver.Protocols.Ubx;

namespace Receiver.Protocols.Framing;

/// <summary>
/// Finds UBX, RTCM 3 and NMEA frames in one byte stream. Whatever is no frame costs exactly one byte, and the search
/// resumes at the next, so a false header never swallows a good frame and the result does not depend on how bytes arrive.
/// </summary>
internal sealed class Framer(StreamStatistics statistics)
{
    /// <summary>A false length holds back what follows until this much has arrived, so it is no larger than real messages need.</summary>
    public const int MaxUbxPayloadBytes = Rawx.MaxPayloadBytes;

    /// <summary>The standard allows 82, but u-blox's own sentences are longer.</summary>
    private const int MaxNmeaBytes = 1024;

    private const int BufferBytes = 32 * 1024;
    private const int NeedMore = 0;
    private const int NoFrame = -1;

    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _start;
    private int _end;
    private bool _afterSentence;

    /// <summary>Takes as many bytes as fit and says how many. Read all frames before appending the rest.</summary>
    public int Append(ReadOnlySpan<byte> bytes)
    {
        if (_start == _end || _end + bytes.Length > BufferBytes)
        {
            _buffer.AsSpan(_start.._end).CopyTo(_buffer);
            (_start, _end) = (0, _end - _start);
        }

        int count = Math.Min(bytes.Length, BufferBytes - _end);
        bytes[..count].CopyTo(_buffer.AsSpan(_end));
        _end += count;
        return count;
    }

    /// <summary>False once more bytes are needed.</summary>
    public bool TryRead(out Frame frame)
    {
        while (_start < _end)
        {
            ReadOnlySpan<byte> rest = _buffer.AsSpan(_start.._end);
            (Protocol protocol, int length) = rest[0] switch
            {
                Frame.UbxSync1 => (Protocol.Ubx, MeasureUbx(rest)),
                Frame.RtcmSync => (Protocol.Rtcm, MeasureRtcm(rest)),
                (byte)'$' => (Protocol.Nmea, MeasureNmea(rest)),
                _ => (default, NoFrame),
            };
            if (length == NeedMore)
            {
                break;
            }

            if (length == NoFrame)
            {
                DropByte();
                continue;
            }

            _start += length;
            _afterSentence = protocol == Protocol.Nmea;
            frame = new Frame(protocol, rest[..length]);
            return true;
        }

        frame = default;
        return false;
    }

    /// <summary>Gives up on an unfinished frame, so that whole ones behind its header can be read. False if nothing waits.</summary>
    public bool Abandon()
    {
        if (_start == _end)
        {
            return false;
        }

        statistics.Count(StreamError.Truncated);
        DropByte();
        return true;
    }

    private void DropByte()
    {
        statistics.ReadBytes++;
        statistics.Foreign.Add(_buffer[_start]);
        _afterSentence &= _buffer[_start++] is (byte)'\r' or (byte)'\n';
        statistics.SkippedBytes += _afterSentence ? 0 : 1;
    }

    private int MeasureUbx(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length >= 2 && bytes[1] != Frame.UbxSync2)
        {
            return NoFrame;
        }

        if (bytes.Length < Frame.UbxHeaderBytes)
        {
            return NeedMore;
        }

        int payloadBytes = BinaryPrimitives.ReadUInt16LittleEndian(bytes[4..]);
        if (payloadBytes > MaxUbxPayloadBytes)
        {
            return Reject(StreamError.BadLength);
        }

        int end = Frame.UbxHeaderBytes + payloadBytes;
        if (bytes.Length < end + Frame.UbxChecksumBytes)
        {
            return NeedMore;
        }

        return Frame.UbxChecksum(bytes[2..end]) == BinaryPrimitives.ReadUInt16LittleEndian(bytes[end..])
            ? end + Frame.UbxChecksumBytes
            : Reject(StreamError.BadChecksum);
    }

    private int MeasureRtcm(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Frame.RtcmHeaderBytes)
        {
            return NeedMore;
        }

        int payloadBytes = BinaryPrimitives.ReadUInt16BigEndian(bytes[1..]);
        if (payloadBytes > Frame.MaxRtcmPayloadBytes)
        {
            return NoFrame;
        }

        int length = Frame.RtcmHeaderBytes + payloadBytes + Frame.RtcmChecksumBytes;
        return bytes.Length < length ? NeedMore : Crc24Q.Of(bytes[..length]) == 0 ? length : Reject(StreamError.BadChecksum);
    }

    private int MeasureNmea(ReadOnlySpan<byte> bytes)
    {
        const int ShortestAddress = 4;
        byte sum = 0;
        int star = 1;
        for (; star < bytes.Length && bytes[star] != '*'; star++)
        {
            if (bytes[star] is < (byte)' ' or > (byte)'~' or (byte)'$' || star > MaxNmeaBytes)
            {
                return NoFrame;
            }

            sum ^= bytes[star];
        }

        if (bytes.Length < star + Frame.NmeaChecksumBytes)
        {
            return NeedMore;
        }

        if (star <= ShortestAddress || !Utf8Parser.TryParse(bytes.Slice(star + 1, 2), out byte stated, out int digits, 'X') || digits != 2)
        {
            return NoFrame;
        }

        return stated == sum ? star + Frame.NmeaChecksumBytes : Reject(StreamError.BadChecksum);
    }

    private int Reject(StreamError error)
    {
        statistics.Count(error);
        return NoFrame;
    }
}
