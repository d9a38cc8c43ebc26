using System.Buffers.Binary;
using System.IO.Compression;
using ICSharpCode.SharpZipLib.Checksum;

namespace Receiver.Files;

/// <summary>
/// The members of a gzip file (RFC 1952), one after the other. GZipStream ends without a word at the first byte that begins no
/// member, such as a tape's or a card's padding, and does not say where that was. So only the inflating is left to .NET.
/// </summary>
/// <param name="packed">The caller still owns it.</param>
internal sealed class GzipMembers(Stream packed, string name) : ReadOnlyStream
{
    private const int FixedHeaderBytes = 10, FlagsOffset = 3, TrailerBytes = 8;
    private const int HasHeaderCrc = 2, HasExtra = 4, HasName = 8, HasComment = 16;

    private readonly Feed _feed = new(packed);
    private readonly Crc32 _crc = new();
    private DeflateStream? _member;
    private uint _memberBytes;

    /// <exception cref="InvalidDataException">A member is damaged.</exception>
    /// <exception cref="InputException">Something else follows the members.</exception>
    public override int Read(byte[] buffer, int offset, int count)
    {
        while (count > 0 && (_member ??= OpenMember()) is { } member)
        {
            if (member.Read(buffer, offset, count) is > 0 and int inflated)
            {
                _crc.Update(new ArraySegment<byte>(buffer, offset, inflated));
                _memberBytes += (uint)inflated;
                return inflated;
            }

            CloseMember(member);
        }

        return 0;
    }

    /// <summary>The checksum takes arrays only.</summary>
    public override int Read(Span<byte> buffer) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _member?.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>Zeros, erased flash, and what tools add to the end of a file that they take for text.</summary>
    private static bool IsPadding(byte value) => value is 0 or 0xFF or 0x1A or (byte)'\r' or (byte)'\n' or (byte)' ';

    /// <returns>Null at the end of the file.</returns>
    private DeflateStream? OpenMember()
    {
        while (_feed.Peek(1) is [byte next, ..] && IsPadding(next))
        {
            _feed.Skip(1);
        }

        switch (_feed.Peek(FixedHeaderBytes))
        {
            case []:
                return null;
            case [0x1F, 0x8B, 0x08, ..] or [0x1F, 0x8B] or [0x1F]:
                SkipHeader();
                return new DeflateStream(_feed, CompressionMode.Decompress, leaveOpen: true);
            default:
                throw new InputException(
                    $"{name}: what follows the first {_feed.Offset} bytes is not gzip data, and was not read; put it in a file of its own");
        }
    }

    private void SkipHeader()
    {
        int flags = _feed.Take(FixedHeaderBytes)[FlagsOffset];
        for (int left = (flags & HasExtra) == 0 ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(_feed.Take(2)); left > 0; left--)
        {
            _feed.Take(1);
        }

        for (int texts = int.PopCount(flags & (HasName | HasComment)); texts > 0;)
        {
            texts -= _feed.Take(1)[0] == 0 ? 1 : 0;
        }

        _feed.Take((flags & HasHeaderCrc) == 0 ? 0 : 2);
    }

    /// <summary>The data ended somewhere in the inflater's last read, and the trailer that it must have shows where.</summary>
    private void CloseMember(DeflateStream member)
    {
        Span<byte> trailer = stackalloc byte[TrailerBytes];
        BinaryPrimitives.WriteUInt32LittleEndian(trailer, (uint)_crc.Value);
        BinaryPrimitives.WriteUInt32LittleEndian(trailer[sizeof(uint)..], _memberBytes);
        int lastRead = _feed.TakeBackLastRead();

        // Looking further only if need be keeps a pipe from waiting for the next member.
        int start = _feed.Peek(lastRead).IndexOf(trailer);
        start = start >= 0 ? start : _feed.Peek(lastRead + TrailerBytes).IndexOf(trailer);
        _feed.Skip(start >= 0 ? start + TrailerBytes : throw new InvalidDataException("A gzip member's checksum or length is wrong."));
        member.Dispose();
        _crc.Reset();
        (_member, _memberBytes) = (null, 0);
    }

    /// <summary>The packed bytes, of which the last read can be taken back.</summary>
    private sealed class Feed(Stream inner) : ReadOnlyStream
    {
        private const int MaxReadBytes = 8 << 10;

        private readonly byte[] _buffer = new byte[4 * MaxReadBytes];
        private int _start, _end, _lastRead;

        public long Offset { get; private set; }

        /// <returns>All that is at hand, which is at least that much unless the file ends.</returns>
        public ReadOnlySpan<byte> Peek(int count)
        {
            if (_end - _start < count)
            {
                _buffer.AsSpan(_start.._end).CopyTo(_buffer);
                (_start, _end) = (0, _end - _start);
                _end += inner.ReadAtLeast(_buffer.AsSpan(_end), count - _end, throwOnEndOfStream: false);
            }

            return _buffer.AsSpan(_start.._end);
        }

        public ReadOnlySpan<byte> Take(int count)
        {
            ReadOnlySpan<byte> bytes = Peek(count);
            Skip(bytes.Length >= count ? count : throw new EndOfStreamException());
            return bytes[..count];
        }

        public void Skip(int count) => (_start, Offset) = (_start + count, Offset + count);

        public int TakeBackLastRead()
        {
            Skip(-_lastRead);
            return _lastRead;
        }

        public override int Read(Span<byte> buffer)
        {
            _lastRead = Math.Min(Peek(1).Length, Math.Min(buffer.Length, MaxReadBytes));
            Take(_lastRead).CopyTo(buffer);
            return _lastRead;
        }
    }
}
