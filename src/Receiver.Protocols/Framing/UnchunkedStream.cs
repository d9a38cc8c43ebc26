using Receiver.Files;

namespace Receiver.Protocols.Framing;

/// <summary>Takes each <see cref="ChunkMark"/> out of a stream that was saved as a caster sent it.</summary>
internal sealed class UnchunkedStream : ReadOnlyStream
{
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
            if (ChunkMark.Length(body.AsSpan(index)) > 0)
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
            int mark = ChunkMark.Length(rest);
            if (mark > 0 || (_hasEnded && rest.SequenceEqual("\r\n"u8)))
            {
                _start += Math.Max(mark, 2);
            }
            else if (mark == ChunkMark.Unfinished && !_hasEnded)
            {
                Refill();
            }
            else
            {
                int count = Math.Min(buffer.Length, ChunkMark.DataLength(rest));
                rest[..count].CopyTo(buffer);
                _start += count;
                return count;
            }
        }

        return 0;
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
