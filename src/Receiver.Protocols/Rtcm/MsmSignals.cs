using Receiver.Gnss;

namespace Receiver.Protocols.Rtcm;

/// <summary>The meaning of the 32 bits of an MSM signal mask.</summary>
internal static class MsmSignals
{
    public const int MaskBits = 32;

    /// <summary>Two characters of RINEX code for each id from 1, by constellation.</summary>
    private static readonly string[] Codes =
    [
        "--1C1P1W------2C2P2W--------2S2L2X--------5I5Q5X----------1S1L1X",
        "--1C1A1B1X1Z--6C6A6B6X6Z--7I7Q7X--8I8Q8X--5I5Q5X----------------",
        "--2I2Q2X------6I6Q6X------7I7Q7X----------5D5P5X7D--------1D1P1X",
        "--1C1P--------2C2P----------------------------------------------",
    ];

    private static readonly Signal?[] Table = [.. Enumerable.Range(0, Constellations.Count * MaskBits).Select(Parse)];

    /// <summary>Ids count from 1. Null if the id is not assigned.</summary>
    public static Signal? SignalOf(Constellation constellation, int id) => Table[((int)constellation * MaskBits) + id - 1];

    /// <summary>Null if MSM has no id for the signal.</summary>
    public static int? IdOf(Signal signal) => Array.IndexOf(Table, signal) is >= 0 and var index ? (index % MaskBits) + 1 : null;

    private static Signal? Parse(int index) =>
        Signals.TryParse((Constellation)(index / MaskBits), Codes[index / MaskBits].AsSpan(index % MaskBits * 2, 2), out Signal signal)
            ? signal
            : null;
}
