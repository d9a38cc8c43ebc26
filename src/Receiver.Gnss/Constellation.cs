namespace Receiver.Gnss;

/// <summary>The satellite systems in use. The values are dense, so they index arrays.</summary>
internal enum Constellation : byte
{
    Gps,
    Galileo,
    BeiDou,
    Glonass,
}

internal static class Constellations
{
    public const int Count = 4;

    /// <summary>The RINEX letters, in the order of <see cref="Constellation"/>.</summary>
    public const string Letters = "GECR";

    public static char Letter(this Constellation constellation) => Letters[(int)constellation];

    public static string Name(this Constellation constellation) => constellation switch
    {
        Constellation.Gps => "GPS",
        Constellation.Galileo => "Galileo",
        Constellation.BeiDou => "BeiDou",
        _ => "GLONASS",
    };

    /// <summary>The highest PRN or slot that belongs to the constellation.</summary>
    public static int MaxNumber(this Constellation constellation) => constellation switch
    {
        Constellation.Galileo => 36,
        Constellation.BeiDou => 63,
        _ => 32,
    };

    /// <summary>Turns the names in a list such as "gps,galileo" or "GPS+GAL" into letters, and leaves all else as it is, in upper case.</summary>
    public static string ToLetters(string list) => string.Concat(
        list.ToUpperInvariant().Split([',', ' ', '+'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(word => word switch
        {
            "GPS" => "G",
            "GALILEO" or "GAL" => "E",
            "BEIDOU" or "BDS" => "C",
            "GLONASS" or "GLO" => "R",
            _ => word,
        }));

    public static bool TryParse(char letter, out Constellation constellation)
    {
        int index = Letters.IndexOf(char.ToUpperInvariant(letter), StringComparison.Ordinal);
        constellation = (Constellation)Math.Max(index, 0);
        return index >= 0;
    }
}
