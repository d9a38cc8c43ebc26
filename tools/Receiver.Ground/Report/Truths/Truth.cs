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

    /// <summary>No receiver is this far off throughout, short of a spoofer.</summary>
    private const double DoubtfulMeters = 1000;

    /// <summary>Null for a point.</summary>
    private readonly double[]? _seconds;
    private readonly Vector3D[] _positions;

    private Truth(double[]? seconds, params Vector3D[] positions) => (_seconds, _positions) = (seconds, positions);

    /// <summary>Null for a track.</summary>
    public Vector3D? Point => _seconds is null ? _positions[0] : null;

    public static bool IsNearEarth(Vector3D position) => position.Length is > MinRadiusMeters and < MaxRadiusMeters;

    /// <param name="text">X,Y,Z in metres; latitude, longitude and height; or the path of a track.</param>
    public static Truth Parse(string text, Action<string>? warn = null)
    {
        string[] parts = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
        if (File.Exists(text) || parts.Length < 2 || !parts.All(part => CsvTable.ParseNumber(part) is not null))
        {
            return ReadTrack(text, warn);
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

    /// <summary>Call after <see cref="Judge"/>.</summary>
    /// <returns>Null unless the truth is kilometres from every position.</returns>
    public static string? Doubt(IEnumerable<RunLog> runs)
    {
        double nearest = runs.SelectMany(run => run.Epochs).Select(epoch => epoch.ErrorMeters.Length).Where(double.IsFinite).DefaultIfEmpty().Min();
        return nearest < DoubtfulMeters ? null
            : $"the truth is {nearest / 1000:F1} km from the nearest position, so it is probably not this run's, and the errors mean nothing. "
                + "Check that latitude comes before longitude, their signs, and that the height is in metres";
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
                log.Epochs[i] = epoch with { ErrorMeters = LocalFrame.At(truth).ToEnu(epoch.Position - truth) };
                judged++;
            }
        }

        return judged;
    }

    private static Truth ReadTrack(string path, Action<string>? warn)
    {
        var input = InputFile.Open(path);
        ReadOnlySpan<byte> head = input.Peek(PeekableStream.MaxPeekBytes);
        bool isSolution = TextFile.GuessEncoding(head).GetString(head).TrimStart('\uFEFF', ' ', '\r', '\n').StartsWith('%');
        using var file = new TextFile(input) { Warn = warn };
        TruthRows source = isSolution ? new RtklibSolution(file) : new TruthTable(file);
        var rows = new SortedDictionary<double, Vector3D>();
        foreach ((double seconds, Vector3D position) in source.All())
        {
            rows[seconds] = !double.IsNaN(seconds) || rows.Count == 0 ? position : throw file.Error("several positions need their times: week and tow_s, utc, or gpst");
        }

        return rows.Count == 0 ? throw new InputException($"{file.Name} has no rows of positions")
            : new Truth(rows.ContainsKey(double.NaN) ? null : [.. rows.Keys], [.. rows.Values]);
    }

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
