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

    private const string VersionLabel = "RINEX VERSION / TYPE";
    private const string CompactLabel = "CRINEX VERS";
    private const int TypeColumn = 20;
    private const int SystemColumn = 40;

    public static RinexKind Detect(ReadOnlySpan<byte> head)
    {
        string text = TextFile.GuessEncoding(head).GetString(head[..Math.Min(head.Length, HeadBytes)]);
        if (text.Contains(CompactLabel, StringComparison.OrdinalIgnoreCase))
        {
            return RinexKind.Observations;
        }

        int label = text.IndexOf(VersionLabel, StringComparison.OrdinalIgnoreCase);
        return label < LabelColumn ? RinexKind.None : KindOf(text[label - LabelColumn + TypeColumn]);
    }

    /// <summary>Reads up to the version line, and refuses a file of another kind or of a version that is not read.</summary>
    public static (double Version, bool IsCompact, char System) ReadVersion(TextFile file, RinexKind wanted)
    {
        bool isCompact = false;
        ReadOnlySpan<char> line;
        while (TryReadFilledLine(file, out line) && (HasLabel(line, CompactLabel) || HasLabel(line, "CRINEX PROG"))
            && file.LineNumber < MaxHeaderLines)
        {
            isCompact = true;
        }

        if (!HasLabel(line, VersionLabel))
        {
            throw new InputException($"{file.Name} is not RINEX: it does not begin with a '{VersionLabel}' line");
        }

        double version = Number(file, line[..9], "the version");
        if (version is < 3 or >= 5)
        {
            throw file.Error($"RINEX {line[..9].Trim()} is not read; convert it to version 3 or 4, for example with RTKLIB's convbin");
        }

        return KindOf(line[TypeColumn]) == wanted
            ? (version, isCompact, char.ToUpperInvariant(line[SystemColumn]))
            : throw file.Error($"expected RINEX {(wanted == RinexKind.Navigation ? "navigation" : "observation")} data, but the file says {InputException.Quote(line[TypeColumn..SystemColumn].Trim())}");
    }

    /// <summary>False at the end of the header.</summary>
    public static bool TryReadHeaderLine(TextFile file, out ReadOnlySpan<char> line)
    {
        if (!file.TryReadLine(out line) || file.LineNumber > MaxHeaderLines)
        {
            throw file.Error("the header has no 'END OF HEADER' line");
        }

        return !HasLabel(line, "END OF HEADER");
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

        throw file.Error($"{what} should be a number, not {InputException.Quote(text)}");
    }

    public static int Integer(TextFile file, ReadOnlySpan<char> text, string what) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw file.Error($"{what} should be a whole number, not {InputException.Quote(text.Trim())}");

    /// <summary>Reads "yyyy mm dd hh mm ss.s" as a calendar reading, whatever time scale it is on.</summary>
    public static GpsTime Calendar(TextFile file, ReadOnlySpan<char> text)
    {
        Span<Range> parts = stackalloc Range[7];
        if (text.Split(parts, ' ', StringSplitOptions.RemoveEmptyEntries) == 6)
        {
            int year = Integer(file, text[parts[0]], "the year");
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

        throw file.Error($"{InputException.Quote(text.Trim())} is no date and time");
    }

    /// <summary>False for a satellite of another system, such as SBAS or QZSS, or with a number that no satellite has.</summary>
    public static bool TrySatellite(TextFile file, ReadOnlySpan<char> line, out SatelliteId satellite)
    {
        ReadOnlySpan<char> name = Columns(line, 0, 3);
        return name.Length == 3 && char.IsAsciiLetter(name[0]) && (name[1] == ' ' || char.IsAsciiDigit(name[1]))
            && char.IsAsciiDigit(name[2])
            ? SatelliteId.TryParse(name, out satellite)
            : throw file.Error($"expected a satellite such as G05, not {InputException.Quote(name)}");
    }

    private static RinexKind KindOf(char type) => char.ToUpperInvariant(type) switch
    {
        'O' => RinexKind.Observations,
        'N' or 'G' => RinexKind.Navigation,
        _ => RinexKind.Other,
    };
}
