using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.OfflineMonitor;

/// <summary>The sites of the monitor's reference stations. The first one's clock is the time reference.</summary>
internal static class Stations
{
    private const int MinCount = 4;

    /// <summary>The work grows with the cube of the number, and a sparse network is the point.</summary>
    private const int MaxCount = 40;

    /// <summary>Twenty towns and islands spread over the globe, to the nearest degree. Zhai shows his sites only on a map.</summary>
    public static Geodetic[] Default { get; } =
    [
        Site(39, -77), // Washington
        Site(65, -148), // Fairbanks
        Site(21, -158), // Honolulu
        Site(23, -110), // San Jose del Cabo
        Site(5, -53), // Kourou
        Site(64, -22), // Reykjavik
        Site(28, -15), // Gran Canaria
        Site(31, 30), // Alexandria
        Site(-26, 28), // Hartebeesthoek
        Site(55, 83), // Novosibirsk
        Site(13, 78), // Bengaluru
        Site(43, 141), // Sapporo
        Site(-6, 107), // Jakarta
        Site(-35, 149), // Canberra
        Site(13, 145), // Guam
        Site(-18, -150), // Tahiti
        Site(-27, -109), // Easter Island
        Site(-53, -71), // Punta Arenas
        Site(-16, -6), // Saint Helena
        Site(-49, 70), // Kerguelen
    ];

    /// <summary>Reads a CSV file with the columns lat_deg and lon_deg.</summary>
    public static Geodetic[] Read(string path)
    {
        using var file = TextFile.Open(path);
        var table = CsvTable.Open(file, "lat_deg", "lon_deg");
        List<Geodetic> sites = [];
        while (sites.Count <= MaxCount && table.NextRow())
        {
            sites.Add(Site(table.Number("lat_deg", -90, 90), table.Number("lon_deg", -180, 360)));
        }

        return sites.Count is >= MinCount and <= MaxCount
            ? [.. sites]
            : throw new InputException($"{path} must list from {MinCount} to {MaxCount} stations");
    }

    private static Geodetic Site(double latitudeDegrees, double longitudeDegrees) =>
        Geodetic.FromDegrees(latitudeDegrees, longitudeDegrees, 0);
}
