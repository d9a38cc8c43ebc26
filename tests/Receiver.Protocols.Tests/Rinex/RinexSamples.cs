using Receiver.Files;
using Receiver.Protocols.Rinex;

namespace Receiver.Protocols.Tests;

/// <summary>Small RINEX files, written out so that each test can state the values it expects.</summary>
internal static class RinexSamples
{
    public static string Header(string version = "3.04", string timeSystem = "GPS") =>
        Line($"{version,9}           OBSERVATION DATA    M", "RINEX VERSION / TYPE")
        + Line("G    4 C1C L1C S1C C2W", "SYS / # / OBS TYPES")
        + Line("S    1 C1C", "SYS / # / OBS TYPES")
        + Line("C    1 C1I", "SYS / # / OBS TYPES")
        + Line($"  2025     6     2    12     0    0.0000000     {timeSystem}", "TIME OF FIRST OBS")
        + Line("", "END OF HEADER");

    public static string Plain => Header() + """
        > 2025 06 02 12 00  0.0000000  0  2
        G05  20000000.100 7 105000000.250 7        45.000    20000003.000
        S23  38000000.000
        > 2025 06 02 12 00 30.0000000  0  2
        G05  20000010.100 7 105000050.250 7        45.000
        C20  23000000.000
        > 2025 06 02 12 01  0.0000000  0  1
        G05  20000022.100 7 105000110.25017        44.000    20000025.000

        """;

    public static string Compact => Line("3.0                 COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE") + Line("", "CRINEX PROG / DATE") + Header() + """
        > 2025 06 02 12 00  0.0000000  0  2      G05S23

        3&20000000100 3&105000000250 3&45000 3&20000003000 &7&7&&&&
        3&38000000000 &&
                           3                        C 0

        10000 50000 0
        3&23000000000 &&
                         1 &              1         &&&

        2000 10000 -1000 3&20000025000   1

        """;

    public static string Line(string text, string label) => $"{text,-60}{label}\n";

    /// <summary>A navigation record: its first line, then four numbers to a line.</summary>
    public static string Record(string satelliteAndEpoch, params double[] values) => satelliteAndEpoch
        + string.Concat(values.Select(
            (value, index) => (index % 4 == 3 ? "\n    " : "") + FormattableString.Invariant($"{value,19:0.000000000000E+00}")))
        + "\n";

    public static List<EpochCopy> ReadObservations(byte[] bytes, Action<string>? warn = null)
    {
        using var file = TextFile.FromBytes(bytes);
        file.Warn = warn;
        var reader = new RinexObservationReader(file);
        List<EpochCopy> epochs = [];
        while (reader.TryRead())
        {
            epochs.Add(EpochCopy.Of(reader.Epoch));
        }

        return epochs;
    }

    public static List<EpochCopy> ReadObservations(string text, Action<string>? warn = null) => ReadObservations(System.Text.Encoding.UTF8.GetBytes(text), warn);

    public static RinexNavigation ReadNavigation(string version, string records, Action<string>? warn = null)
    {
        string text = Line($"{version,9}           N: GNSS NAV DATA    M", "RINEX VERSION / TYPE") + Line("", "END OF HEADER") + records;
        using var file = TextFile.FromBytes(System.Text.Encoding.UTF8.GetBytes(text));
        file.Warn = warn;
        return RinexNavigation.Read(file);
    }
}
