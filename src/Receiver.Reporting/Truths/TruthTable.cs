using System.Text.RegularExpressions;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Reporting.Truths;

/// <summary>A true track as CSV: Earth-fixed or geodetic, with a GPS week and time of week, or with a date.</summary>
internal sealed partial class TruthTable : TruthRows
{
    private const double MaxNumber = 1e10;

    /// <summary>From 2001 to 2096.</summary>
    private const double FirstUnixSeconds = 1e9, LastUnixSeconds = 4e9;

    private static readonly string[][] PositionForms = [["x_m", "y_m", "z_m"], ["lat_deg", "lon_deg", "height_m"]];
    private static readonly string[][] TimeForms = [["week", "tow_s"], ["gpst"], ["utc"], ["time"], []];

    private readonly CsvTable _table;
    private string[] _position = [], _time = [];

    /// <summary>The length of the shortest cell so far in the last column.</summary>
    private int? _shortestEnd;

    public TruthTable(TextFile file)
        : base(file) => _table = CsvTable.Find(file, Rename, Choose, separators: ",;\t ") ?? throw new InputException(
            $"{file.Name} has no header with the columns x_m, y_m and z_m, or lat_deg, lon_deg and height_m, parted by commas, semicolons, "
            + "tabs or blanks. The height is above the ellipsoid, so an altitude above the sea will not do");

    protected override (double Seconds, Vector3D Position)? ReadRow()
    {
        while (_table.NextRow())
        {
            // Loggers write three zeros while they have no position.
            if (!_position.All(column => CsvTable.IsMissing(_table[column])) && !_position.All(IsZero))
            {
                RequireWholeEnd();
                return (ReadSeconds(), ReadPosition());
            }
        }

        return null;
    }

    private static string Rename(string name) => string.Concat(name.Where(char.IsAsciiLetter)) switch
    {
        "week" or "gpsweek" => "week",
        "tows" or "tow" or "gpstow" or "gpstows" or "sow" => "tow_s",
        "xm" or "x" or "xecefm" or "ecefx" or "ecefxm" => "x_m",
        "ym" or "y" or "yecefm" or "ecefy" or "ecefym" => "y_m",
        "zm" or "z" or "zecefm" or "ecefz" or "ecefzm" => "z_m",
        "latdeg" or "lat" or "latitude" or "latitudedeg" => "lat_deg",
        "londeg" or "lon" or "long" or "lng" or "longitude" or "longitudedeg" => "lon_deg",
        "heightm" or "height" or "h" or "hm" or "ellipsoidheight" or "ellipsoidalheight" or "ellipsoidheightm" or "ellipsoidalheightm" => "height_m",
        "utc" or "timeutc" or "utctime" => "utc",
        "gpst" or "gpstime" => "gpst",
        "time" or "timestamp" or "datetime" => "time",
        _ => name,
    };

    [GeneratedRegex("^(?<local>.*:.*?) ?(?<sign>[-+])(?<hours>[01][0-9]):?(?<minutes>[0-5][0-9])$")]
    private static partial Regex WithOffset();

    private static int OffsetMinutes(Match time) =>
        (time.Groups["sign"].Value == "-" ? -1 : 1) * ((60 * int.Parse(time.Groups["hours"].ValueSpan, null)) + int.Parse(time.Groups["minutes"].ValueSpan, null));

    private string[]? Choose(string[] names)
    {
        _position = Array.Find(PositionForms, form => form.All(names.Contains)) ?? [];
        _time = Array.Find(TimeForms, form => form.All(names.Contains))!;
        return _position.Length > 0 ? [.. _position, .. _time] : null;
    }

    /// <summary>A number that was cut still reads as a number. But many programs write no line end after their last row.</summary>
    private void RequireWholeEnd()
    {
        int length = _table[_table.LastColumn].Length;
        if (!File.LineWasEnded && length < _shortestEnd && _position.Concat(_time).Contains(_table.LastColumn))
        {
            throw File.Damage("the last cell is shorter than any above it and has no line end, so the file was probably cut short");
        }

        _shortestEnd = Math.Min(length, _shortestEnd ?? length);
    }

    private bool IsZero(string column) => CsvTable.ParseNumber(_table[column].Replace(',', '.')) == 0;

    private double Number(string column, double most = MaxNumber) => _table.Number(column, -most, most);

    private Vector3D ReadPosition() => _position[0] == "x_m"
        ? new Vector3D(Number("x_m"), Number("y_m"), Number("z_m"))
        : Geodetic.FromDegrees(Number("lat_deg", 90), Number("lon_deg", 360), Number("height_m")).ToEcef();

    private double ReadSeconds() => _time switch
    {
        [] => double.NaN,
        ["week", _] => (Number("week") * GpsTime.SecondsPerWeek) + Number("tow_s"),
        ["gpst"] => SecondsOf(_table.Time("gpst")),
        _ when WithOffset().Match(_table[_time[0]]) is { Success: true } match && SheetTimes.TryParse(match.Groups["local"].Value) is { } local =>
            SecondsOf(GpsTime.FromUtc(local.ToDateTime().AddMinutes(-OffsetMinutes(match)))),
        ["utc"] when CsvTable.ParseNumber(_table["utc"]) is > FirstUnixSeconds and < LastUnixSeconds and double seconds =>
            SecondsOf(GpsTime.FromUtc(DateTime.UnixEpoch.AddSeconds(seconds))),
        ["time"] when !_table["time"].EndsWith('Z') =>
            throw File.Error("the time could be UTC or GPS time, which are 18 s apart; name its column utc or gpst"),
        _ => SecondsOf(GpsTime.FromUtc(_table.Time(_time[0]).ToDateTime())),
    };
}
