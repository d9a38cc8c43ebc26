using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Reporting.Tables;

/// <summary>
/// Streams the rows of a CSV file as a spreadsheet may have saved it: parted by commas, semicolons or tabs, with quotes,
/// with titles above the header, and with blank rows. Lines that begin with '#' are comments. A row of totals is reported to the file.
/// </summary>
internal sealed partial class CsvTable
{
    public const int MaxBlankRows = 10_000;

    private const int MaxLinesAboveHeader = 100;

    private static readonly SearchValues<char> PlainCharacters = SearchValues.Create("0123456789.-");

    private static readonly string[] SummaryLabels =
    [
        "total", "totals", "subtotal", "grand total", "sum", "average", "avg", "mean", "median", "std", "stdev", "std dev", "rms", "min", "max",
        "minimum", "maximum", "count", "summe", "gesamt", "gesamtergebnis", "mittelwert", "somme", "moyenne", "totale", "totaal", "suma", "promedio",
    ];

    private readonly TextFile _file;
    private readonly char _separator;
    private readonly string[] _names;
    private readonly SheetTimes _times = new();
    private string[] _cells = [];

    private CsvTable(TextFile file, char separator, string[] names) => (_file, _separator, _names) = (file, separator, names);

    public string this[string column] => _cells.ElementAtOrDefault(Array.IndexOf(_names, column)) ?? "";

    /// <summary>Reads up to the header that has all these columns, whose names are given in lower case.</summary>
    public static CsvTable Open(TextFile file, params string[] columns) => Open(file, name => name, columns);

    /// <summary>The same, where a column may go by another name.</summary>
    public static CsvTable Open(TextFile file, Func<string, string> rename, params string[] columns) =>
        Find(file, rename, names => columns.All(names.Contains) ? columns : null)
            ?? throw new InputException($"{file.Name} has no header with the column{(columns.Length > 1 ? "s" : "")} {string.Join(", ", columns)}");

    /// <param name="choose">Given a line's names, the columns that will be read; null if it is not the header.</param>
    /// <param name="separators">Blanks suit only a header of several known names, since any title has them too.</param>
    /// <returns>Null if there is no such header.</returns>
    public static CsvTable? Find(TextFile file, Func<string, string> rename, Func<string[], string[]?> choose, string separators = ",;\t")
    {
        while (file.LineNumber < MaxLinesAboveHeader && file.ReadLine() is { } line)
        {
            foreach (char separator in separators)
            {
                string[] names = [.. Cells(line.ToLowerInvariant(), separator).Select(rename)];
                if (choose(names) is { } columns)
                {
                    return columns.FirstOrDefault(column => names.Count(name => name == column) > 1) is { } repeated
                        ? throw file.Error($"the column {InputException.Quote(repeated)} is there twice")
                        : new CsvTable(file, separator, names);
                }
            }
        }

        return null;
    }

    /// <summary>Null unless the text is a finite number. Its minus may be a typographer's.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(text.Replace('\u2212', '-').Replace('\u2013', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : null;

    /// <summary>Whether the text is one of the ways in which programs and people say that there is no value.</summary>
    public static bool IsMissing(string text) =>
        text.ToUpperInvariant() is "" or "NAN" or "-NAN" or "NA" or "N/A" or "#N/A" or "<NA>" or "NULL" or "NONE" or "-" or "--" or "\u2013" or "\u2014";

    public string LastColumn => _names[^1];

    public bool Has(string column) => _names.Contains(column);

    /// <summary>False at the end of the file.</summary>
    /// <exception cref="DamageException">The row does not fit the header. The next call goes on after it.</exception>
    public bool NextRow()
    {
        for (int blanks = 0; _file.ReadLine() is { } line; blanks++)
        {
            _cells = line.StartsWith('#') || line.StartsWith("```", StringComparison.Ordinal) ? [] : Cells(line, _separator);
            _file.WithoutZeros(line);
            string? first = Array.Find(_cells, cell => cell.Length > 0);
            if (first is not null && SummaryLabels.Contains(first.TrimEnd(':', ' '), StringComparer.OrdinalIgnoreCase))
            {
                _file.Report(Error($"the row {InputException.Quote(first)} sums up the others"), "it is left out");
            }
            else if (first is not null)
            {
                return _cells.Length >= _names.Length && _cells.Skip(_names.Length).All(cell => cell.Length == 0)
                    ? true
                    : throw Error($"the row has {_cells.Length} cells and the header {_names.Length}; the file is cut short, or has decimal commas");
            }

            if (blanks == MaxBlankRows)
            {
                throw _file.Error($"more than {MaxBlankRows} blank rows");
            }
        }

        return false;
    }

    /// <summary>Takes the row just read as the header from here on.</summary>
    public CsvTable WithRowAsHeader() => new(_file, _separator, Array.ConvertAll(_cells, cell => cell.ToLowerInvariant()));

    public double Number(string column, double least, double most) =>
        ParseNumber(Plain(this[column])) is { } number && number >= least && number <= most
            ? number
            : throw Error($"{column} must be a number from {least} to {most}, not {InputException.Quote(this[column])}");

    /// <summary>A calendar reading, whatever time scale it is on.</summary>
    public GpsTime Time(string column)
    {
        try
        {
            return _times.Parse(this[column]);
        }
        catch (FormatException error)
        {
            throw Error($"{column} must be a time such as 2020-06-25T12:00:00, and {InputException.Quote(this[column])} {error.Message}");
        }
    }

    public SatelliteId Satellite(string column) =>
        SatelliteId.TryParse(this[column], out SatelliteId satellite)
            ? satellite
            : throw Error($"{column} must be a name such as G05, not {InputException.Quote(this[column])}");

    public DamageException Error(string problem) => _file.Damage(problem);

    /// <summary>Groups of thousands that can be nothing else: parted by blanks, or two or more, or followed by the other mark.</summary>
    [GeneratedRegex(@"^[-+\u2212]?[0-9]{1,3}(?:(?:(?<mark>[\s'])[0-9]{3})+|(?<mark>[.,])[0-9]{3}(?:(?:\k<mark>[0-9]{3})+|(?=[.,])))(?<decimals>(?!\k<mark>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    /// <summary>Drops the marks of thousands. Where commas do not part the cells, they are decimal commas.</summary>
    private string Plain(string number)
    {
        if (number.AsSpan().ContainsAnyExcept(PlainCharacters) && Grouped().Match(number) is { Success: true } match)
        {
            return number.Replace(match.Groups["mark"].Value, "", StringComparison.Ordinal).Replace(',', '.');
        }

        return _separator == ',' ? number : number.Replace(',', '.');
    }

    /// <summary>Between blanks: a quoted text, a date with its time of day, or a word with any unit in brackets.</summary>
    [GeneratedRegex(@"""[^""]*""|[0-9]{1,4}(?:[-/.][0-9]{1,4}){2}\s+[0-9]{1,2}:[0-9]{2}\S*|\S+(?:\s+[(\[]\w{1,9}[)\]])?")]
    private static partial Regex Word();

    private static string[] Cells(string line, char separator) => separator == ' '
        ? [.. Word().Matches(line.TrimStart('#')).Select(word => word.Value.Trim('"'))]
        : Parted(line, separator);

    /// <summary>The odd pieces between quotation marks are quoted, and a separator in them is text.</summary>
    private static string[] Parted(string line, char separator) => Array.ConvertAll(
        string.Concat(line.Split('"').Select((piece, index) => index % 2 == 0 ? piece.Replace(separator, '\n') : piece)).Split('\n'),
        cell => cell.Trim());
}
