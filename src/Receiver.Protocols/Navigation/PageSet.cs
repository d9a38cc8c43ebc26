using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Navigation;

/// <summary>The pages of one satellite's ephemeris, joined as they arrive.</summary>
internal sealed class PageSet
{
    /// <summary>Issue numbers come round again within hours, so an old page must not meet a new one.</summary>
    private const double MaxPageAgeSeconds = 600;

    private readonly byte[] _joined = new byte[PageFormats.JoinedBytes];
    private readonly double[] _arrivalSeconds = new double[PageFormats.MaxPages + 1];
    private readonly long[] _frames = new long[PageFormats.MaxPages + 1];
    private int _present;

    public ReadOnlySpan<byte> Joined => _joined;

    /// <summary>The time of week that the first page stated, in formats whose layout does not hold it.</summary>
    public double TransmitSeconds { get; set; }

    /// <summary>Until this time of the stream, even a whole healthy set does not lift the last alarm.</summary>
    public double AlarmUntilSeconds { get; set; }

    /// <summary>
    /// Stores a page and says whether the set is now whole. Pages belong together only if they give the same
    /// <paramref name="frame"/>, which stands in for the issue number that BeiDou and GLONASS lack.
    /// </summary>
    public bool Add(PageFormat format, int page, ReadOnlySpan<byte> data, long frame, double nowSeconds)
    {
        (int offset, int width) = format.PieceOf(page);
        Bits.Copy(data, offset, _joined, format.JoinedOffsetOf(page), width);
        (_arrivalSeconds[page], _frames[page]) = (nowSeconds, frame);
        _present |= 1 << page;

        bool whole = true;
        for (int other = 1; other <= format.PageCount(); other++)
        {
            if (_frames[other] != frame || nowSeconds - _arrivalSeconds[other] > MaxPageAgeSeconds)
            {
                _present &= ~(1 << other);
            }

            whole &= Has(other) || format.PieceOf(other).Width == 0;
        }

        return whole;
    }

    public bool Has(int page) => (_present & (1 << page)) != 0;

    public void Clear() => _present = 0;
}
