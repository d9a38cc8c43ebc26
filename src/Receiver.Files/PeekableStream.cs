namespace Receiver.Files;

/// <summary>Lets the start of a stream be examined without consuming it, also where the stream is a pipe.</summary>
internal sealed class PeekableStream(Stream inner) : ReadOnlyStream
{
    public const int MaxPeekBytes = 16 << 10;

    private const int LeastReadBytes = 512;

    private readonly byte[] _head = new byte[MaxPeekBytes];
    private int _headLength;

    public long BytesRead { get; private set; }

    /// <summary>The first <paramref name="count"/> bytes, or all of a shorter stream. Valid only before the first read.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_headLength < count)
        {
            _headLength += inner.ReadAtLeast(_head.AsSpan(_headLength..Math.Max(count, LeastReadBytes)), count - _headLength, throwOnEndOfStream: false);
        }

        return _head.AsSpan(0, Math.Min(count, _headLength));
    }

    public override int Read(Span<byte> buffer)
    {
        int count;
        if (BytesRead < _headLength)
        {
            count = Math.Min(buffer.Length, _headLength - (int)BytesRead);
            _head.AsSpan((int)BytesRead, count).CopyTo(buffer);
        }
        else
        {
            count = inner.Read(buffer);
        }

        BytesRead += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
