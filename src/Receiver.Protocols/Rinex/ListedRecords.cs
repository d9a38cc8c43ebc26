using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Plain RINEX 2: the epoch line lists the satellites, and their records follow with five values to a line. Only its place
/// says what a line holds, so an epoch stands only if the next begins just where it should.
/// </summary>
internal sealed class ListedRecords(TextFile file, RinexObservationHeader header, EpochBuilder builder) : EpochLayout(file, header, builder)
{
    private const int ListColumn = 32, NameWidth = 3, NamesPerLine = 12, ValuesPerLine = 5, MaxSatellites = 999;

    private readonly SatelliteId?[] _listed = new SatelliteId?[MaxSatellites];
    private bool _hasBlankLine;

    public override string Cost => "the epoch is left out";

    public override EpochLine ReadEpochLine(ReadOnlySpan<char> line)
    {
        EpochLine epoch = base.ReadEpochLine(line);
        for (int index = 0; index < epoch.Count && !epoch.HasHeaderLines; index++)
        {
            if (index > 0 && index % NamesPerLine == 0 && !(TryReadInside(out line) && Columns(line, 0, ListColumn).IsWhiteSpace()))
            {
                throw File.Damage("the epoch's list of satellites breaks off");
            }

            ReadOnlySpan<char> name = Columns(line, ListColumn + (index % NamesPerLine * NameWidth), NameWidth);
            _listed[index] = TrySatellite(File, name is [not ' ' and var system, ..] ? system : 'G', Columns(name, 1, 2), out SatelliteId satellite)
                ? satellite
                : null;
        }

        return epoch;
    }

    public override void ReadRecords(int count)
    {
        _hasBlankLine = false;
        for (int index = 0; index < count; index++)
        {
            ReadRecord(_listed[index]);
        }

        long end = File.LineNumber;
        if (!TryReadFilledLine(File, out ReadOnlySpan<char> next))
        {
            return;
        }

        // A blank line too many among the records pushes one out at the end, and that may be blank too.
        bool mayBeShifted = _hasBlankLine && File.LineNumber > end + 1;
        bool isLeftOver = next.Length > 10 && !CanResumeAt(next) && !BeginsHeader(next) && HoldsOnlyNumbers(next);
        File.PutBack();
        if (mayBeShifted || isLeftOver)
        {
            throw File.Damage("the epoch that ends here has more lines than its satellites need", end);
        }
    }

    private void ReadRecord(SatelliteId? satellite)
    {
        bool isWhole = true;
        for (int first = 0; first < Header.SharedColumnCount; first += ValuesPerLine)
        {
            if (!TryReadInside(out ReadOnlySpan<char> line))
            {
                throw File.Damage(CutShort);
            }

            _hasBlankLine |= line.IsWhiteSpace();
            try
            {
                Builder.Record.Parse(File, line, first, Math.Min(ValuesPerLine, Header.SharedColumnCount - first));
            }
            catch (DamageException damage)
            {
                File.Report(damage, "the satellite is left out of this epoch");
                isWhole = false;
            }
        }

        if (isWhole && satellite is { } used)
        {
            Builder.Add(used, Header);
        }
    }

    /// <returns>False at the end of the file.</returns>
    private bool TryReadInside(out ReadOnlySpan<char> line)
    {
        if (!File.TryReadLine(out line))
        {
            return false;
        }

        if (CanResumeAt(line) || BeginsHeader(line))
        {
            File.PutBack();
            throw File.Damage("the epoch that ends here has fewer lines than its satellites need");
        }

        line = File.WithoutZeros(line);
        return true;
    }
}
