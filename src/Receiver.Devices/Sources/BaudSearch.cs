namespace Receiver.Devices.Sources;

/// <summary>Finds a line's speed by trying each common one until frames with good checksums arrive.</summary>
internal sealed class BaudSearch
{
    /// <summary>Longer than the second between a receiver's bursts.</summary>
    public const double TrialSeconds = 1.5;

    /// <summary>A speed that has worked is given up only after this long without a frame.</summary>
    public const double PatienceSeconds = 10;

    /// <summary>One frame could be chance: an NMEA checksum has only 8 bits.</summary>
    private const int FramesToBeSure = 2;

    private int _index;
    private long _framesAtStart;
    private double _startSeconds;

    /// <summary>The likeliest first: the default of u-blox's F9 and X20, then the speeds that users raise it to.</summary>
    public static ReadOnlySpan<int> Rates => [38400, 115200, 230400, 460800, 921600, 9600, 57600, 19200];

    public int Baud => Rates[_index];

    public bool Found { get; private set; }

    /// <summary>Gives the present speed a full trial from now, as after the port was opened.</summary>
    public void Restart(double nowSeconds, long goodFrames) => (_startSeconds, _framesAtStart) = (nowSeconds, goodFrames);

    /// <param name="goodFrames">The number of valid frames decoded so far, at any speed.</param>
    /// <returns>Whether <see cref="Baud"/> changed.</returns>
    public bool Update(double nowSeconds, long goodFrames)
    {
        if (goodFrames - _framesAtStart >= FramesToBeSure)
        {
            Found = true;
            Restart(nowSeconds, goodFrames);
        }

        if (nowSeconds - _startSeconds < (Found ? PatienceSeconds : TrialSeconds))
        {
            return false;
        }

        Found = false;
        _index = (_index + 1) % Rates.Length;
        Restart(nowSeconds, goodFrames);
        return true;
    }
}
