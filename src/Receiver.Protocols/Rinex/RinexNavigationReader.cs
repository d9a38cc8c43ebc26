using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Reads the records of a RINEX navigation file in file order, stepping over systems and messages that are not used. A
/// damaged record is reported to the file and left out.
/// </summary>
internal sealed class RinexNavigationReader
{
    /// <summary>The longest record has ten.</summary>
    private const int MaxLines = 16;

    private const int FieldWidth = 19;
    private const int KeplerLines = 8;
    private const int GlonassLines = 4;
    private const int CivilLines = 9;

    private readonly TextFile _file;
    private readonly double[] _values = new double[MaxLines * NavigationFields.PerLine];
    private RinexFormat _format;
    private int _leapSeconds;

    /// <exception cref="InputException">The header is unusable.</exception>
    public RinexNavigationReader(TextFile file)
    {
        _file = file;
        ReadHeader(ReadFormat(file, RinexKind.Navigation));
    }

    private int FirstColumn => _format.IsVersionTwo ? 3 : 4;

    private bool HasHeadings => _format.Version >= 4;

    /// <summary>Null at the end of the file.</summary>
    /// <exception cref="InputException">A limit is passed, or there is damage and the file has nobody to warn.</exception>
    public NavigationRecord? Read()
    {
        while (TryReadFilledLine(_file, out ReadOnlySpan<char> line))
        {
            try
            {
                if (BeginsHeader(line))
                {
                    _file.PutBack();
                    ReadHeader(FindFormat(_file, RinexKind.Navigation));
                }
                else if ((HasHeadings ? ReadWithHeading(line) : ReadRecord(line, "")) is { } record)
                {
                    if (record.IsImpossible)
                    {
                        _file.Remark($"the record of {record.Satellite.Name} that ends here has a blank or impossible value; its orbit is not used");
                    }

                    return record;
                }
            }
            catch (DamageException damage)
            {
                _file.Report(damage, "the record is left out");
                SkipRecord();
            }
        }

        return null;
    }

    private void ReadHeader(RinexFormat? format)
    {
        _format = format ?? _format;
        for (long first = _file.LineNumber; format is not null && TryReadHeaderLine(_file, first, out ReadOnlySpan<char> line);)
        {
            if (line.StartsWith("> EPH") || (HasWholeNumber(line, 3) && HoldsOnlyNumbers(line[LabelColumn..])))
            {
                EndHeaderEarly(_file);
                return;
            }

            // A count that cannot be read leaves the table's.
            if (HasLabel(line, "LEAP SECONDS") && int.TryParse(line[..6], out int leapSeconds))
            {
                _leapSeconds = leapSeconds;
            }
        }
    }

    private bool HasWholeNumber(ReadOnlySpan<char> line, int column) =>
        Columns(line, FirstColumn + (column * FieldWidth), FieldWidth) is { Length: FieldWidth } text && text[^1] != ' ';

    private static bool Continues(ReadOnlySpan<char> line) => line.StartsWith("   ") && !BeginsHeader(line);

    /// <summary>Steps to the next line that can begin a record.</summary>
    private void SkipRecord()
    {
        while (TryReadFilledLine(_file, out ReadOnlySpan<char> line))
        {
            if (BeginsHeader(line) || (HasHeadings ? line[0] == '>' : !Continues(line)))
            {
                _file.PutBack();
                return;
            }
        }
    }

    private NavigationRecord? ReadWithHeading(ReadOnlySpan<char> heading)
    {
        string[] words = heading.ToString().ToUpperInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words is not ([">", "STO" or "EOP" or "ION", ..] or [">", "EPH", _, _, ..]) || !words[1..].All(word => word.All(char.IsAsciiLetterOrDigit)))
        {
            throw _file.Damage($"expected a heading such as '> EPH G05 LNAV', not {InputException.Quote(heading)}");
        }

        if (words is not [_, "EPH", _, "LNAV" or "INAV" or "FNAV" or "D1" or "D2" or "FDMA" or "CNAV" or "CNV1" or "CNV2", ..])
        {
            SkipRecord();
            return null;
        }

        if (!TryReadFilledLine(_file, out ReadOnlySpan<char> first))
        {
            throw _file.Damage("the file ends after a record's heading, so it was probably cut short");
        }

        if (first[0] == '>' || BeginsHeader(first))
        {
            _file.PutBack();
            throw _file.Damage("a heading has no record");
        }

        return ReadRecord(first, words[3]);
    }

    private NavigationRecord? ReadRecord(ReadOnlySpan<char> first, string message)
    {
        if (!(_format.IsVersionTwo ? TrySatellite(_file, _format.System, Columns(first, 0, 2), out SatelliteId satellite) : TrySatellite(_file, first, out satellite)))
        {
            SkipRecord();
            return null;
        }

        GpsTime epoch = Calendar(_file, Columns(first, FirstColumn, FieldWidth), _format);
        long firstLine = _file.LineNumber;
        int lines = ReadLines(first);

        // GLONASS gained a line in version 3.05, and BeiDou's civil records have one more than GPS's.
        (int fewest, int most) = message is "CNAV" or "CNV1" or "CNV2" ? (CivilLines, CivilLines + 1)
            : satellite.Constellation == Constellation.Glonass ? (GlonassLines, GlonassLines + 1)
            : (KeplerLines, KeplerLines);
        return lines >= fewest && lines <= most
            ? Interpret(satellite, epoch, message, lines)
            : throw _file.Damage($"the record of {satellite.Name} has {lines} lines instead of {fewest}; the file is cut short or damaged", firstLine);
    }

    /// <returns>How many the record has.</returns>
    private int ReadLines(ReadOnlySpan<char> first)
    {
        ReadValues(first, 0);
        int lines = 1;
        while (TryReadFilledLine(_file, out ReadOnlySpan<char> line))
        {
            if (!Continues(line))
            {
                _file.PutBack();
                break;
            }

            ReadValues(line, lines < MaxLines ? lines++ : throw _file.Damage($"a record runs over more than {MaxLines} lines"));
        }

        return lines;
    }

    private NavigationRecord? Interpret(SatelliteId satellite, GpsTime epoch, string message, int lines)
    {
        var fields = new NavigationFields(satellite, epoch, _values.AsSpan(0, lines * NavigationFields.PerLine));
        return (satellite.Constellation, message) switch
        {
            (Constellation.Gps, "CNAV") => fields.ToGpsCivil(),
            (Constellation.BeiDou, "CNV1" or "CNV2") => fields.ToBeiDouCivil(message),
            (_, "CNAV" or "CNV1" or "CNV2") => null,
            (Constellation.Glonass, _) =>
                fields.ToGlonass(epoch > LeapSeconds.CertainUntil ? Math.Max(_leapSeconds, LeapSeconds.Latest) : LeapSeconds.At(epoch)),
            _ => fields.ToKepler(message),
        };
    }

    private void ReadValues(ReadOnlySpan<char> line, int lineIndex)
    {
        line = _file.WithoutZeros(line);
        if (lineIndex > 0 && !Columns(line, 0, FirstColumn).IsWhiteSpace())
        {
            throw _file.Damage($"a record's further lines should begin with {FirstColumn} blanks");
        }

        // The first field of the first line is the epoch.
        Span<double> values = _values.AsSpan(lineIndex * NavigationFields.PerLine, NavigationFields.PerLine);
        for (int column = lineIndex == 0 ? 1 : 0; column < values.Length; column++)
        {
            ReadOnlySpan<char> text = Columns(line, FirstColumn + (column * FieldWidth), FieldWidth);
            if (!text.IsWhiteSpace() && !HasWholeNumber(line, column))
            {
                throw _file.Damage($"{InputException.Quote(text.Trim())} does not fill its 19 columns; the line is shifted or cut short");
            }

            values[column] = text.IsWhiteSpace() ? double.NaN : Number(_file, text, "each field");
        }

        if (lineIndex > 1 && Math.Abs(values[0]) > 0 && values.SequenceEqual(_values.AsSpan((lineIndex - 1) * values.Length, values.Length)))
        {
            throw _file.Damage("the line repeats the one before");
        }
    }
}
