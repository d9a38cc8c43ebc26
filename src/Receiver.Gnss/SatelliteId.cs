using System.Globalization;

namespace Receiver.Gnss;

/// <summary>A satellite, by constellation and PRN or slot.</summary>
internal readonly record struct SatelliteId
{
    public const int PerConstellation = 64;

    /// <summary>The length of an array indexed by <see cref="Index"/>.</summary>
    public const int Count = Constellations.Count * PerConstellation;

    private static readonly string[] Names = [.. Enumerable.Range(0, Count).Select(FormatName)];

    private readonly byte _index;

    public SatelliteId(Constellation constellation, int number)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(number, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(number, constellation.MaxNumber());
        _index = (byte)(((int)constellation * PerConstellation) + number - 1);
    }

    private SatelliteId(int index) => _index = (byte)index;

    public int Index => _index;

    public Constellation Constellation => (Constellation)(_index / PerConstellation);

    public int Number => (_index % PerConstellation) + 1;

    /// <summary>The RINEX name, such as "G05". Reading it allocates nothing.</summary>
    public string Name => Names[_index];

    /// <summary>These satellites send the D2 message and have their own orbit formula.</summary>
    public bool IsBeiDouGeostationary => Constellation == Constellation.BeiDou && Number is <= 5 or >= 59;

    public static SatelliteId FromIndex(int index) => new(index);

    public static bool TryCreate(Constellation constellation, int number, out SatelliteId satellite)
    {
        bool exists = number >= 1 && number <= constellation.MaxNumber();
        satellite = exists ? new SatelliteId(constellation, number) : default;
        return exists;
    }

    /// <summary>Reads "G05", "g5" or "G 5".</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out SatelliteId satellite)
    {
        text = text.Trim();
        satellite = default;
        return text.Length >= 2
            && Constellations.TryParse(text[0], out Constellation constellation)
            && int.TryParse(text[1..], NumberStyles.AllowLeadingWhite, CultureInfo.InvariantCulture, out int number)
            && TryCreate(constellation, number, out satellite);
    }

    public static SatelliteId Parse(string text) => TryParse(text, out SatelliteId satellite)
        ? satellite
        : throw new FormatException($"'{text}' is not a satellite such as G05, E11, C36 or R07");

    public override string ToString() => Name;

    private static string FormatName(int index) =>
        string.Create(
            CultureInfo.InvariantCulture, $"{Constellations.Letters[index / PerConstellation]}{(index % PerConstellation) + 1:00}");
}
