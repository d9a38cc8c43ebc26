using ICSharpCode.SharpZipLib;
using ICSharpCode.SharpZipLib.BZip2;
using ICSharpCode.SharpZipLib.Lzw;
using ICSharpCode.SharpZipLib.Zip;

namespace Receiver.Files;

/// <summary>Undoes one layer of compression, and refuses data that is damaged or that expands as no real recording does.</summary>
internal sealed class UnpackedStream : ReadOnlyStream
{
    /// <summary>GNSS data shrinks 3 to 30 times; a file made to exhaust the reader shrinks 1000 times or more.</summary>
    public const int MaxExpansion = 200;

    /// <summary>Small files may expand as they like.</summary>
    private const long UncheckedBytes = 8 << 20;

    private const int BufferBytes = 16 << 10;
    private const string Gzip = "gzip", Compress = "Unix compress", Bzip2 = "bzip2", Zip = "zip";

    private readonly Stream _packed;
    private readonly PeekableStream _stored;
    private readonly string _name, _format;
    private readonly string? _member;
    private readonly byte[] _buffer = new byte[BufferBytes];
    private Stream? _part;
    private bool _hasEnded;
    private long _expandedBytes;

    private UnpackedStream(PeekableStream packed, PeekableStream stored, string name, string format, string? member)
    {
        // The bzip2 decoder takes one byte at a time.
        _packed = format == Bzip2 ? new BufferedStream(packed, BufferBytes) : packed;
        (_stored, _name, _format, _member) = (stored, name, format, member);
    }

    /// <param name="stored">The file itself, which the expansion of every layer is measured against.</param>
    /// <param name="member">Which file of a zip archive to take; null for its only one.</param>
    /// <returns>Null if the content is not compressed.</returns>
    public static UnpackedStream? Over(PeekableStream content, PeekableStream stored, string name, string? member)
    {
        string? format = content.Peek(4) switch
        {
            [0x1F, 0x8B, 0x08, ..] => Gzip,
            [0x1F, 0x9D, ..] => Compress,
            [0x42, 0x5A, 0x68, >= 0x31 and <= 0x39] => Bzip2,
            [0x50, 0x4B, 0x03, 0x04] => Zip,
            [0xFD, 0x37, 0x7A, 0x58] => throw NotRead("xz"),
            [0x28, 0xB5, 0x2F, 0xFD] => throw NotRead("zstd"),
            [0x37, 0x7A, 0xBC, 0xAF] => throw NotRead("7z"),
            _ => null,
        };
        return format is null ? null : new UnpackedStream(content, stored, name, format, member);

        InputException NotRead(string kind) => new($"{name} is packed with {kind}; unpack it first (gzip, zip, bzip2 and .Z are read directly)");
    }

    public override int Read(Span<byte> buffer)
    {
        int count = 0;
        try
        {
            while (count == 0 && !_hasEnded && !buffer.IsEmpty)
            {
                _part ??= OpenFirstPart();
                count = _part.Read(_buffer, 0, Math.Min(buffer.Length, BufferBytes));
                _hasEnded = count == 0 && !OpenNextPart();
            }
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw new InputException($"{_name}: the {_format} data is damaged or cut short", error);
        }

        _buffer.AsSpan(0, count).CopyTo(buffer);
        _expandedBytes += count;
        return _expandedBytes <= UncheckedBytes + (MaxExpansion * _stored.BytesRead)
            ? count
            : throw new InputException(
                $"{_name}: the {_format} data expands over {MaxExpansion} times, which is the limit; unpack it first if it is genuine");
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _part?.Dispose();
            _packed.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>The decoders do not check every index and length that they take from the data.</summary>
    private static bool IsDamage(Exception error) => error is InvalidDataException or SharpZipBaseException or EndOfStreamException
        or IndexOutOfRangeException or ArgumentException or InvalidOperationException or NotSupportedException or OverflowException;

    private Stream OpenFirstPart()
    {
        switch (_format)
        {
            case Gzip:
                return new GzipMembers(_packed, _name);
            case Compress:
                return new LzwInputStream(_packed);
            case Bzip2:
                return new BZip2InputStream(_packed) { IsStreamOwner = false };
            default:
                var archive = new ZipInputStream(_packed);
                return ZipMembers.MoveToFile(archive, _member, _name) ? archive : throw new InputException($"{_name}: the zip archive holds no such file");
        }
    }

    private bool OpenNextPart()
    {
        if (_part is ZipInputStream archive && _member is null && ZipMembers.MoveToFile(archive, null, _name))
        {
            throw new InputException($"{_name} holds several files; name one, as in ARCHIVE.zip/FILE");
        }

        // Parallel compressors write one bzip2 stream after another, and the decoder stops after each.
        if (_format == Bzip2 && _packed.ReadByte() is >= 0 and int next)
        {
            _part = new BZip2InputStream(new Resumed((byte)next, _packed)) { IsStreamOwner = false };
            return true;
        }

        return false;
    }

    /// <summary>A stream whose first byte has been taken already.</summary>
    private sealed class Resumed(byte first, Stream rest) : ReadOnlyStream
    {
        private bool _hasBegun;

        public override int Read(Span<byte> buffer)
        {
            if (_hasBegun || buffer.IsEmpty)
            {
                return rest.Read(buffer);
            }

            (buffer[0], _hasBegun) = (first, true);
            return 1;
        }
    }
}
