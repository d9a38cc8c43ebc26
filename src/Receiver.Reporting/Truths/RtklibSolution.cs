using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Reporting.Truths;

/// <summary>RTKLIB's solution file (.pos). Its header says which time scale and which coordinates the rows have.</summary>
internal sealed class RtklibSolution(TextFile file) : TruthRows(file)
{
    private const double JapanOffsetSeconds = 9 * 3600;
    private const int Fixed = 1, PrecisePoint = 6;

    private (string Scale, string Coordinates)? _columns;
    private long _rows, _roughRows;

    protected override (double Seconds, Vector3D Position)? ReadRow()
    {
        while (File.ReadLine()?.Trim() is { } line)
        {
            File.WithoutZeros(line);
            string[] words = line.ToUpperInvariant().Split([' ', '\t', ',', ';', '%'], StringSplitOptions.RemoveEmptyEntries);
            if (line.StartsWith('%'))
            {
                ReadHeader(line, words);
            }
            else if (words.Length > 0)
            {
                return ReadSolution(words);
            }
        }

        return null;
    }

    protected override void Conclude()
    {
        if (_roughRows > 0)
        {
            File.Warn?.Invoke($"{File.Name}: {_roughRows} of {_rows} positions are neither RTK-fixed nor PPP, so the truth may itself be metres off");
        }
    }

    private void ReadHeader(string line, string[] words)
    {
        if (line.Contains("height=", StringComparison.OrdinalIgnoreCase) && !line.Contains("=WGS84/ellipsoidal", StringComparison.OrdinalIgnoreCase))
        {
            throw File.Error("the truth must be in WGS84 with ellipsoidal heights; write the solution again with those");
        }

        if (words is [("GPST" or "UTC" or "JST") and var scale, var coordinates, ..])
        {
            _columns = coordinates is "LATITUDE(DEG)" or "LATITUDE(D'\")" or "X-ECEF(M)"
                ? (scale, coordinates)
                : throw File.Error("the solution must have latitude, longitude and height, or x, y and z; a baseline is no position");
        }
    }

    private (double Seconds, Vector3D Position) ReadSolution(string[] words)
    {
        (string scale, string coordinates) = _columns ?? throw File.Error("no line above names the columns, so the time scale is unknown; write the solution with its header");
        int count = coordinates == "LATITUDE(D'\")" ? 7 : 3;

        // The quality follows the position, which shows that its last number was not cut.
        double[] numbers = words.Length > 2 + count
            ? Array.ConvertAll(words[2..(3 + count)], Number)
            : throw File.Damage("the row is cut short");
        Vector3D position = coordinates == "X-ECEF(M)" ? new Vector3D(numbers[0], numbers[1], numbers[2])
            : count == 3 ? Place(numbers[0], numbers[1], numbers[2])
            : Place(Degrees(numbers[..3]), Degrees(numbers[3..6]), numbers[6]);
        GpsTime tag = ReadTag(words[0], words[1]);
        _rows++;
        _roughRows += numbers[count] is Fixed or PrecisePoint ? 0 : 1;
        return (SecondsOf(scale == "GPST" ? tag : GpsTime.FromUtc((tag - (scale == "JST" ? JapanOffsetSeconds : 0)).ToDateTime())), position);
    }

    private static double Degrees(double[] parts) => Math.CopySign(Math.Abs(parts[0]) + (parts[1] / 60) + (parts[2] / 3600), parts[0]);

    private Vector3D Place(double latitude, double longitude, double heightMeters) => Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 360
        ? Geodetic.FromDegrees(latitude, longitude, heightMeters).ToEcef()
        : throw File.Damage("the latitude or the longitude is impossible");

    private GpsTime ReadTag(string first, string second) =>
        CsvTable.ParseNumber(first) is >= 0 and < 10_000 and double week && Number(second) is >= 0 and <= GpsTime.SecondsPerWeek and var seconds
            ? new GpsTime((int)week, seconds)
            : SheetTimes.TryParse($"{first} {second}") ?? throw File.Damage($"{InputException.Quote($"{first} {second}")} is no time");

    private double Number(string word) => CsvTable.ParseNumber(word) ?? throw File.Damage($"{InputException.Quote(word)} is no number");
}
