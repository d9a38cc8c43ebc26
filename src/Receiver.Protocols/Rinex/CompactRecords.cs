using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Compact RINEX: a line for the clock, then one for each listed satellite. A lost line would give each satellite its
/// neighbour's differences, so an epoch stands only if the next begins just where it should.
/// </summary>
internal sealed class CompactRecords(TextFile file, RinexObservationHeader header, EpochBuilder builder) : EpochLayout(file, header, builder)
{
    private readonly HatanakaDecoder _decoder = new(file, header.Format.IsVersionTwo);

    /// <summary>The next epoch line, if it has been expanded already.</summary>
    private EpochLine? _ahead;

    public override string Cost => "each epoch of a compact file builds on the last, so all are left out until it starts afresh";

    public override bool CanResumeAt(ReadOnlySpan<char> line) => _decoder.Restarts(line);

    public override void Prepare() => _decoder.Prepare(Header);

    public override EpochLine ReadEpochLine(ReadOnlySpan<char> line)
    {
        EpochLine epoch = _ahead ?? base.ReadEpochLine(_decoder.ExpandEpochLine(line));
        _ahead = null;
        return epoch;
    }

    public override void ReadRecords(int count)
    {
        // The receiver's clock offset, which the solution estimates anyway.
        if (NextLine().Trim().Contains(' '))
        {
            throw File.Damage("expected the line of the receiver's clock");
        }

        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<char> line = NextLine(), name = _decoder.SatelliteName(index);
            if (TrySatellite(File, name[0] == ' ' && Header.Format.IsVersionTwo ? 'G' : name[0], name[1..], out SatelliteId satellite)
                && Header.CanRead(satellite.Constellation))
            {
                ReadRecord(satellite, line);
            }
        }

        LookAhead();
    }

    private void ReadRecord(SatelliteId satellite, ReadOnlySpan<char> line)
    {
        try
        {
            _decoder.ExpandRecord(satellite, line, Builder.Record);
            Builder.Add(satellite, Header);
        }
        catch (DamageException damage)
        {
            File.Report(damage, $"{satellite.Name} is left out until its series begin again");
        }
    }

    private void LookAhead()
    {
        if (!TryReadFilledLine(File, out ReadOnlySpan<char> next))
        {
            return;
        }

        // Words are no record that has slipped out, and a last line without its end was cut, not shifted.
        if (!BeginsHeader(next) && !char.IsAsciiLetter(next[0]) && File.LineWasEnded)
        {
            _ahead = ReadEpochLine(next);
        }

        File.PutBack();
    }

    private ReadOnlySpan<char> NextLine()
    {
        // A blank line is data, and a number that was cut short still reads as a number.
        if (!File.TryReadLine(out ReadOnlySpan<char> line) || !File.LineWasEnded)
        {
            throw File.Damage(CutShort);
        }

        if (CanResumeAt(line) || BeginsHeader(line))
        {
            File.PutBack();
            throw File.Damage("the epoch that ends here has fewer lines than satellites");
        }

        return File.WithoutZeros(line);
    }
}
