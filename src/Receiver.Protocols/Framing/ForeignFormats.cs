namespace Receiver.Protocols.Framing;

/// <summary>A format of observations that is not read, and how to get from it to one that is.</summary>
/// <param name="Found">A whole phrase that names it.</param>
/// <param name="LiveRemedy">What to change at the receiver; it fits a line of the live view.</param>
internal sealed record ForeignFormat(string Found, string LiveRemedy, string FileRemedy);

/// <summary>Recognises other makers' formats by their marks among the bytes that belong to no frame. It allocates nothing.</summary>
internal sealed class ForeignFormats
{
    /// <summary>Real messages come at least this densely. Random bytes hold a mark a hundred times more rarely.</summary>
    private const int MaxBytesPerMark = 20_000;

    private const int Septentrio = 0, NovAtel = 1, Unicore = 2, Android = 3, Javad = 4, Rtcm2 = 5, None = -1;

    private readonly ForeignFormat[] _formats =
    [
        new("Septentrio SBF, which is not read", "have the receiver send RTCM 3: MSM7 and the ephemerides", "convert it to RINEX with Septentrio's sbf2rin or RTKLIB's convbin -r sbf"),
        new("NovAtel's own format, which is not read", "have the receiver log RTCM 3: MSM7 and the ephemerides", "convert it to RINEX with NovAtel's converter or RTKLIB's convbin -r nov"),
        new("Unicore's own format, which is not read", "have the receiver send RTCM 3: MSM7 and the ephemerides", "convert it to RINEX with Unicore's converter"),
        new("Android GnssLogger text, which is not read", "switch on RINEX logging in the app", "convert it to RINEX, and give that with a navigation file"),
        new("Javad's or Topcon's own format, which is not read", "have the receiver send RTCM 3: MSM7 and the ephemerides",
            "convert it to RINEX with the maker's converter or RTKLIB's convbin -r javad"),
        new("RTCM 2, which is not read", "have the source send RTCM 3: MSM7 and the ephemerides",
            "convert it to RINEX with RTKLIB's convbin -r rtcm2"),
    ];

    /// <summary>Its one mark is at the top of the file.</summary>
    private readonly ForeignFormat _rinex = new(
        "RINEX, which is read only as a whole file", "have the receiver send UBX or RTCM 3",
            "give the file, from its first line, to 'araim run'");

    private readonly long[] _marks = new long[Rtcm2 + 1];
    private Rtcm2Mark _rtcm2;
    private ulong _window;
    private long _bytes;
    private bool _hasRinexHeader;

    /// <summary>Null if the bytes so far look like none of them.</summary>
    public ForeignFormat? Likeliest
    {
        get
        {
            int best = 0;
            for (int index = 1; index < _marks.Length; index++)
            {
                if (_marks[index] > _marks[best])
                {
                    best = index;
                }
            }

            return _hasRinexHeader ? _rinex : _marks[best] > 0 && _marks[best] * MaxBytesPerMark >= _bytes ? _formats[best] : null;
        }
    }

    public void Add(byte skipped)
    {
        _bytes++;
        _window = (_window << 8) | skipped;
        _hasRinexHeader |= Begins("RINEX VE"u8);
        bool isRtcm2 = _rtcm2.Add(skipped);
        int format = (_window >> 32) switch
        {
            >= 0xAA441200 and <= 0xAA4413FF => NovAtel,
            >= 0xAA44B500 and <= 0xAA44B5FF => Unicore,
            >= 0x24400000 and <= 0x2440FFFF when IsSbfHeader() => Septentrio,
            _ when Begins("#RANGE"u8) => NovAtel,
            _ when Begins("#OBSVM"u8) => Unicore,
            _ when Begins("\nRaw,"u8) || Begins("# Raw,"u8) => Android,
            _ when Begins("~~005"u8) || Begins("JP055"u8) => Javad,
            _ => isRtcm2 ? Rtcm2 : None,
        };
        if (format != None)
        {
            _marks[format]++;
        }
    }

    /// <summary>"$@" and a checksum, then a block number in the range that is in use, and a length in whole words.</summary>
    private bool IsSbfHeader() => ((At(5) << 8 | At(4)) & 0x1FFF) is >= 4000 and < 6000 && At(6) % 4 == 0;

    private int At(int index) => (byte)(_window >> (56 - (8 * index)));

    private bool Begins(ReadOnlySpan<byte> text)
    {
        for (int index = 0; index < text.Length; index++)
        {
            if (At(index) != text[index])
            {
                return false;
            }
        }

        return true;
    }
}
