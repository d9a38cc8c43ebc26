using System.Buffers;
using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

internal enum RinexKind
{
    None,
    Observations,
    Navigation,

    /// <summary>Meteorological or clock data.</summary>
    Other,
}

/// <summary>What the first lines of a header say.</summary>
/// <param name="System">The letter of the file's one system, M for several, or a blank.</param>
internal readonly record struct RinexFormat(RinexKind Kind, double Version, bool IsCompact, char System)
{
    public bool IsVersionTwo => Version < 3;
}

/// <summary>What all RINEX files share: the first line, header labels, and numbers and dates in fixed columns.</summary>
internal static class RinexFile
{
    /// <summary>How many bytes <see cref="Detect"/> wants: the first line, after a blank one, in any encoding.</summary>
    public const int HeadBytes = 512;

    public const int LabelColumn = 60;

    /// <summary>Real headers have a few hundred.</summary>
    private const int MaxHeaderLines = 20_000;

    /// <summary>A run of blank lines this long is no RINEX, however well it compresses.</summary>
    private const int MaxBlankLines = 10_000;

    /// <summary>A header that begins after this line is not the file's first.</summary>
    private const int MaxLeadingLines = 8;

    private const string NoEndOfHeader = "the header has no 'END OF HEADER' line";
    private const string VersionLabel = "RINEX VERSION / TYPE";
    private const string CompactLabel = "CRINEX VERS";
    private const int TypeColumn = 20;
    private const int SystemColumn = 40;

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create(" 0123456789+-.DEde");

    public static RinexKind Detect(ReadOnlySpan<byte> head)
    {
        string text = TextFile.GuessEncoding(head).GetString(head[..Math.Min(head.Length, HeadBytes)]).Replace(TextFile.NoBreakSpace, ' ');
        if (text.Contains(CompactLabel, StringComparison.OrdinalIgnoreCase))
        {
            return RinexKind.Observations;
        }

        int label = text.IndexOf(VersionLabel, StringComparison.OrdinalIgnoreCase);
        return label < LabelColumn ? RinexKind.None : KindOf(text[label - LabelColumn + TypeColumn]);
    }

    /// <summary>Reads up to the version line, and refuses a file of another kind or of a version that is not read.</summary>
    public static RinexFormat ReadFormat(TextFile file, RinexKind wanted)
    {
        file.HasColumns = true;
        if (!TryReadFilledLine(file, out ReadOnlySpan<char> line) || ReadFormatFrom(file, line) is not { } format)
        {
            throw new InputException($"{file.Name} is not RINEX: it does not begin with a '{VersionLabel}' line");
        }

        return format.Kind == wanted
            ? format
            : throw file.Error($"expected RINEX {Describe(wanted)} data, but this is {Describe(format.Kind)} data");
    }

    /// <summary>Whether a header begins in this line, as where files were joined, even if the first lacked its last line end.</summary>
    public static bool BeginsHeader(ReadOnlySpan<char> line) => HeaderStart(line) >= 0;

    /// <summary>Steps over lines up to and including the version line of the next header of this kind; null at the end.</summary>
    public static RinexFormat? FindFormat(TextFile file, RinexKind wanted)
    {
        while (TryReadFilledLine(file, out ReadOnlySpan<char> line))
        {
            if (ReadFormatFrom(file, line) is not { } format)
            {
                continue;
            }

            if (format.Kind == wanted)
            {
                file.Remark("another header begins here, and holds for what follows");
                return format;
            }

            file.Report(file.Damage($"{Describe(format.Kind)} data begins here"), "it is left out");
        }

        return null;
    }

    /// <summary>False at the end of the header.</summary>
    /// <param name="firstLine">The number of the header's first line.</param>
    public static bool TryReadHeaderLine(TextFile file, long firstLine, out ReadOnlySpan<char> line)
    {
        if (!file.TryReadLine(out line) && firstLine > MaxLeadingLines)
        {
            file.Report(file.Damage("the file ends inside a header"), "what came before stands");
            return false;
        }

        if ((line.IsEmpty && !file.LineWasEnded) || file.LineNumber - firstLine > MaxHeaderLines)
        {
            throw file.Error(NoEndOfHeader);
        }

        return !line.TrimEnd().EndsWith("END OF HEADER", StringComparison.OrdinalIgnoreCase) && !HasLabel(line, "END OF HEADER");
    }

    /// <summary>For a line of data that turns up inside a header.</summary>
    public static void EndHeaderEarly(TextFile file)
    {
        file.Report(file.Damage(NoEndOfHeader), "the data begins here");
        file.PutBack();
    }

    public static bool TryReadFilledLine(TextFile file, out ReadOnlySpan<char> line)
    {
        for (int blanks = 0; file.TryReadLine(out line); blanks++)
        {
            // Old tools end a text file with Ctrl-Z.
            if (!line.TrimEnd('\u001a').IsWhiteSpace())
            {
                return true;
            }

            if (blanks == MaxBlankLines)
            {
                throw file.Error($"more than {MaxBlankLines} blank lines in a row");
            }
        }

        line = [];
        return false;
    }

    public static bool HoldsOnlyNumbers(ReadOnlySpan<char> text) => !text.IsWhiteSpace() && !text.ContainsAnyExcept(NumberCharacters);

    public static bool HasLabel(ReadOnlySpan<char> line, string label) =>
        line.Length > LabelColumn && line[LabelColumn..].StartsWith(label, StringComparison.OrdinalIgnoreCase);

    /// <summary>As much of the columns as the line has, since trailing blanks are optional.</summary>
    public static ReadOnlySpan<char> Columns(ReadOnlySpan<char> line, int start, int width) =>
        start >= line.Length ? [] : line.Slice(start, Math.Min(width, line.Length - start));

    /// <summary>A finite number, with E or Fortran's D before the exponent.</summary>
    public static double Number(TextFile file, ReadOnlySpan<char> text, string what)
    {
        const int MaxLength = 32;
        Span<char> plain = stackalloc char[MaxLength];
        text = text.Trim();
        if (text.Length <= MaxLength)
        {
            plain = plain[..text.Length];
            text.Replace(plain, 'D', 'E');
            plain.Replace('d', 'E');
            if (double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
            {
                return value;
            }
        }

        throw file.Damage($"{what} should be a number, not {InputException.Quote(text)}");
    }

    public static int Integer(TextFile file, ReadOnlySpan<char> text, string what) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw file.Damage($"{what} should be a whole number, not {InputException.Quote(text.Trim())}");

    /// <summary>Reads "yyyy mm dd hh mm ss.s" as a calendar reading, whatever time scale it is on. Version 2 has no century.</summary>
    public static GpsTime Calendar(TextFile file, ReadOnlySpan<char> text, RinexFormat? format = null)
    {
        Span<Range> parts = stackalloc Range[7];
        if (text.Split(parts, ' ', StringSplitOptions.RemoveEmptyEntries) == 6)
        {
            int year = Integer(file, text[parts[0]], "the year");
            if (format is { IsVersionTwo: true } && year is >= 0 and < 100)
            {
                year += year < 80 ? 2000 : 1900;
            }

            int month = Integer(file, text[parts[1]], "the month");
            int day = Integer(file, text[parts[2]], "the day");
            int hour = Integer(file, text[parts[3]], "the hour");
            int minute = Integer(file, text[parts[4]], "the minute");
            double second = Number(file, text[parts[5]], "the second");
            if (year is >= 1980 and < 2100 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
                && hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and < 61)
            {
                return GpsTime.FromDate(new DateOnly(year, month, day)) + ((hour * 3600) + (minute * 60) + second);
            }
        }

        throw file.Damage($"{InputException.Quote(text.Trim())} is no date and time");
    }

    /// <summary>False for a satellite of another system, such as SBAS or QZSS, or with a number that no satellite has.</summary>
    public static bool TrySatellite(TextFile file, ReadOnlySpan<char> line, out SatelliteId satellite)
    {
        ReadOnlySpan<char> name = Columns(line, 0, 3);
        return name.Length == 3 && char.IsAsciiLetter(name[0]) && (name[1] == ' ' || char.IsAsciiDigit(name[1]))
            && char.IsAsciiDigit(name[2])
            ? SatelliteId.TryParse(name, out satellite)
            : throw file.Damage($"expected a satellite such as G05, not {InputException.Quote(name)}");
    }

    /// <summary>The same for version 2, where a number alone is a satellite of the file's own system.</summary>
    public static bool TrySatellite(TextFile file, char system, ReadOnlySpan<char> number, out SatelliteId satellite) =>
        TrySatellite(file, number.Length == 2 ? [system, number[0], number[1]] : number, out satellite);

    private static int HeaderStart(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> labels = Columns(line, LabelColumn, int.MaxValue);
        return labels.ContainsAny('/', 'R', 'r')
            ? Math.Max(labels.IndexOf(VersionLabel, StringComparison.OrdinalIgnoreCase), labels.IndexOf(CompactLabel, StringComparison.OrdinalIgnoreCase))
            : -1;
    }

    /// <returns>Null if no header begins in the line.</returns>
    private static RinexFormat? ReadFormatFrom(TextFile file, ReadOnlySpan<char> line)
    {
        line = line[Math.Max(0, HeaderStart(line))..];
        bool isCompact = HasLabel(line, CompactLabel);
        if (isCompact && TryReadFilledLine(file, out line) && HasLabel(line, "CRINEX PROG"))
        {
            TryReadFilledLine(file, out line);
        }

        if (!HasLabel(line, VersionLabel))
        {
            return null;
        }

        double version = Number(file, line[..TypeColumn], "the version");
        char type = char.ToUpperInvariant(line[TypeColumn]), system = char.ToUpperInvariant(line[SystemColumn]);
        return version is >= 2 and < 5
            ? new RinexFormat(KindOf(type), version, isCompact, version < 3 ? OldSystem(type, system) : system)
            : throw file.Error($"RINEX {version} is not read; versions 2, 3 and 4 are");
    }

    /// <summary>Version 2 has a type of navigation file for each system.</summary>
    private static char OldSystem(char type, char system) => type switch
    {
        'G' => 'R',
        'H' => 'S',
        'L' or 'E' => 'E',
        'J' => 'J',
        _ => system == ' ' ? 'G' : system,
    };

    private static string Describe(RinexKind kind) => kind switch
    {
        RinexKind.Observations => "observation",
        RinexKind.Navigation => "navigation",
        _ => "weather, clock or other",
    };

    private static RinexKind KindOf(char type) => char.ToUpperInvariant(type) switch
    {
        'O' => RinexKind.Observations,
        'N' or 'G' or 'H' or 'L' or 'E' or 'J' => RinexKind.Navigation,
        _ => RinexKind.Other,
    };
}
