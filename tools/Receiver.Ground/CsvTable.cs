using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Ground;

/// <summary>
/// Streams the rows of a CSV file as a spreadsheet may have saved it: parted by commas, semicolons or tabs, with quotes,
/// with titles above the header, and with blank rows. Lines that begin with '#' are comments.
/// </summary>
internal sealed class CsvTable
{
    public const int MaxBlankRows = 10_000;

    private const int MaxLinesAboveHeader = 100;

    private readonly TextFile _file;
    private readonly char _separator;
    private readonly string[] _names;
    private string[] _cells = [];

    private CsvTable(TextFile file, char separator, string[] names) => (_file, _separator, _names) = (file, separator, names);

    public string this[string column] => _cells.ElementAtOrDefault(Array.IndexOf(_names, column)) ?? "";

    /// <summary>Reads up to the header that has all these columns, whose names are given in lower case.</summary>
    public static CsvTable Open(TextFile file, params string[] columns) => Open(file, name => name, columns);

    /// <summary>The same, where a column may go by another name.</summary>
    public static CsvTable Open(TextFile file, Func<string, string> rename, params string[] columns)
    {
        while (file.LineNumber < MaxLinesAboveHeader && file.ReadLine() is { } line)
        {
            foreach (char separator in ",;\t")
            {
                string[] names = [.. Cells(line.ToLowerInvariant(), separator).Select(rename)];
                if (columns.All(names.Contains))
                {
                    return columns.FirstOrDefault(column => names.Count(name => name == column) > 1) is { } repeated
                        ? throw file.Error($"the column {InputException.Quote(repeated)} is there twice")
                        : new CsvTable(file, separator, names);
                }
            }
        }

        throw new InputException(
            $"{file.Name} has no header with the column{(columns.Length > 1 ? "s" : "")} {string.Join(", ", columns)}");
    }

    /// <summary>Null unless the text is a finite number.</summary>
    public static double? ParseNumber(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>Null unless the text is an ISO date, with or without a time. It is read on the GPS time scale.</summary>
    public static GpsTime? ParseTime(string text) =>
        DateTime.TryParseExact(text.Replace(' ', 'T'), ["yyyy-MM-dd'T'HH:mm:ss.FFF", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd"],
            CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time)
            ? GpsTime.FromDateTime(time)
            : null;

    /// <summary>False at the end of the file.</summary>
    public bool NextRow()
    {
        for (int blanks = 0; _file.ReadLine() is { } line; blanks++)
        {
            _cells = line.StartsWith('#') ? [] : Cells(line, _separator);
            if (_cells.Any(cell => cell.Length > 0))
            {
                return _cells.Length >= _names.Length && _cells.Skip(_names.Length).All(cell => cell.Length == 0)
                    ? true
                    : throw Error(
                        $"the row has {_cells.Length} cells and the header {_names.Length}; the file is cut short, or has decimal commas");
            }

            if (blanks == MaxBlankRows)
            {
                throw Error($"more than {MaxBlankRows} blank rows");
            }
        }

        return false;
    }

    /// <summary>Where commas do not part the cells, they are decimal commas.</summary>
    public double Number(string column, double least, double most) =>
        ParseNumber(_separator == ',' ? this[column] : this[column].Replace(',', '.')) is { } number && number >= least && number <= most
            ? number
            : throw Error($"{column} must be a number from {least} to {most}, not {InputException.Quote(this[column])}");

    public GpsTime Time(string column) =>
        ParseTime(this[column])
            ?? throw Error($"{column} must be a time such as 2020-06-25T12:00:00, not {InputException.Quote(this[column])}");

    public SatelliteId Satellite(string column) =>
        SatelliteId.TryParse(this[column], out SatelliteId satellite)
            ? satellite
            : throw Error($"{column} must be a name such as G05, not {InputException.Quote(this[column])}");

    public InputException Error(string problem) => _file.Error(problem);

    /// <summary>The odd pieces between quotation marks are quoted, and a separator in them is text.</summary>
    private static string[] Cells(string line, char separator) => string
        .Concat(line.Split('"').Select((piece, index) => index % 2 == 1 ? piece.Replace(separator, '_') : piece))
        .Split(separator, StringSplitOptions.TrimEntries);
}
