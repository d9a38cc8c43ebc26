namespace Receiver.Protocols.Framing;

/// <summary>How a stream is known to be in HTTP's chunks.</summary>
internal enum Chunking
{
    /// <summary>It may be. A mark is removed only if another came shortly before it, and until then no byte is held back.</summary>
    Possible,

    /// <summary>Marks were seen in a capture, which may begin anywhere and lack bytes.</summary>
    Seen,

    /// <summary>A header said so, and no byte is missing. The lengths then hold, even where data has the shape of a mark.</summary>
    Declared,
}

/// <summary>Takes each <see cref="ChunkMark"/> out of a stream, piece by piece and without allocating.</summary>
internal sealed class Unchunker
{
    /// <summary>The room that a buffer needs before its fresh bytes.</summary>
    public const int Headroom = ChunkMark.MaxBytes;

    /// <summary>Casters send chunks of a few kilobytes at most.</summary>
    private const int MaxChunkBytes = 64 << 10;

    private readonly Chunking _chunking;

    /// <summary>The end of the last piece, if it may be the start of a mark.</summary>
    private readonly byte[] _tail = new byte[ChunkMark.MaxBytes];
    private int _tailLength;

    /// <summary>How much of the tail is kept only to recognise the mark, and is not to be passed on.</summary>
    private int _passedLength;
    private int _bytesSinceMark;
    private long _declaredBytesLeft;

    public Unchunker(Chunking chunking)
    {
        _chunking = chunking;
        Restart();
    }

    /// <summary>Whether a declared stream has reached its empty last chunk.</summary>
    public bool HasEnded { get; private set; }

    private bool RemovesMarks => _chunking != Chunking.Possible || _bytesSinceMark <= MaxChunkBytes;

    /// <summary>The first mark of a stream follows no chunk, so it lacks the line end that the others begin with.</summary>
    public void Restart()
    {
        "\r\n"u8.CopyTo(_tail);
        (_tailLength, _passedLength, _bytesSinceMark, _declaredBytesLeft, HasEnded) = (2, 2, MaxChunkBytes + 1, 0, false);
    }

    /// <param name="buffer">Holds <paramref name="count"/> fresh bytes after <see cref="Headroom"/>.</param>
    /// <returns>The number of data bytes that the buffer now begins with.</returns>
    public int Undo(Span<byte> buffer, int count)
    {
        Span<byte> bytes = buffer.Slice(Headroom - _tailLength, _tailLength + count);
        _tail.AsSpan(0, _tailLength).CopyTo(bytes);
        _tailLength = 0;
        int written = 0;
        while (!bytes.IsEmpty && !HasEnded)
        {
            (int length, Range data) = TakePiece(bytes);
            bytes[data].CopyTo(buffer[written..]);
            written += bytes[data].Length;
            bytes = bytes[length..];
        }

        return written;
    }

    /// <summary>At the end of the stream, gives up what was held back, unless that is the line end of the last chunk.</summary>
    public int Finish(Span<byte> buffer)
    {
        ReadOnlySpan<byte> tail = _tail.AsSpan(0, _tailLength);
        ReadOnlySpan<byte> data = tail.SequenceEqual("\r\n"u8) ? [] : tail[_passedLength..];
        data.CopyTo(buffer);
        (_tailLength, _passedLength) = (0, 0);
        return data.Length;
    }

    /// <returns>The length of the mark or the run of data that the bytes begin with, and the part of it to pass on.</returns>
    private (int Length, Range Data) TakePiece(ReadOnlySpan<byte> bytes)
    {
        if (_declaredBytesLeft > 0)
        {
            int count = (int)Math.Min(_declaredBytesLeft, bytes.Length);
            _declaredBytesLeft -= count;
            return (count, ..count);
        }

        int mark = ChunkMark.Length(bytes);
        int length = mark switch { ChunkMark.Unfinished => bytes.Length, 0 => ChunkMark.DataLength(bytes), _ => mark };
        int passed = Math.Min(_passedLength, length), end = mark == 0 || !RemovesMarks ? length : passed;
        if (mark == ChunkMark.Unfinished)
        {
            bytes.CopyTo(_tail);
            (_tailLength, _passedLength) = (length, end);
            return (length, passed..end);
        }

        _passedLength -= passed;
        _bytesSinceMark = mark > 0 ? 0 : Math.Min(_bytesSinceMark + length, MaxChunkBytes + 1);
        if (mark > 0 && _chunking == Chunking.Declared)
        {
            _declaredBytesLeft = ChunkMark.StatedLength(bytes);
            HasEnded = _declaredBytesLeft == 0;
        }

        return (length, passed..end);
    }
}
