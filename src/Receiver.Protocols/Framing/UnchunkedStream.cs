using System.Buffers;
using Receiver.Files;

namespace Receiver.Protocols.Framing;

/// <summary>
/// Takes the marks of HTTP's chunked transfer out of a stream that was saved as a caster sent it. A mark is known by its
/// shape, CR LF, a length, CR LF, and not by counting, so a capture may begin anywhere or lack bytes. Data has that shape
/// once in 40 GB, which then costs a frame its checksum.
/// </summary>
internal sealed class UnchunkedStream : ReadOnlyStream
{
    private const int MaxMarkBytes = 80, MaxDigits = 8, Unfinished = -1;

    private static readonly SearchValues<byte> HexDigits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    private readonly Stream _inner;
    private readonly byte[] _buffer = new byte[32 << 10];
    private int _start, _end;
    private bool _hasEnded;

    private UnchunkedStream(Stream inner, int headerBytes, bool beginsWithMark)
    {
        _inner = inner;
        inner.ReadExactly(_buffer.AsSpan(0, headerBytes));

        // The first mark follows no chunk, so it lacks the line end that the others begin with.
        "\r\n"u8.CopyTo(_buffer);
        _end = beginsWithMark ? 2 : 0;
    }

    /// <param name="stream">Not read yet. The caller still owns it.</param>
    /// <param name="head">Its first bytes.</param>
    /// <returns>The stream itself, unless it is chunked.</returns>
    public static Stream Over(Stream stream, ReadOnlySpan<byte> head)
    {
        int headerBytes = head.StartsWith("HTTP/"u8) && head.IndexOf("\r\n\r\n"u8) is >= 0 and int end ? end + 4 : 0;
        byte[] body = [.. "\r\n"u8, .. head[headerBytes..]];
        for (int index = 0; index < body.Length; index++)
        {
            if (MarkLength(body.AsSpan(index)) > 0)
            {
                return new UnchunkedStream(stream, headerBytes, beginsWithMark: index == 0);
            }
        }

        return stream;
    }

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && (_start < _end || !_hasEnded))
        {
            ReadOnlySpan<byte> rest = _buffer.AsSpan(_start.._end);
            int mark = MarkLength(rest);
            if (mark > 0 || (_hasEnded && rest.SequenceEqual("\r\n"u8)))
            {
                _start += Math.Max(mark, 2);
            }
            else if (mark == Unfinished && !_hasEnded)
            {
                Refill();
            }
            else
            {
                int count = Math.Min(buffer.Length, rest[1..].IndexOf((byte)'\r') is >= 0 and int next ? next + 1 : rest.Length);
                rest[..count].CopyTo(buffer);
                _start += count;
                return count;
            }
        }

        return 0;
    }

    /// <returns>The length of the mark that the bytes begin with; 0 if they begin with none.</returns>
    private static int MarkLength(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith("\r\n"u8))
        {
            return "\r\n"u8.StartsWith(bytes) ? Unfinished : 0;
        }

        ReadOnlySpan<byte> line = bytes[2..Math.Min(bytes.Length, MaxMarkBytes)];
        int digits = line.IndexOfAnyExcept(HexDigits), end = line.IndexOf("\r\n"u8);
        bool mayBeMark = digits < 0 || (digits is > 0 and <= MaxDigits && line[digits] is (byte)'\r' or (byte)';');
        return !mayBeMark ? 0
            : end < 0 ? (bytes.Length < MaxMarkBytes ? Unfinished : 0)
            : line[..end].ContainsAnyExceptInRange((byte)' ', (byte)'~') ? 0
            : end + 4;
    }

    private void Refill()
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        int count = _inner.Read(_buffer.AsSpan(_end));
        _end += count;
        _hasEnded = count == 0;
    }
}
