using System.Text;
using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Hil.Fuzzing;

/// <summary>Small RINEX files of one simulated sky, as starting points for mutation.</summary>
internal sealed class RinexSeeds
{
    private const int EpochCount = 4;

    private readonly SimulatedReceiver _receiver = new(new SimulationSettings { Constellations = "GR", MaskDegrees = 15 });
    private readonly Dictionary<SatelliteId, long[]> _previous = [];
    private readonly StringBuilder _plain = new();
    private readonly StringBuilder _compact =
        new(Line("3.0                 COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE") + Line("", "CRINEX PROG / DATE"));

    private readonly StringBuilder _oldPlain = new();
    private readonly StringBuilder _oldCompact =
        new(Line("1.0                 COMPACT RINEX FORMAT", "CRINEX VERS   / TYPE") + Line("", "CRINEX PROG / DATE"));

    public RinexSeeds()
    {
        string header = Line("     3.05           OBSERVATION DATA    M", "RINEX VERSION / TYPE")
            + Line("G    6 C1C L1C S1C C2L L2L S2L", "SYS / # / OBS TYPES")
            + Line("R    6 C1C L1C S1C C2C L2C S2C", "SYS / # / OBS TYPES")
            + Line("G    1   1 C1C", "SYS / SCALE FACTOR")
            + Line("  1 R03 -4", "GLONASS SLOT / FRQ #")
            + Line("  2025     6     2    12     0    0.0000000     GPS", "TIME OF FIRST OBS")
            + Line("    18", "LEAP SECONDS")
            + Line("", "END OF HEADER");
        string oldHeader = Line("     2.11           OBSERVATION DATA    M (MIXED)", "RINEX VERSION / TYPE")
            + Line("     6    C1    L1    S1    P2    L2    S2", "# / TYPES OF OBSERV")
            + Line("", "END OF HEADER");
        _oldPlain.Append(oldHeader);
        _oldCompact.Append(oldHeader);
        _plain.Append(header);
        _compact.Append(header);
        for (int second = 0; second < EpochCount; second++)
        {
            _receiver.NextEpoch();
            AddEpoch(_receiver.Epoch, second);
        }
    }

    public string Observations => _plain.ToString();

    /// <summary>The same observations as first differences.</summary>
    public string CompactObservations => _compact.ToString();

    /// <summary>The same values as RINEX 2.</summary>
    public string OldObservations => _oldPlain.ToString();

    public string OldCompactObservations => _oldCompact.ToString();

    /// <summary>The RINEX 2 navigation files of GPS and of GLONASS, joined.</summary>
    public string OldNavigation => string.Concat(new[] { (Constellation.Gps, 'N'), (Constellation.Glonass, 'G') }.Select(kind =>
        Line($"     2.11           {kind.Item2}", "RINEX VERSION / TYPE") + Line("", "END OF HEADER") + string.Concat(
            _receiver.Satellites.Where(satellite => _previous.ContainsKey(satellite.Id) && satellite.Id.Constellation == kind.Item1)
                .Select(satellite => RecordOf(satellite, isVersionTwo: true)))));

    public string Navigation(bool isVersionFour) =>
        Line($"     {(isVersionFour ? "4.00" : "3.05")}           N: GNSS NAV DATA    M", "RINEX VERSION / TYPE")
            + Line("", "END OF HEADER")
        + string.Concat(_receiver.Satellites.Where(satellite => _previous.ContainsKey(satellite.Id)).Select(satellite =>
            (isVersionFour ? $"> EPH {satellite.Id} {(satellite.Id.Constellation == Constellation.Gps ? "LNAV" : "FDMA")}\n" : "")
                + RecordOf(satellite)));

    private static string Line(string text, string label) => $"{text,-60}{label}\n";

    private static string RecordOf(SimulatedSatellite satellite, bool isVersionTwo = false)
    {
        KeplerEphemeris k = satellite.Current.Kepler;
        GlonassEphemeris g = satellite.Current.Glonass;
        (Vector3D p, Vector3D v) = (g.PositionMeters / 1000, g.VelocityMetersPerSecond / 1000);
        (GpsTime epoch, double[] values) = satellite.Id.Constellation == Constellation.Glonass
            ? (g.Tb - LeapSeconds.Latest, new[] { -g.TauSeconds, g.Gamma, 0, p.X, v.X, 0, 0, p.Y, v.Y, 0, g.Channel, p.Z, v.Z, 0, 0 })
            : (k.Toc, [
                k.ClockBiasSeconds, k.ClockDrift, 0, k.IssueOfData, k.CrsMeters, 0, k.MeanAnomaly, k.Cuc, k.Eccentricity, k.Cus,
                k.RootSemiMajorAxis,
                k.BroadcastToeSeconds, k.Cic, k.NodeLongitude, k.Cis, k.Inclination, k.CrcMeters, k.ArgumentOfPerigee, k.NodeRate,
                0, 0, k.Toe.Week, 0, 2, 0, k.GroupDelay1Seconds, k.IssueOfClock, k.BroadcastToeSeconds - 7200, 4]);
        (string first, string lineBreak) = isVersionTwo
            ? ($"{satellite.Id.Number,2} {epoch.ToDateTime():yy MM dd HH mm ss}.0", "\n   ")
            : ($"{satellite.Id} {epoch.ToDateTime():yyyy MM dd HH mm ss}", "\n    ");
        return first + string.Concat(values.Select((value, index) => $"{(index % 4 == 3 ? lineBreak : "")}{value,19:0.000000000000E+00}")) + "\n";
    }

    private void AddEpoch(ObservationEpoch epoch, int second)
    {
        SatelliteId[] satellites = epoch.Satellites.ToArray();
        string heading = $"> 2025 06 02 12 00{second,11:F7}  0{satellites.Length,3}";
        _plain.Append(heading).Append('\n');
        _compact.Append(second == 0 ? $"{heading}      {string.Concat(satellites)}" : $"{second,21}").Append("\n\n");
        string oldHeading = $"25  6  2 12  0{second,11:F7}  0{satellites.Length,3}";
        _oldPlain.Append(' ').Append(oldHeading).AppendJoin($"\n{"",32}", satellites.Chunk(12).Select(some => string.Concat(some))).Append('\n');
        _oldCompact.Append(second == 0 ? $"&{oldHeading}{string.Concat(satellites)}" : $"{second,18}").Append("\n\n");
        foreach (SatelliteId satellite in satellites)
        {
            long[] values = [.. epoch.Observations.ToArray().Where(cell => cell.Satellite == satellite)
                .SelectMany(cell => new[] { cell.PseudorangeMeters, cell.CarrierCycles, cell.CarrierToNoiseDbHz })
                .Select(value => (long)Math.Round(value * 1000))];
            _plain.Append(satellite.Name).AppendJoin("  ", values.Select(value => $"{value / 1000m,14:F3}")).Append('\n');
            _oldPlain.AppendJoin('\n', values.Chunk(5).Select(line => string.Join("  ", line.Select(value => $"{value / 1000m,14:F3}")))).Append('\n');
            string differences = string.Join(' ', values.Select((value, index) => second == 0 ? $"1&{value}" : $"{value - _previous[satellite][index]}"));
            _compact.Append(differences).Append('\n');
            _oldCompact.Append(differences).Append('\n');
            _previous[satellite] = values;
        }
    }
}
