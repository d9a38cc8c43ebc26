using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>A Galileo I/NAV page: a 128-bit word split over an even and an odd half, under one CRC.</summary>
internal static class GalileoInavPage
{
    public const int WordCount = 8;

    private const int OddOffset = 128;
    private const int EvenBits = 114;
    private const int OddCheckedBits = 82;
    private const int FlagBits = 2;
    private const int EvenDataBits = 112;
    private const int OddDataBits = 16;

    /// <summary>An alert page, which carries no word.</summary>
    public static bool IsAlert(ReadOnlySpan<byte> page) => Bits.IsSet(page, 1) || Bits.IsSet(page, OddOffset + 1);

    public static bool TryUnpack(ReadOnlySpan<byte> page, Span<byte> word)
    {
        Bits.Copy(page, FlagBits, word, 0, EvenDataBits);
        Bits.Copy(page, OddOffset + FlagBits, word, EvenDataBits, OddDataBits);
        return !Bits.IsSet(page, 0) && Bits.IsSet(page, OddOffset)
            && CrcOf(page) == Bits.Int(page, OddOffset + OddCheckedBits, Crc24Q.Width);
    }

    public static void Pack(ReadOnlySpan<byte> word, Span<byte> page)
    {
        Bits.Copy(word, 0, page, FlagBits, EvenDataBits);
        Bits.Write(page, OddOffset, 1, 1);
        Bits.Copy(word, EvenDataBits, page, OddOffset + FlagBits, OddDataBits);
        Seal(page);
    }

    public static void Seal(Span<byte> page) => Bits.Write(page, OddOffset + OddCheckedBits, Crc24Q.Width, CrcOf(page));

    private static int CrcOf(ReadOnlySpan<byte> page)
    {
        Span<byte> covered = stackalloc byte[PageFormats.PageBytes];
        Bits.Copy(page, 0, covered, 0, EvenBits);
        Bits.Copy(page, OddOffset, covered, EvenBits, OddCheckedBits);
        return Crc24Q.OfBits(covered, EvenBits + OddCheckedBits);
    }
}
