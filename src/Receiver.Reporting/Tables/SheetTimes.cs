using System.Globalization;
using System.Text.RegularExpressions;
using Receiver.Gnss;

namespace Receiver.Reporting.Tables;

/// <summary>Reads the times of one table as a spreadsheet may have rewritten them. It never guesses between day and month.</summary>
internal sealed partial class SheetTimes
{
    /// <summary>A spreadsheet's count of days, from 1980 to 2119.</summary>
    private const double FirstSerial = 29221, LastSerial = 80000;

    private static readonly string[] ClockFormats = ["H:mm:ss.FFFFFFF", "H:mm", "h:mm:ss.FFFFFFF tt", "h:mm tt"];
    private static readonly string[] NamedMonthFormats = ["d-MMM-yyyy", "d-MMM-yy", "d MMM yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy"];

    /// <summary>Known once a date has shown it.</summary>
    private bool? _isDayFirst;

    /// <summary>Null unless the text is a time that needs no others to be understood.</summary>
    public static GpsTime? TryParse(string text)
    {
        try
        {
            return new SheetTimes().Parse(text);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <exception cref="FormatException">The message completes "the text ...".</exception>
    public GpsTime Parse(string text)
    {
        if (CsvTable.ParseNumber(text.Replace(',', '.')) is >= FirstSerial and <= LastSerial and double serial)
        {
            return GpsTime.FromDateTime(DateTime.FromOADate(serial));
        }

        Match parts = DateAndClock().Match(text);
        TimeOnly clock = default;
        return parts.Success && DateOf(parts.Groups["date"].Value) is { } date && (!parts.Groups["clock"].Success
            || TimeOnly.TryParseExact(parts.Groups["clock"].Value.Replace(',', '.'), ClockFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out clock))
            ? GpsTime.FromDateTime(date.ToDateTime(clock))
            : throw new FormatException("is none");
    }

    [GeneratedRegex(@"^(?<date>.{6,20}?)([T ]+(?<clock>[0-9]{1,2}:[0-9:.,]+( [AP]M)?)(Z|\+00:?00| UTC)?)?$")]
    private static partial Regex DateAndClock();

    private DateOnly? DateOf(string text)
    {
        int[] numbers = Array.ConvertAll(text.Split('-', '/', '.'), part => int.TryParse(part, NumberStyles.None, null, out int number) ? number : -1);
        string iso = numbers switch
        {
            [> 1900 and var year, > 0 and var month, > 0 and var day] => $"{year}-{month}-{day}",
            [> 0 and var first, > 0 and var second, > 1900 and var year] =>
                IsDayFirst(first, second, text) ? $"{year}-{second}-{first}" : $"{year}-{first}-{second}",
            _ => "",
        };
        return DateOnly.TryParseExact(iso, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            || DateOnly.TryParseExact(text, NamedMonthFormats, CultureInfo.InvariantCulture, DateTimeStyles.None, out date)
            ? date
            : null;
    }

    private bool IsDayFirst(int first, int second, string text)
    {
        _isDayFirst ??= first > 12 || text.Contains('.') ? true : second > 12 ? false : null;
        return _isDayFirst ?? (first == second ? true : throw new FormatException("may have the day or the month first"));
    }
}
