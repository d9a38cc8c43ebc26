using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Reporting.Truths;

/// <summary>Where the antenna really was: one point, or a track.</summary>
internal sealed class Truth
{
    private const double MinRadiusMeters = 6.3e6;
    private const double MaxRadiusMeters = 6.5e6;
    private const double MaxHeightMeters = 100e3;

    private readonly TrueTrack? _track;

    private Truth(TrueTrack track) => _track = track;

    private Truth(Vector3D point) => Point = point;

    /// <summary>Null for a track.</summary>
    public Vector3D? Point { get; }

    public static bool IsNearEarth(Vector3D position) => position.Length is > MinRadiusMeters and < MaxRadiusMeters;

    /// <param name="text">X,Y,Z in metres; latitude, longitude and height; or the path of a track.</param>
    /// <exception cref="FormatException">The numbers are no place. The message wants the truth's name before it.</exception>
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
            _ => throw new FormatException(
                $"{InputException.Quote(text)} must be X,Y,Z in metres, or latitude,longitude,height in degrees and metres, "
                + "near the Earth"),
        };
    }

    /// <param name="seconds">Since the start of GPS time.</param>
    /// <returns>Null outside a track, and in its gaps.</returns>
    public Vector3D? At(double seconds) => Point ?? _track!.At(seconds);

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
