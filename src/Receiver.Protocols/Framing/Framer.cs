namespace Receiver.Protocols.Framing;

/// <summary>
/// Finds UBX, RTCM 3 and NMEA frames in one byte stream. Whatever is no frame costs exactly one byte, and the search
/// resumes at the next, so a false header never swallows a good frame and the result does not depend on how bytes arrive.
/// </summary>
internal sealed class Framer(StreamStatistics statistics)
{
    private const int BufferBytes = 32 * 1024;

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
            (Found found, Protocol protocol, int length) = FrameDetector.Detect(rest);
            if (found == Found.NeedMore)
            {
                break;
            }

            if (found != Found.Frame)
            {
                statistics.Count(found == Found.BadLength ? StreamError.BadLength : StreamError.BadChecksum, found == Found.NoFrame
                    ? 0 : 1);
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
}
