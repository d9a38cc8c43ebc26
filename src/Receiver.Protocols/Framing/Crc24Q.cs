using System.Buffers.Binary;

namespace Receiver.Protocols.Framing;

/// <summary>The CRC of RTCM 3 and of the newer navigation messages. Data followed by its CRC leaves zero.</summary>
internal static class Crc24Q
{
    public const int Width = 24;

    private const uint Polynomial = 0x864CFB00;
    private const int SliceCount = 8;
    private const int MaxBitCount = 512;

    /// <summary>Slice n holds the effect of a byte that is followed by n more. The register sits in the top 24 bits.</summary>
    private static readonly uint[] Slices = BuildSlices();

    public static int Of(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<uint> table = Slices.AsSpan(0, SliceCount * 256);
        uint crc = 0;
        for (; bytes.Length >= SliceCount; bytes = bytes[SliceCount..])
        {
            ulong block = BinaryPrimitives.ReadUInt64BigEndian(bytes) ^ ((ulong)crc << 32);
            crc = table[(7 * 256) + (byte)(block >> 56)] ^ table[(6 * 256) + (byte)(block >> 48)]
                ^ table[(5 * 256) + (byte)(block >> 40)] ^ table[(4 * 256) + (byte)(block >> 32)]
                ^ table[(3 * 256) + (byte)(block >> 24)] ^ table[(2 * 256) + (byte)(block >> 16)]
                ^ table[256 + (byte)(block >> 8)] ^ table[(byte)block];
        }

        foreach (byte value in bytes)
        {
            crc = (crc << 8) ^ table[(byte)(crc >> 24) ^ value];
        }

        return (int)(crc >> 8);
    }

    /// <summary>The CRC of the first bits of a navigation message.</summary>
    public static int OfBits(ReadOnlySpan<byte> bytes, int bitCount)
    {
        // Leading zeros do not change this CRC, so the bits are aligned to the right.
        Span<byte> aligned = stackalloc byte[MaxBitCount / 8];
        int length = (bitCount + 7) / 8;
        Bits.Copy(bytes, 0, aligned, (length * 8) - bitCount, bitCount);
        return Of(aligned[..length]);
    }

    /// <summary>Whether the first bits are followed by their CRC.</summary>
    public static bool Follows(ReadOnlySpan<byte> bytes, int bitCount) => OfBits(bytes, bitCount) == Bits.Int(bytes, bitCount, Width);

    public static void Append(Span<byte> bytes, int bitCount) => Bits.Write(bytes, bitCount, Width, OfBits(bytes, bitCount));

    private static uint[] BuildSlices()
    {
        uint[] slices = new uint[SliceCount * 256];
        for (int index = 0; index < slices.Length; index++)
        {
            uint crc = index < 256 ? (uint)index << 24 : slices[index - 256];
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ (crc >> 31 != 0 ? Polynomial : 0);
            }

            slices[index] = crc;
        }

        return slices;
    }
}
