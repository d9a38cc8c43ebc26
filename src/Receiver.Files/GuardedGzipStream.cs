using System.IO.Compression;

namespace Receiver.Files;

/// <summary>Decompresses gzip, and refuses data that is damaged or that expands as no real recording does.</summary>
internal sealed class GuardedGzipStream(PeekableStream compressed, string name) : ReadOnlyStream
{
    /// <summary>GNSS data shrinks 3 to 30 times; a file made to exhaust the reader shrinks about 1000 times.</summary>
    public const int MaxExpansion = 200;

    /// <summary>Small files may expand as they like.</summary>
    private const long UncheckedBytes = 8 << 20;

    private readonly GZipStream _gzip = new(compressed, CompressionMode.Decompress);
    private long _expandedBytes;

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = _gzip.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{name}: the gzip data is damaged or cut short", error);
        }

        _expandedBytes += count;
        return _expandedBytes <= UncheckedBytes + (MaxExpansion * compressed.BytesRead)
            ? count
            : throw new InputException(
                $"{name}: the gzip data expands over {MaxExpansion} times, which is the limit; unpack it first if it is genuine");
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _gzip.Dispose();
        }

        base.Dispose(disposing);
    }
}
