using Receiver.CommandLine;
using Receiver.Files;
using Receiver.Gnss;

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
    private const double MaxNumber = 1e10;

    /// <summary>Null for a point.</summary>
    private readonly double[]? _seconds;
    private readonly Vector3D[] _positions;

    private Truth(double[]? seconds, params Vector3D[] positions) => (_seconds, _positions) = (seconds, positions);

    /// <param name="text">X,Y,Z in metres; latitude, longitude and height; or the path of a CSV track.</param>
    public static Truth Parse(string text)
    {
        string[] parts = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (File.Exists(text) || parts.Length < 2 || !parts.All(part => CsvTable.ParseNumber(part) is not null))
        {
            using TextFile file = TextFile.Open(text);
            return ReadTrack(file);
        }

        return Array.ConvertAll(parts, part => CsvTable.ParseNumber(part)!.Value) switch
        {
            [var x, var y, var z] when IsNearEarth(new Vector3D(x, y, z)) => new Truth(null, new Vector3D(x, y, z)),
            [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, > -MaxHeightMeters and < MaxHeightMeters and var height] =>
                new Truth(null, Geodetic.FromDegrees(latitude, longitude, height).ToEcef()),
            _ => throw new UsageException(
                $"--truth {InputException.Quote(text)} must be X,Y,Z in metres, or latitude,longitude,height in degrees and metres, near the Earth"),
        };
    }

    /// <summary>Reads CSV with the columns week (or gps_week), tow_s, x_m, y_m and z_m, in any order. Lines above the header are skipped.</summary>
    public static Truth ReadTrack(TextFile file)
    {
        var table = CsvTable.Open(file, name => name == "gps_week" ? "week" : name, "week", "tow_s", "x_m", "y_m", "z_m");
        var rows = new SortedDictionary<double, Vector3D>();
        double Number(string column) => table.Number(column, -MaxNumber, MaxNumber);
        while (table.NextRow())
        {
            if (table["x_m"].Length + table["y_m"].Length + table["z_m"].Length > 0)
            {
                var position = new Vector3D(Number("x_m"), Number("y_m"), Number("z_m"));
                rows[(Number("week") * GpsTime.SecondsPerWeek) + Number("tow_s")] =
                    IsNearEarth(position) ? position : throw table.Error("the position is not near the Earth; it must be in metres");
            }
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
