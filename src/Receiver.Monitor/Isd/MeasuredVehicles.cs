using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor;

/// <summary>The days, both included, on which a vehicle transmitted under one satellite name.</summary>
internal readonly record struct Assignment(string Satellite, DateOnly From, DateOnly? Until);

/// <summary>The bounds on one vehicle's orbit and clock error.</summary>
internal sealed record MeasuredVehicle(string Name, double GaussianSigmaMeters, PgoParameters Pgo, Assignment[] Assignments)
{
    public Constellation Constellation => Name.StartsWith("SVN", StringComparison.Ordinal) ? Constellation.Gps : Constellation.Galileo;

    /// <summary>As the IGS antenna file has it: G044 for SVN44, and E101 for GSAT0101.</summary>
    public string IgsName => Constellation == Constellation.Gps ? $"G0{Name[^2..]}" : $"E{Name[^3..]}";
}

/// <summary>
/// Bounds that Penggao Yan fitted to the errors of 2020 to 2022 (thesis, 2025, Tables 4.1 and 4.2). They are no
/// commitment by anyone. The GPS assignments are those of the International GNSS Service's antenna file.
/// </summary>
internal static class MeasuredVehicles
{
    /// <summary>Which vehicle sends under each name is known up to this day.</summary>
    public static readonly DateOnly GpsAssignmentsAsOf = new(2026, 4, 25);

    public static readonly DateOnly TrustedUntil = ExpiryOf(GpsAssignmentsAsOf);

    /// <summary>Galileo's initial services began on this day.</summary>
    private static readonly DateOnly GalileoFrom = new(2016, 12, 15);

    public static IReadOnlyList<MeasuredVehicle> All { get; } =
    [
        new("SVN41", 1.136, new(0.403, 1.343, 0.918, 0.948),
            [new("G14", new(2000, 11, 10), new(2020, 7, 27)), new("G22", new(2022, 1, 20), new(2023, 8, 7))]),
        new("SVN43", 1.113, new(0.432, 1.195, 0.762, 0.906), [new("G13", new(1997, 7, 23), new(2026, 4, 24))]),
        new("SVN44", 4.052, new(0.595, 4.425, 0.628, 1.103), [new("G22", new(2023, 8, 10), null), new("G28", new(2000, 7, 16), new(2022, 10, 25))]),
        new("SVN45", 1.778, new(0.425, 2.226, 0.955, 1.157), [new("G21", new(2003, 3, 31), new(2025, 4, 4))]),
        new("SVN46", 0.818, new(0.413, 0.78, 0.787, 0.884), [new("G11", new(1999, 10, 7), new(2021, 4, 9))]),
        new("SVN47", 0.521, new(0.351, 0.612, 0.861, 0.835), [new("G22", new(2003, 12, 21), new(2022, 1, 18))]),
        new("SVN48", 0.78, new(0.414, 0.804, 0.535, 0.611), [new("G07", new(2008, 3, 15), null)]),
        new("SVN50", 0.574, new(0.411, 0.691, 0.977, 1.493), [new("G05", new(2009, 8, 17), null)]),
        new("SVN51", 2.518, new(0.385, 3.211, 0.973, 1.042), [new("G20", new(2000, 5, 11), new(2026, 1, 8))]),
        new("SVN52", 0.703, new(0.427, 0.765, 0.716, 0.893), [new("G31", new(2006, 9, 25), null)]),
        new("SVN53", 2.245, new(0.54, 2.426, 0.624, 1.074), [new("G17", new(2005, 9, 26), null)]),
        new("SVN55", 0.873, new(0.31, 0.998, 0.891, 0.763), [new("G15", new(2007, 10, 17), null)]),
        new("SVN56", 0.68, new(0.382, 0.815, 0.956, 1.12), [new("G16", new(2003, 1, 29), null)]),
        new("SVN57", 1.08, new(0.471, 1.333, 0.806, 0.79), [new("G29", new(2007, 12, 20), null)]),
        new("SVN58", 2.998, new(0.372, 3.998, 0.983, 1.136), [new("G12", new(2006, 11, 17), null)]),
        new("SVN59", 0.616, new(0.297, 0.544, 0.783, 0.667), [new("G19", new(2004, 3, 20), null)]),
        new("SVN61", 0.753, new(0.321, 0.837, 0.788, 0.684), [new("G02", new(2004, 11, 6), null)]),
        new("SVN62", 0.694, new(0.355, 0.835, 0.961, 1.046), [new("G25", new(2010, 5, 28), null)]),
        new("SVN63", 3.487, new(0.419, 4.425, 0.97, 1.073), [new("G01", new(2011, 7, 16), new(2024, 4, 11))]),
        new("SVN64", 1.495, new(0.39, 2.05, 0.985, 1.155), [new("G30", new(2014, 2, 21), null)]),
        new("SVN65", 3.57, new(0.353, 3.901, 0.574, 0.669), [new("G24", new(2012, 10, 4), null)]),
        new("SVN66", 3.084, new(0.363, 3.968, 0.97, 0.963), [new("G27", new(2013, 5, 15), null)]),
        new("SVN67", 0.54, new(0.292, 0.6, 0.84, 0.649), [new("G06", new(2014, 5, 17), null)]),
        new("SVN68", 0.977, new(0.302, 1.17, 0.928, 0.707), [new("G09", new(2014, 8, 2), null)]),
        new("SVN69", 3.302, new(0.468, 3.908, 0.894, 1.034), [new("G03", new(2014, 10, 29), null)]),
        new("SVN70", 2.303, new(0.308, 2.959, 0.965, 0.821), [new("G32", new(2016, 2, 5), null)]),
        new("SVN71", 0.934, new(0.341, 1.112, 0.92, 0.832), [new("G26", new(2015, 3, 25), null)]),
        new("SVN72", 1.548, new(1.005, 1.441, 0.548, 0.872), [new("G08", new(2015, 7, 15), null)]),
        new("SVN73", 3.68, new(0.521, 4.11, 0.842, 1.154), [new("G10", new(2015, 10, 31), null)]),
        new("SVN74", 1.287, new(0.31, 1.602, 0.973, 0.839), [new("G04", new(2019, 1, 9), new(2019, 7, 12)), new("G04", new(2019, 10, 21), null)]),
        new("GSAT0101", 5.967, new(0.292, 7.717, 0.985, 0.79), [new("E11", GalileoFrom, null)]),
        new("GSAT0102", 5.758, new(0.311, 7.662, 0.984, 0.909), [new("E12", GalileoFrom, null)]),
        new("GSAT0103", 6.098, new(0.289, 7.43, 0.98, 0.752), [new("E19", GalileoFrom, null)]),
        new("GSAT0203", 5.89, new(0.338, 8.278, 0.986, 0.967), [new("E26", GalileoFrom, null)]),
        new("GSAT0205", 2.333, new(0.229, 2.867, 0.984, 0.68), [new("E24", GalileoFrom, null)]),
        new("GSAT0206", 5.346, new(0.236, 6.859, 0.986, 0.717), [new("E30", GalileoFrom, null)]),
        new("GSAT0207", 5.724, new(0.256, 7.188, 0.983, 0.758), [new("E07", GalileoFrom, null)]),
        new("GSAT0208", 5.687, new(0.246, 7.144, 0.985, 0.74), [new("E08", GalileoFrom, null)]),
        new("GSAT0209", 5.423, new(0.232, 7.245, 0.986, 0.682), [new("E09", GalileoFrom, null)]),
        new("GSAT0210", 5.714, new(0.23, 8.783, 0.98, 0.57), [new("E01", GalileoFrom, null)]),
        new("GSAT0211", 6.197, new(0.234, 7.809, 0.984, 0.715), [new("E02", GalileoFrom, null)]),
        new("GSAT0212", 5.136, new(0.25, 6.351, 0.983, 0.725), [new("E03", GalileoFrom, null)]),
        new("GSAT0213", 5.97, new(0.251, 8.416, 0.984, 0.691), [new("E04", GalileoFrom, null)]),
        new("GSAT0214", 5.561, new(0.238, 6.926, 0.983, 0.693), [new("E05", GalileoFrom, null)]),
        new("GSAT0215", 5.619, new(0.238, 7.483, 0.985, 0.694), [new("E21", GalileoFrom, null)]),
        new("GSAT0216", 7.383, new(0.229, 9.264, 0.983, 0.698), [new("E25", GalileoFrom, null)]),
        new("GSAT0217", 5.518, new(0.228, 7.16, 0.986, 0.673), [new("E27", GalileoFrom, null)]),
        new("GSAT0218", 5.598, new(0.229, 7.031, 0.983, 0.676), [new("E31", GalileoFrom, null)]),
        new("GSAT0219", 6.155, new(0.28, 7.761, 0.986, 0.795), [new("E36", GalileoFrom, null)]),
        new("GSAT0220", 5.0, new(0.297, 6.404, 0.985, 0.877), [new("E13", GalileoFrom, null)]),
        new("GSAT0221", 5.266, new(0.269, 6.579, 0.986, 0.799), [new("E15", GalileoFrom, null)]),
        new("GSAT0222", 5.332, new(0.259, 6.663, 0.98, 0.723), [new("E33", GalileoFrom, null)]),
        new("GSAT0223", 5.521, new(0.288, 7.3, 0.988, 0.895), [new("E34", GalileoFrom, null)]),
        new("GSAT0224", 5.644, new(0.275, 7.458, 0.987, 0.86), [new("E10", GalileoFrom, null)]),
    ];

    /// <summary>Names pass to other vehicles, so no bound outlives its table of names by more than a year.</summary>
    public static DateOnly ExpiryOf(DateOnly asOf) => asOf.AddYears(1);
}
