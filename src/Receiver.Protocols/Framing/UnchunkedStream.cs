using Receiver.Files;

namespace Receiver.Protocols.Framing;

/// <summary>A caster's answer without its chunks' marks, from its socket or from a capture.</summary>
/// <param name="inner">The caller still owns it.</param>
internal sealed class UnchunkedStream(Stream inner, Chunking chunking) : ReadOnlyStream
{
    private readonly Unchunker _unchunker = new(chunking);
    private readonly byte[] _buffer = new byte[32 << 10];
    private int _start, _end;
    private bool _hasEnded;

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
                stream.ReadExactly(new byte[headerBytes]);
                return new UnchunkedStream(stream, Chunking.Seen);
            }
        }

        return stream;
    }

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && _start == _end && !_hasEnded)
        {
            int fresh = inner.Read(_buffer.AsSpan(Unchunker.Headroom));
            (_start, _end) = (0, fresh > 0 ? _unchunker.Undo(_buffer, fresh) : _unchunker.Finish(_buffer));
            _hasEnded = fresh == 0 || _unchunker.HasEnded;
        }

        int count = Math.Min(buffer.Length, _end - _start);
        _buffer.AsSpan(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }
}
