using System.Globalization;
using Receiver.CommandLine;
using Receiver.Gnss;
using Receiver.Protocols.Text;

namespace Receiver.Ground.Report;

/// <summary>Where the antenna really was: one point, or a track.</summary>
internal sealed class Truth
{
    /// <summary>A receiver's time tags are off by some milliseconds.</summary>
    private const double SameInstantSeconds = 0.02;

    /// <summary>A track is not interpolated across a longer gap.</summary>
    private const double MaxGapSeconds = 1.5;

    private const double MinRadiusMeters = 6.3e6;
    private const double MaxRadiusMeters = 6.5e6;
    private const double MaxHeightMeters = 100e3;

    private static readonly string[] Columns = ["week", "tow_s", "x_m", "y_m", "z_m"];

    /// <summary>Null for a point.</summary>
    private readonly double[]? _seconds;
    private readonly Vector3D[] _positions;

    private Truth(double[]? seconds, params Vector3D[] positions) => (_seconds, _positions) = (seconds, positions);

    /// <param name="text">X,Y,Z in metres; latitude, longitude and height; or the path of a CSV track.</param>
    public static Truth Parse(string text)
    {
        string[] parts = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (File.Exists(text) || parts.Length < 2 || !parts.All(part => NumberOf(part) is not null))
        {
            using TextFile file = TextFile.Open(text);
            return ReadTrack(file);
        }

        return Array.ConvertAll(parts, part => NumberOf(part)!.Value) switch
        {
            [var x, var y, var z] when IsNearEarth(new Vector3D(x, y, z)) => new Truth(null, new Vector3D(x, y, z)),
            [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, > -MaxHeightMeters and < MaxHeightMeters and var height] =>
                new Truth(null, Geodetic.FromDegrees(latitude, longitude, height).ToEcef()),
            _ => throw new UsageException($"--truth {InputException.Quote(text)} must be X,Y,Z in metres, or latitude,longitude,height in degrees and metres, near the Earth"),
        };
    }

    /// <summary>Reads CSV with the columns week (or gps_week), tow_s, x_m, y_m and z_m, in any order. Lines above the header are skipped.</summary>
    public static Truth ReadTrack(TextFile file)
    {
        (char separator, int[] places) = FindHeader(file);
        var rows = new SortedDictionary<double, Vector3D>();
        while (file.ReadLine() is { } line)
        {
            string[] cells = Cells(line, separator);
            if (line.StartsWith('#') || places[2..].All(place => cells.ElementAtOrDefault(place) is null or ""))
            {
                continue;
            }

            // Where commas do not part the cells, they are decimal commas.
            double[] row = [.. places.Select((place, i) => NumberOf(cells.ElementAtOrDefault(place)?.Replace(separator == ',' ? '.' : ',', '.'))
                ?? throw file.Error($"{Columns[i]} must be a number, not {InputException.Quote(cells.ElementAtOrDefault(place))}"))];
            var position = new Vector3D(row[2], row[3], row[4]);
            rows[(row[0] * GpsTime.SecondsPerWeek) + row[1]] = IsNearEarth(position) ? position : throw file.Error("the position is not near the Earth; it must be in metres");
        }

        return rows.Count > 0 ? new Truth([.. rows.Keys], [.. rows.Values]) : throw new InputException($"{file.Name} has no rows of positions");
    }

    /// <summary>Sets the errors of every epoch that has a position and a truth.</summary>
    /// <returns>How many have.</returns>
    public int Judge(RunLog log)
    {
        int judged = 0;
        for (int i = 0; i < log.Epochs.Count; i++)
        {
            if (log.Epochs[i] is { Position.IsFinite: true } epoch && At(epoch.Seconds) is { } truth)
            {
                Vector3D error = LocalFrame.At(truth).ToEnu(epoch.Position - truth);
                log.Epochs[i] = epoch with { HorizontalErrorMeters = double.Hypot(error.X, error.Y), VerticalErrorMeters = Math.Abs(error.Z) };
                judged++;
            }
        }

        return judged;
    }

    private static (char Separator, int[] Places) FindHeader(TextFile file)
    {
        while (file.ReadLine() is { } line)
        {
            foreach (char separator in ",;\t")
            {
                string[] names = Array.ConvertAll(Cells(line, separator), name => name.ToLowerInvariant().Replace("gps_", "", StringComparison.Ordinal));
                if (Array.ConvertAll(Columns, column => Array.IndexOf(names, column)) is var places && !places.Contains(-1))
                {
                    return (separator, places);
                }
            }
        }

        throw new InputException($"{file.Name} has no header with the columns {string.Join(", ", Columns)}");
    }

    private static string[] Cells(string line, char separator)
    {
        // The odd pieces lie between quotes, where a separator is text.
        IEnumerable<string> pieces = line.Split('"').Select((piece, i) => i % 2 == 1 ? piece.Replace(separator, '_') : piece);
        return string.Concat(pieces).Split(separator, StringSplitOptions.TrimEntries);
    }

    private static double? NumberOf(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number : null;

    private static bool IsNearEarth(Vector3D position) => position.Length is > MinRadiusMeters and < MaxRadiusMeters;

    private Vector3D? At(double seconds)
    {
        if (_seconds is null)
        {
            return _positions[0];
        }

        int found = Array.BinarySearch(_seconds, seconds);
        int after = Math.Min(found >= 0 ? found : ~found, _seconds.Length - 1);
        int before = Math.Max(0, after - 1);
        double span = _seconds[after] - _seconds[before];
        return span is > 0 and <= MaxGapSeconds && seconds >= _seconds[before] && seconds <= _seconds[after]
                ? _positions[before] + ((_positions[after] - _positions[before]) * ((seconds - _seconds[before]) / span))
            : Math.Abs(_seconds[after] - seconds) <= SameInstantSeconds ? _positions[after]
            : Math.Abs(_seconds[before] - seconds) <= SameInstantSeconds ? _positions[before]
            : null;
    }
}
