using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Text;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Ground.Products;

/// <summary>The vehicle behind a satellite name for a time, and its phase centre in the body frame.</summary>
/// <param name="OffsetMeters">For the ionosphere-free pair that precise clocks refer to; null if the file lacks one of its frequencies.</param>
internal sealed record SatelliteAntenna(SatelliteId Satellite, string Vehicle, GpsTime From, GpsTime? Until, Vector3D? OffsetMeters);

/// <summary>The GPS and Galileo satellite entries of an ANTEX file.</summary>
internal sealed class AntexFile
{
    /// <summary>The IGS file with all receiver antennas has about 50 MB.</summary>
    private const long MaxBytes = 256 << 20;

    private const double MaxOffsetMeters = 10;

    private readonly ILookup<SatelliteId, SatelliteAntenna> _antennas;

    /// <summary>The model and the GPS week of its issue, such as "IGS20_2417".</summary>
    private readonly string? _sinexCode;

    private AntexFile(IEnumerable<SatelliteAntenna> antennas, string? sinexCode) =>
        (_antennas, _sinexCode) = (antennas.ToLookup(antenna => antenna.Satellite), sinexCode);

    /// <summary>Such as "IGS20"; null if the file does not say.</summary>
    public string? Model => _sinexCode?[..5];

    public IEnumerable<SatelliteAntenna> Antennas => _antennas.SelectMany(group => group);

    /// <summary>The start of the week that the file names, or else the last change of a satellite in it.</summary>
    public GpsTime Issued => int.TryParse(_sinexCode?[6..], out int week) && week > 0
        ? new GpsTime(week, 0)
        : Antennas.Max(antenna => antenna.From);

    /// <exception cref="InputException">The file is malformed or cut short.</exception>
    public static AntexFile Read(string path)
    {
        using var file = TextFile.Open(path, MaxBytes);
        if (!TryReadFilledLine(file, out ReadOnlySpan<char> line) || !HasLabel(line, "ANTEX VERSION"))
        {
            throw new InputException($"{path} is not an ANTEX file");
        }

        List<SatelliteAntenna> antennas = [];
        string? sinexCode = null;
        while (TryReadFilledLine(file, out line))
        {
            if (HasLabel(line, "TYPE / SERIAL NO"))
            {
                bool isSatellite = SatelliteId.TryParse(line[20..40], out SatelliteId satellite) && line[23..40].IsWhiteSpace();
                var antenna = new SatelliteAntenna(
                    satellite, string.Concat(line[40..50].ToString().Where(char.IsAsciiLetterOrDigit)), default, null, null);
                antenna = ReadEntry(file, antenna, ref sinexCode, isSatellite);
                antennas.AddRange(isSatellite ? [antenna] : []);
            }
        }

        return antennas.Count > 0
            ? new AntexFile(antennas, sinexCode)
            : throw new InputException($"{path} holds no satellite antenna; it is cut short, or has only receiver antennas");
    }

    public SatelliteAntenna? Find(SatelliteId satellite, GpsTime time) =>
        _antennas[satellite].LastOrDefault(antenna => antenna.From <= time && !(time > antenna.Until));

    private static SatelliteAntenna ReadEntry(TextFile file, SatelliteAntenna antenna, ref string? sinexCode, bool isSatellite)
    {
        Dictionary<string, Vector3D> offsets = [];
        string frequency = "";
        ReadOnlySpan<char> line;
        while (TryReadFilledLine(file, out line) && !HasLabel(line, "END OF ANTENNA"))
        {
            if (!isSatellite)
            {
                continue;
            }

            frequency = HasLabel(line, "START OF FREQUENCY") ? line[..6].Trim().ToString().ToUpperInvariant() : frequency;
            sinexCode = HasLabel(line, "SINEX CODE") ? line[..10].ToString() : sinexCode;
            antenna = HasLabel(line, "VALID FROM") ? antenna with { From = ValidityOf(file, line) }
                : HasLabel(line, "VALID UNTIL") ? antenna with { Until = ValidityOf(file, line) }
                : antenna;
            if (HasLabel(line, "NORTH / EAST / UP"))
            {
                // Blocks of RMS values repeat the label, and come after the offsets.
                Vector3D offset =
                    new Vector3D(Number(file, line[..10], "x"), Number(file, line[10..20], "y"), Number(file, line[20..30], "z")) / 1000;
                offsets.TryAdd(
                    frequency, offset.Length < MaxOffsetMeters ? offset : throw file.Error($"the offset is over {MaxOffsetMeters} m"));
            }
        }

        (string first, string second, Band band) = antenna.Satellite.Constellation == Constellation.Galileo
            ? ("E01", "E05", Band.E5a)
            : ("G01", "G02", Band.L2);
        double ratio = Math.Pow(Band.L1.FrequencyHz() / band.FrequencyHz(), 2);
        return line.IsEmpty
            ? throw file.Error("the file ends inside an antenna, so it is cut short")
            : antenna with
            {
                OffsetMeters = offsets.TryGetValue(first, out Vector3D high) && offsets.TryGetValue(second, out Vector3D low)
                ? ((high * ratio) - low) / (ratio - 1)
                : null
            };
    }

    /// <summary>The first GPS vehicles flew before GPS time began.</summary>
    private static GpsTime ValidityOf(TextFile file, ReadOnlySpan<char> line) =>
        Integer(file, line[..6], "the year") < 1980 ? default : Calendar(file, line[..LabelColumn]);
}
