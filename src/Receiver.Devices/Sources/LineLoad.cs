namespace Receiver.Devices.Sources;

/// <summary>Notices a serial line that is too slow for its messages, on which the receiver delays and then drops them.</summary>
internal sealed class LineLoad
{
    /// <summary>A start bit, eight data bits and a stop bit.</summary>
    public const int BitsPerByte = 10;

    /// <summary>Above this share, the bursts of navigation data no longer fit between epochs.</summary>
    public const double MaxShare = 0.8;

    private const double WindowSeconds = 5;

    /// <summary>More than a real line can carry shows a pseudo-terminal, whose speed means nothing.</summary>
    private const double ImpossibleShare = 1.25;

    private double _startSeconds;
    private long _bytes;

    /// <summary>The least common speed that carries this many bytes with room to spare; null if none does.</summary>
    public static int? BaudFor(double bytesPerSecond) =>
        BaudSearch.Rates.ToArray().Order().Where(baud => bytesPerSecond * BitsPerByte <= MaxShare * baud).Select(baud => (int?)baud).FirstOrDefault();

    /// <returns>Whether a window has just ended in which the line was too full.</returns>
    public bool Add(double nowSeconds, int bytes, int baud)
    {
        _bytes += bytes;
        double seconds = nowSeconds - _startSeconds;
        if (seconds < WindowSeconds)
        {
            return false;
        }

        double share = _bytes * BitsPerByte / (seconds * baud);
        (_startSeconds, _bytes) = (nowSeconds, 0);
        return share is > MaxShare and < ImpossibleShare;
    }
}
