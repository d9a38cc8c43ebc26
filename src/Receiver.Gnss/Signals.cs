namespace Receiver.Gnss;

/// <summary>A family of signals with one carrier and one broadcast group delay.</summary>
internal enum Band : byte
{
    L1,
    L2,
    L5,
    E1,
    E5a,
    E5b,
    E5,
    E6,
    B1I,
    B2I,
    B3I,
    B1C,
    B2a,
    B2b,
    G1,
    G2,
}

/// <summary>The constellation, RINEX code and carrier of each <see cref="Signal"/>.</summary>
internal static class Signals
{
    public const int Count = (int)Signal.Glonass2P + 1;

    private static readonly Entry[] Table = [.. Enum.GetValues<Signal>().Select(Describe)];

    public static Constellation Constellation(this Signal signal) => Table[(int)signal].Constellation;

    /// <summary>The RINEX band and attribute, such as "1C".</summary>
    public static string Code(this Signal signal) => Table[(int)signal].Code;

    public static Band Band(this Signal signal) => Table[(int)signal].Band;

    /// <summary>The signal's member in a set of signals.</summary>
    public static ulong Bit(this Signal signal) => 1UL << (int)signal;

    public static double FrequencyHz(this Signal signal, int glonassChannel = 0) => signal.Band().FrequencyHz(glonassChannel);

    public static double WavelengthMeters(this Signal signal, int glonassChannel = 0) =>
        Physics.SpeedOfLight / signal.FrequencyHz(glonassChannel);

    public static double FrequencyHz(this Band band, int glonassChannel = 0) => band switch
    {
        Gnss.Band.L1 or Gnss.Band.E1 or Gnss.Band.B1C => 1575.42e6,
        Gnss.Band.L2 => 1227.60e6,
        Gnss.Band.L5 or Gnss.Band.E5a or Gnss.Band.B2a => 1176.45e6,
        Gnss.Band.E5b or Gnss.Band.B2I or Gnss.Band.B2b => 1207.14e6,
        Gnss.Band.E5 => 1191.795e6,
        Gnss.Band.E6 => 1278.75e6,
        Gnss.Band.B1I => 1561.098e6,
        Gnss.Band.B3I => 1268.52e6,
        Gnss.Band.G1 => 1602e6 + (0.5625e6 * glonassChannel),
        _ => 1246e6 + (0.4375e6 * glonassChannel),
    };

    /// <summary>The bands near 1575 MHz, which every receiver has.</summary>
    public static bool IsUpper(this Band band) => band is Gnss.Band.L1 or Gnss.Band.E1 or Gnss.Band.B1I or Gnss.Band.B1C or Gnss.Band.G1;

    public static bool TryParse(Constellation constellation, ReadOnlySpan<char> code, out Signal signal)
    {
        for (signal = 0; (int)signal < Count; signal++)
        {
            if (signal.Constellation() == constellation && code.Equals(signal.Code(), StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        signal = default;
        return false;
    }

    private static Entry Describe(Signal signal)
    {
        string name = signal.ToString();
        Constellation constellation = Enum.Parse<Constellation>(name[..^2]);
        return new Entry(constellation, BandOf(constellation.Letter(), name[^2], name[^1]), name[^2..]);
    }

    private static Band BandOf(char system, char band, char attribute) => (system, band) switch
    {
        ('G', '1') => Gnss.Band.L1,
        ('G', '2') => Gnss.Band.L2,
        ('G', _) => Gnss.Band.L5,
        ('E', '1') => Gnss.Band.E1,
        ('E', '5') => Gnss.Band.E5a,
        ('E', '7') => Gnss.Band.E5b,
        ('E', '8') => Gnss.Band.E5,
        ('E', _) => Gnss.Band.E6,
        ('C', '2') => Gnss.Band.B1I,
        ('C', '6') => Gnss.Band.B3I,
        ('C', '1') => Gnss.Band.B1C,
        ('C', '5') => Gnss.Band.B2a,
        ('C', _) => attribute is 'I' or 'Q' or 'X' ? Gnss.Band.B2I : Gnss.Band.B2b,
        (_, '1') => Gnss.Band.G1,
        _ => Gnss.Band.G2,
    };

    private readonly record struct Entry(Constellation Constellation, Band Band, string Code);
}
