using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>The ten de-interleaved words of a BeiDou D1 or D2 subframe, each protected by BCH(15,11) codes.</summary>
internal static class BeiDouWords
{
    public const int Count = 10;

    /// <summary>The ephemeris pages of D2 use only the first half of the subframe.</summary>
    public const int D2Count = 5;

    public const int Preamble = 0b11100010010;
    public const int PreambleWidth = 11;
    public const int SubframeOffset = 15;
    public const int TimeOffset = 18;
    public const int TimeWidth = 20;
    public const int D2PageOffset = 38;

    private const int FirstDataBits = 26;
    private const int DataBits = 22;
    private const uint Generator = 0b10011;

    /// <summary>The time from one ephemeris page to the next.</summary>
    public static int PageSeconds(PageFormat format) => format == PageFormat.D2 ? 3 : 6;

    public static bool TryUnpack(ReadOnlySpan<uint> words, Span<byte> data)
    {
        for (int index = 0; index < words.Length; index++)
        {
            (int offset, int width) = PlaceOf(index);
            uint word = words[index] & 0x3FFFFFFF;
            uint bits = word >> (30 - width);
            if (WithParity(bits, index) != word)
            {
                return false;
            }

            Bits.Write(data, offset, width, bits);
        }

        return Bits.Int(data, 0, PreambleWidth) == Preamble;
    }

    public static void Pack(ReadOnlySpan<byte> data, Span<uint> words)
    {
        for (int index = 0; index < Count; index++)
        {
            (int offset, int width) = PlaceOf(index);
            words[index] = WithParity((uint)Bits.Unsigned(data, offset, width), index);
        }
    }

    /// <summary>The word with the parity that its data bits call for.</summary>
    public static uint Repair(uint word, int index) => WithParity((word & 0x3FFFFFFF) >> (30 - PlaceOf(index).Width), index);

    private static (int Offset, int Width) PlaceOf(int index) =>
        index == 0 ? (0, FirstDataBits) : (FirstDataBits + ((index - 1) * DataBits), DataBits);

    private static uint WithParity(uint bits, int index) =>
        index == 0 ? (bits << 4) | Remainder(bits & 0x7FF) : (bits << 8) | (Remainder(bits >> 11) << 4) | Remainder(bits & 0x7FF);

    private static uint Remainder(uint elevenBits)
    {
        uint remainder = elevenBits << 4;
        for (int shift = 10; shift >= 0; shift--)
        {
            remainder ^= ((remainder >> (shift + 4)) & 1) * (Generator << shift);
        }

        return remainder;
    }
}
