using Receiver.Gnss;

namespace Receiver.Protocols.Navigation;

/// <summary>How an ephemeris is spread over the pages of a broadcast.</summary>
internal enum PageFormat : byte
{
    Lnav,
    Inav,
    Fnav,
    D1,
    D2,
    Glonass,
}

internal static class PageFormats
{
    public const int MaxPages = 10;

    /// <summary>Holds the ephemeris bits of all pages of any format.</summary>
    public const int JoinedBytes = 112;

    /// <summary>Holds the data bits of one page of any format.</summary>
    public const int PageBytes = 40;

    /// <summary>Pages count from 1.</summary>
    public static int PageCount(this PageFormat format) => format switch
    {
        PageFormat.Lnav or PageFormat.D1 => 3,
        PageFormat.Inav => 5,
        PageFormat.D2 => MaxPages,
        _ => 4,
    };

    /// <summary>Where the ephemeris lies in a page's data bits, once parity is taken out.</summary>
    public static (int Offset, int Width) PieceOf(this PageFormat format, int page) => (format, page) switch
    {
        (PageFormat.Lnav, _) => (48, 192),
        (PageFormat.Inav, _) => (6, 122),
        (PageFormat.Fnav, _) => (6, 208),
        (PageFormat.D1, _) => (38, 186),
        (PageFormat.D2, 1) => (42, 60),
        (PageFormat.D2, 2) => (42, 0),
        (PageFormat.D2, 3) => (80, 28),
        (PageFormat.D2, 8) => (42, 66),
        (PageFormat.D2, 10) => (42, 19),
        (PageFormat.D2, _) => (42, 64),
        _ => (5, GlonassMessage.StringDataBits),
    };

    /// <summary>Where a page's piece starts in the joined bits.</summary>
    public static int JoinedOffsetOf(this PageFormat format, int page)
    {
        int offset = 0;
        for (int earlier = 1; earlier < page; earlier++)
        {
            offset += format.PieceOf(earlier).Width;
        }

        return offset;
    }

    public static NavigationMessage Message(this PageFormat format) => format switch
    {
        PageFormat.Lnav => NavigationMessage.GpsLnav,
        PageFormat.Inav => NavigationMessage.GalileoInav,
        PageFormat.Fnav => NavigationMessage.GalileoFnav,
        PageFormat.Glonass => NavigationMessage.Glonass,
        _ => NavigationMessage.BeiDou,
    };

    public static ReadOnlySpan<KeplerField> Layout(this PageFormat format) => format switch
    {
        PageFormat.Lnav => KeplerLayouts.GpsLnav,
        PageFormat.Inav => KeplerLayouts.GalileoInav,
        PageFormat.Fnav => KeplerLayouts.GalileoFnav,
        PageFormat.D1 => KeplerLayouts.BeiDouD1,
        _ => KeplerLayouts.BeiDouD2,
    };
}
