using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Receiver.Protocols.Framing;

/// <summary>Bit fields that run most significant bit first, from 1 to 57 bits wide.</summary>
internal static class Bits
{
    private const int CopyChunkBits = 48;

    /// <summary>Bits past the end read as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Unsigned(ReadOnlySpan<byte> bytes, int offset, int width) => (long)(Window(bytes, offset) >> (64 - width));

    /// <summary>Two's complement.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Signed(ReadOnlySpan<byte> bytes, int offset, int width) => (long)Window(bytes, offset) >> (64 - width);

    public static int Int(ReadOnlySpan<byte> bytes, int offset, int width) => (int)Unsigned(bytes, offset, width);

    public static bool IsSet(ReadOnlySpan<byte> bytes, int offset) => (bytes[offset >> 3] & (0x80 >> (offset & 7))) != 0;

    /// <summary>Writes the low bits of the value, which is how two's complement fields are written too.</summary>
    public static void Write(Span<byte> bytes, int offset, int width, long value)
    {
        while (width > 0)
        {
            int room = 8 - (offset & 7);
            int count = Math.Min(room, width);
            int mask = ((1 << count) - 1) << (room - count);
            int part = (int)(value >> (width - count)) << (room - count);
            bytes[offset >> 3] = (byte)((bytes[offset >> 3] & ~mask) | (part & mask));
            offset += count;
            width -= count;
        }
    }

    public static void Copy(ReadOnlySpan<byte> source, int sourceOffset, Span<byte> target, int targetOffset, int count)
    {
        for (int done = 0; done < count; done += CopyChunkBits)
        {
            int width = Math.Min(CopyChunkBits, count - done);
            Write(target, targetOffset + done, width, Unsigned(source, sourceOffset + done, width));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Window(ReadOnlySpan<byte> bytes, int offset)
    {
        int start = offset >> 3;
        ulong window = start + sizeof(ulong) <= bytes.Length
            ? BinaryPrimitives.ReadUInt64BigEndian(bytes.Slice(start, sizeof(ulong)))
            : Tail(bytes, start);
        return window << (offset & 7);
    }

    private static ulong Tail(ReadOnlySpan<byte> bytes, int start)
    {
        ulong window = 0;
        for (int index = start; index < bytes.Length; index++)
        {
            window |= (ulong)bytes[index] << (56 - (8 * (index - start)));
        }

        return window;
    }
}
