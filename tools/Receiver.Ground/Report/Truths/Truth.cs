using Receiver.Files;
using Receiver.Gnss;
using Receiver.Running.Programs;

namespace Receiver.Ground.Report;

/// <summary>Where the antenna really was: one point, or a track.</summary>
internal sealed class Truth
{
    private const double MinRadiusMeters = 6.3e6;
    private const double MaxRadiusMeters = 6.5e6;
    private const double MaxHeightMeters = 100e3;

    /// <summary>No receiver is this far off throughout, short of a spoofer.</summary>
    private const double DoubtfulMeters = 1000;

    private readonly TrueTrack? _track;

    private Truth(TrueTrack track) => _track = track;

    private Truth(Vector3D point) => Point = point;

    /// <summary>Null for a track.</summary>
    public Vector3D? Point { get; }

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
            [var x, var y, var z] when IsNearEarth(new Vector3D(x, y, z)) => new Truth(new Vector3D(x, y, z)),
            [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, > -MaxHeightMeters and < MaxHeightMeters and var height] =>
                new Truth(Geodetic.FromDegrees(latitude, longitude, height).ToEcef()),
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
            if (log.Epochs[i] is { Position.IsFinite: true } epoch && (Point ?? _track!.At(epoch.Seconds)) is { } truth)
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
        using IEnumerator<(double Seconds, Vector3D Position)> rows = source.All().GetEnumerator();
        (double seconds, Vector3D first) = rows.MoveNext() ? rows.Current : throw new InputException($"{file.Name} has no rows of positions");
        return !double.IsNaN(seconds) ? new Truth(new TrueTrack(FromCurrent()))
            : !rows.MoveNext() ? new Truth(first)
            : throw file.Error("several positions need their times: week and tow_s, utc, or gpst");

        IEnumerable<(double, Vector3D)> FromCurrent()
        {
            do
            {
                yield return rows.Current;
            }
            while (rows.MoveNext());
        }
    }
}
