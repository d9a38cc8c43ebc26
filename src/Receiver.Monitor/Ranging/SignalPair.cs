using Receiver.Gnss;
using static Receiver.Gnss.Signal;

namespace Receiver.Monitor.Ranging;

/// <summary>
/// Two signals whose combination is free of the ionosphere. Each side lists the ways of tracking it that share a
/// receiver bias, best first. One constellation uses one pair, because that bias differs from pair to pair.
/// </summary>
internal sealed class SignalPair
{
    public static readonly SignalPair GpsPrecise = new("L1P/L2P", [Gps1W, Gps1P], [Gps2W, Gps2P]);
    public static readonly SignalPair GpsCivil = new("L1/L2C", [Gps1C], [Gps2L, Gps2X, Gps2S]);
    public static readonly SignalPair GpsMixed = new("L1/L2P", [Gps1C], [Gps2W, Gps2P, Gps2C]);

    private readonly Signal[] _first, _second;
    private readonly ulong _firstSet, _secondSet;

    private SignalPair(string name, Signal[] first, Signal[] second)
    {
        (Name, _first, _second) = (name, first, second);
        _firstSet = first.Aggregate(0UL, (set, signal) => set | signal.Bit());
        _secondSet = second.Aggregate(0UL, (set, signal) => set | signal.Bit());
        Constellation = first[0].Constellation();
        (FirstBand, SecondBand) = (first[0].Band(), second[0].Band());
        Gamma = Math.Pow(first[0].FrequencyHz() / second[0].FrequencyHz(), 2);
        NoiseGain = Math.Sqrt((Gamma * Gamma) + 1) / (Gamma - 1);
    }

    /// <summary>In order of preference among pairs that equally many satellites have.</summary>
    public static SignalPair[] All { get; } =
    [
        GpsPrecise,
        GpsCivil,
        GpsMixed,
        new("L1/L5", [Gps1C], [Gps5Q, Gps5X, Gps5I]),
        new("E1/E5a", [Galileo1C, Galileo1X, Galileo1B], [Galileo5Q, Galileo5X, Galileo5I]),
        new("E1/E5b", [Galileo1C, Galileo1X, Galileo1B], [Galileo7Q, Galileo7X, Galileo7I]),
        new("B1C/B2a", [BeiDou1P, BeiDou1X], [BeiDou5P, BeiDou5X, BeiDou5D]),
        new("B1I/B2a", [BeiDou2I, BeiDou2X], [BeiDou5P, BeiDou5X, BeiDou5D]),
        new("B1I/B2I", [BeiDou2I, BeiDou2X], [BeiDou7I, BeiDou7X]),
        new("B1I/B3I", [BeiDou2I, BeiDou2X], [BeiDou6I, BeiDou6X]),
        new("G1P/G2P", [Glonass1P], [Glonass2P]),
        new("G1/G2C", [Glonass1C], [Glonass2C]),
        new("G1/G2P", [Glonass1C], [Glonass2P]),
    ];

    public string Name { get; }

    public Constellation Constellation { get; }

    public Band FirstBand { get; }

    public Band SecondBand { get; }

    /// <summary>The square of the ratio of the frequencies. It is the same on every GLONASS channel.</summary>
    public double Gamma { get; }

    /// <summary>How much the combination amplifies equal, independent noise on its two signals.</summary>
    public double NoiseGain { get; }

    /// <summary>The pairs that a setting such as "G:L1/L5" names; none if it is wrong. Bands alone, as in "G:L1/L2", may name several.</summary>
    public static SignalPair[] Named(string setting)
    {
        string text = setting.Replace(" ", "", StringComparison.Ordinal).Replace('=', ':').Replace('+', '/');
        return [.. All.Where(pair => ((string[])[pair.Name, $"{pair.FirstBand}/{pair.SecondBand}"]).Any(name =>
            text.Equals($"{pair.Constellation.Letter()}:{name}", StringComparison.OrdinalIgnoreCase)
                || text.Equals(name, StringComparison.OrdinalIgnoreCase)))];
    }

    public double Combine(double firstMeters, double secondMeters) => firstMeters + ((firstMeters - secondMeters) / (Gamma - 1));

    /// <summary>The best-tracked variant of each signal that has a pseudorange; false if either is missing.</summary>
    public bool TryFind(ObservationEpoch epoch, SatelliteId satellite, out Signal first, out Signal second)
    {
        ulong tracked = epoch.SignalsOf(satellite);
        first = second = default;
        return (tracked & _firstSet) != 0 && (tracked & _secondSet) != 0
            && TryFind(epoch, satellite, _first, out first) && TryFind(epoch, satellite, _second, out second);
    }

    public override string ToString() => $"{Constellation.Letter()}:{Name}";

    private static bool TryFind(ObservationEpoch epoch, SatelliteId satellite, Signal[] variants, out Signal found)
    {
        foreach (Signal signal in variants)
        {
            if (epoch.Has(satellite, signal) && epoch[satellite, signal].HasPseudorange)
            {
                found = signal;
                return true;
            }
        }

        found = default;
        return false;
    }
}
