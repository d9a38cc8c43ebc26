using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Ground.Products;

/// <summary>A precise orbit product in SP3-c or SP3-d: centres of mass and clocks at regular epochs.</summary>
internal sealed class Sp3File
{
    /// <summary>A day every 30 s, or ten days every 5 minutes.</summary>
    private const int MaxEpochs = 3000;

    private const long MaxBytes = 256 << 20;

    /// <summary>Ten points interpolate a 15-minute product to millimetres.</summary>
    private const int InterpolationPoints = 10;

    private const double AbsentClockMicroseconds = 999_999;
    private const double MinRadiusMeters = 2e7;
    private const double MaxRadiusMeters = 5e7;

    private readonly List<GpsTime> _epochs = [];
    private readonly Dictionary<(SatelliteId, int Epoch), (Vector3D? Position, double? ClockSeconds)> _states = [];

    private Sp3File(string name) => Name = name;

    public string Name { get; }

    public IReadOnlyList<GpsTime> Epochs => _epochs;

    public IEnumerable<SatelliteId> Satellites => _states.Keys.Select(key => key.Item1).Distinct().OrderBy(satellite => satellite.Index);

    /// <summary>The antenna model that the header names, such as "IGS14"; null if it names none.</summary>
    public string? AntennaModel { get; private set; }

    /// <summary>Reads only the first line.</summary>
    public static GpsTime StartOf(string path)
    {
        using var file = TextFile.Open(path, MaxBytes);
        return ReadFirstLine(file).Start;
    }

    /// <exception cref="InputException">The file is malformed or cut short.</exception>
    public static Sp3File Read(string path)
    {
        using var file = TextFile.Open(path, MaxBytes);
        var product = new Sp3File(path);
        int announced = ReadFirstLine(file).EpochCount;
        ReadOnlySpan<char> line;
        while (TryReadFilledLine(file, out line) && !line.StartsWith("EOF", StringComparison.OrdinalIgnoreCase))
        {
            product.ReadLine(file, line);
        }

        return line.IsEmpty || product._epochs.Count < Math.Max(announced, 1)
            ? throw new InputException(
                $"{path} is cut short: it holds {product._epochs.Count} of {announced} epochs{(line.IsEmpty ? " and no EOF line" : "")}")
            : product;
    }

    public double? ClockSeconds(SatelliteId satellite, int epoch) => _states.GetValueOrDefault((satellite, epoch)).ClockSeconds;

    /// <summary>Null outside the product, and where it has a gap or flags a manoeuvre.</summary>
    public Vector3D? PositionAt(SatelliteId satellite, GpsTime time)
    {
        int found = _epochs.BinarySearch(time);
        if (found >= 0)
        {
            return _states.GetValueOrDefault((satellite, found)).Position;
        }

        if (~found == 0 || ~found == _epochs.Count || _epochs.Count < InterpolationPoints)
        {
            return null;
        }

        int first = Math.Clamp(~found - (InterpolationPoints / 2), 0, _epochs.Count - InterpolationPoints);
        Vector3D? sum = default(Vector3D);
        for (int node = first; node < first + InterpolationPoints; node++)
        {
            double lagrange = 1;
            for (int other = first; other < first + InterpolationPoints; other++)
            {
                lagrange *= other == node ? 1 : (time - _epochs[other]) / (_epochs[node] - _epochs[other]);
            }

            sum += _states.GetValueOrDefault((satellite, node)).Position * lagrange;
        }

        return sum;
    }

    private static (GpsTime Start, int EpochCount) ReadFirstLine(TextFile file) =>
        TryReadFilledLine(file, out ReadOnlySpan<char> line) && line is ['#', 'c' or 'd' or 'C' or 'D', ..] && line.Length >= 39
            ? (Calendar(file, line[3..31]), Integer(file, line[31..39], "the number of epochs"))
            : throw new InputException($"{file.Name} is not an SP3-c or SP3-d orbit file");

    private void ReadLine(TextFile file, ReadOnlySpan<char> line)
    {
        if (line[0] == '*')
        {
            GpsTime time = Calendar(file, line[1..]);
            _epochs.Add(_epochs.Count == 0 || time > _epochs[^1] ? time : throw file.Error("the epoch is not later than the one before"));
            if (_epochs.Count > MaxEpochs)
            {
                throw file.Error($"more than {MaxEpochs} epochs; split the product by days");
            }
        }
        else if (line[0] is 'P' or 'p' && _epochs.Count > 0 && TrySatellite(file, line[1..], out SatelliteId satellite))
        {
            ReadState(file, line, satellite);
        }
        else if (line.StartsWith("%c", StringComparison.OrdinalIgnoreCase)
            && Columns(line, 9, 3).ToString().ToUpperInvariant() is not ("GPS" or "CCC") and var system)
        {
            throw file.Error($"the product is in the time system {InputException.Quote(system)}, and only GPS is read");
        }
        else if (line.StartsWith("/* PCV:"))
        {
            AntennaModel = Columns(line, 7, 5).Trim().ToString();
        }
    }

    private void ReadState(TextFile file, ReadOnlySpan<char> line, SatelliteId satellite)
    {
        const int Width = 14;
        const int Point = 7;
        Span<double> values = stackalloc double[4];
        for (int index = 0; index < values.Length; index++)
        {
            ReadOnlySpan<char> text = Columns(line, 4 + (index * Width), Width);
            values[index] = text.Length == Width && text[Point] == '.'
                ? Number(file, text, "each field")
                : throw file.Error($"{InputException.Quote(text.Trim())} does not fill its 14 columns; the line is shifted or cut short");
        }

        Vector3D position = new Vector3D(values[0], values[1], values[2]) * 1000;
        bool isUsable = position.Length is > MinRadiusMeters and < MaxRadiusMeters && Columns(line, 78, 1) is not "M";
        _states[(satellite, _epochs.Count - 1)] =
            (isUsable ? position : null, Math.Abs(values[3]) < AbsentClockMicroseconds ? values[3] * 1e-6 : null);
    }
}
