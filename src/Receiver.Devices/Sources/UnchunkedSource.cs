using Receiver.Protocols.Framing;

namespace Receiver.Devices.Sources;

/// <summary>
/// Takes the marks of HTTP's chunked transfer out of a relayed stream. A mark is removed only if another came shortly before
/// it, and until then no byte is changed or held back. So a stream that is joined in the middle of a chunk loses one frame.
/// </summary>
internal sealed class UnchunkedSource : ILiveSource
{
    /// <summary>Casters send chunks of a few kilobytes at most.</summary>
    private const int MaxChunkBytes = 64 << 10;

    private readonly ILiveSource _inner;

    /// <summary>The end of the last read, if it may be the start of a mark.</summary>
    private readonly byte[] _tail = new byte[ChunkMark.MaxBytes];
    private int _tailLength;

    /// <summary>How much of the tail has been passed on already, and is kept only to recognise the mark.</summary>
    private int _passedLength;
    private int _bytesSinceMark;
    private int _connections;

    /// <param name="inner">It is disposed with this source.</param>
    public UnchunkedSource(ILiveSource inner)
    {
        _inner = inner;
        Restart();
    }

    public int Connections => _inner.Connections;

    private bool IsChunked => _bytesSinceMark <= MaxChunkBytes;

    /// <param name="buffer">Longer than <see cref="ChunkMark.MaxBytes"/>.</param>
    /// <param name="timeoutMilliseconds">How long to wait for the first byte.</param>
    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        Span<byte> fresh = buffer[ChunkMark.MaxBytes..];
        int count = _inner.Read(fresh, timeoutMilliseconds);
        if (_inner.Connections != _connections)
        {
            Restart();
        }

        if (count <= 0)
        {
            return count;
        }

        Span<byte> bytes = buffer.Slice(ChunkMark.MaxBytes - _tailLength, _tailLength + count);
        _tail.AsSpan(0, _tailLength).CopyTo(bytes);
        return CopyData(bytes, buffer);
    }

    public void Dispose() => _inner.Dispose();

    /// <summary>The first mark of a connection follows no chunk, so it lacks the line end that the others begin with.</summary>
    private void Restart()
    {
        "\r\n"u8.CopyTo(_tail);
        (_tailLength, _passedLength, _bytesSinceMark, _connections) = (2, 2, MaxChunkBytes + 1, _inner.Connections);
    }

    /// <param name="output">It may overlap the bytes, if it begins no later.</param>
    private int CopyData(ReadOnlySpan<byte> bytes, Span<byte> output)
    {
        int written = 0;
        _tailLength = 0;
        while (!bytes.IsEmpty)
        {
            int mark = ChunkMark.Length(bytes);
            int length = mark switch { ChunkMark.Unfinished => bytes.Length, 0 => ChunkMark.DataLength(bytes), _ => mark };
            if (mark == ChunkMark.Unfinished)
            {
                bytes.CopyTo(_tail);
                _tailLength = length;
            }

            int passed = Math.Min(_passedLength, length);
            _passedLength -= passed;
            if (mark == 0 || !IsChunked)
            {
                bytes[passed..length].CopyTo(output[written..]);
                written += length - passed;
                passed = length;
            }

            if (mark == ChunkMark.Unfinished)
            {
                _passedLength = passed;
            }
            else
            {
                _bytesSinceMark = mark > 0 ? 0 : Math.Min(_bytesSinceMark + length, MaxChunkBytes + 1);
            }

            bytes = bytes[length..];
        }

        return written;
    }
}
