using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Reads the records of a RINEX 3 or 4 navigation file in file order, stepping over systems and messages that are not used.
/// </summary>
internal sealed class RinexNavigationReader
{
    /// <summary>The longest record has ten.</summary>
    private const int MaxLines = 16;

    private const int FirstColumn = 4;
    private const int FieldWidth = 19;
    private const int KeplerLines = 8;
    private const int GlonassLines = 4;
    private const int CivilLines = 9;

    private readonly TextFile _file;
    private readonly double[] _values = new double[MaxLines * NavigationFields.PerLine];
    private readonly bool _hasRecordHeaders;
    private readonly int _leapSeconds;

    /// <summary>The line after the last record, which has been read already; null at the end of the file.</summary>
    private string? _next;

    /// <exception cref="InputException">The header is unusable.</exception>
    public RinexNavigationReader(TextFile file)
    {
        _file = file;
        _hasRecordHeaders = ReadVersion(file, RinexKind.Navigation).Version >= 4;
        while (TryReadHeaderLine(file, out ReadOnlySpan<char> line))
        {
            if (HasLabel(line, "LEAP SECONDS") && !line[..6].IsWhiteSpace())
            {
                _leapSeconds = Integer(file, line[..6], "the leap seconds");
            }
        }

        Advance();
    }

    /// <summary>Null at the end of the file.</summary>
    /// <exception cref="InputException">A record is malformed or cut short.</exception>
    public NavigationRecord? Read()
    {
        while (_next is not null)
        {
            if ((_hasRecordHeaders ? ReadWithHeader(_next) : ReadRecord("")) is { } record)
            {
                return record;
            }
        }

        return null;
    }

    private void Advance() => _next = TryReadFilledLine(_file, out ReadOnlySpan<char> line) ? line.TrimEnd().ToString() : null;

    private NavigationRecord? ReadWithHeader(string header)
    {
        string[] words = header.ToUpperInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words is not [">", _, ..])
        {
            throw _file.Error($"expected a record that begins with '>', not {InputException.Quote(header)}");
        }

        Advance();
        if (words is [_, "EPH", _, "LNAV" or "INAV" or "FNAV" or "D1" or "D2" or "FDMA" or "CNAV" or "CNV1" or "CNV2", ..])
        {
            return ReadRecord(words[3]);
        }

        for (int lines = 0; _next is not null && _next[0] != '>'; lines++)
        {
            RequireRoom(lines);
            Advance();
        }

        return null;
    }

    private NavigationRecord? ReadRecord(string message)
    {
        string first = _next ?? throw _file.Error("the file ends after a record's heading, so it was probably cut short");
        bool isUsed = TrySatellite(_file, first, out SatelliteId satellite);
        GpsTime epoch = isUsed ? Calendar(_file, Columns(first, FirstColumn, FieldWidth)) : default;
        long firstLine = _file.LineNumber;
        int lines = 0;
        do
        {
            RequireRoom(lines);
            if (isUsed)
            {
                ReadValues(_next, lines);
            }

            lines++;
            Advance();
        }
        while (_next is [' ', ..]);

        int needed = message is "CNAV" or "CNV1" or "CNV2" ? CivilLines
            : satellite.Constellation == Constellation.Glonass ? GlonassLines
            : KeplerLines;
        if (isUsed && (lines < needed || lines > needed + 1))
        {
            throw InputException.At(_file.Name, firstLine,
                $"the record of {satellite.Name} has {lines} lines instead of {needed}; the file is cut short or damaged");
        }

        return isUsed ? Interpret(satellite, epoch, message, lines) : null;
    }

    private NavigationRecord? Interpret(SatelliteId satellite, GpsTime epoch, string message, int lines)
    {
        var fields = new NavigationFields(satellite, epoch, _values.AsSpan(0, lines * NavigationFields.PerLine));
        return (satellite.Constellation, message) switch
        {
            (Constellation.Gps, "CNAV") => fields.ToGpsCivil(),
            (Constellation.BeiDou, "CNV1" or "CNV2") => fields.ToBeiDouCivil(),
            (_, "CNAV" or "CNV1" or "CNV2") => null,
            (Constellation.Glonass, _) =>
                fields.ToGlonass(epoch > LeapSeconds.CertainUntil ? Math.Max(_leapSeconds, LeapSeconds.Latest) : LeapSeconds.At(epoch)),
            _ => fields.ToKepler(message),
        };
    }

    private void ReadValues(ReadOnlySpan<char> line, int lineIndex)
    {
        if (lineIndex > 0 && !Columns(line, 0, FirstColumn).IsWhiteSpace())
        {
            throw _file.Error("a record's further lines should begin with four blanks");
        }

        // The first field of the first line is the epoch.
        for (int column = lineIndex == 0 ? 1 : 0; column < NavigationFields.PerLine; column++)
        {
            ReadOnlySpan<char> text = Columns(line, FirstColumn + (column * FieldWidth), FieldWidth);
            if (!text.IsWhiteSpace() && (text.Length < FieldWidth || text[^1] == ' '))
            {
                throw _file.Error($"{InputException.Quote(text.Trim())} does not fill its 19 columns; the line is shifted or cut short");
            }

            _values[(lineIndex * NavigationFields.PerLine) + column] = text.IsWhiteSpace() ? double.NaN : Number(_file, text, "each field");
        }
    }

    private void RequireRoom(int lines)
    {
        if (lines == MaxLines)
        {
            throw _file.Error($"a record runs over more than {MaxLines} lines");
        }
    }
}
