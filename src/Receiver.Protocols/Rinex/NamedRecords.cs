using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>Plain RINEX 3 and 4: one line for each satellite, which begins with its name.</summary>
internal sealed class NamedRecords(TextFile file, RinexObservationHeader header, EpochBuilder builder) : EpochLayout(file, header, builder)
{
    private const int NameWidth = 3;

    private readonly bool[] _isSeen = new bool[SatelliteId.Count];
    private SatelliteId? _last;
    private int _read;

    public override void ReadRecords(int count)
    {
        Array.Clear(_isSeen);
        (_last, _read) = (null, 0);
        for (int damaged = 0; _read < count;)
        {
            bool hasLine = TryReadFilledLine(File, out ReadOnlySpan<char> line);
            if (!hasLine || line[0] == '>' || BeginsHeader(line))
            {
                EndEarly(hasLine, count, isExplained: _read + damaged >= count);
                return;
            }

            if (IsOfAnotherEpoch(File.WithoutZeros(line)))
            {
                throw File.Damage($"{line[..NameWidth]} comes twice in one epoch, so an epoch line is lost");
            }

            try
            {
                ReadRecord(line);
            }
            catch (DamageException damage)
            {
                File.Report(damage, "the line is left out");
                damaged++;
            }
        }
    }

    private bool IsOfAnotherEpoch(ReadOnlySpan<char> line) =>
        line.Length >= NameWidth && SatelliteId.TryParse(line[..NameWidth], out SatelliteId satellite) && _isSeen[satellite.Index] && satellite != _last;

    private void EndEarly(bool hasLine, int count, bool isExplained)
    {
        if (!isExplained)
        {
            File.Report(File.Damage(hasLine ? $"the epoch before has {_read} of its {count} satellites" : CutShort), "those that are whole are used");
        }

        if (hasLine)
        {
            File.PutBack();
        }
    }

    private void ReadRecord(ReadOnlySpan<char> line)
    {
        bool isUsed = TrySatellite(File, line, out SatelliteId satellite) && Header.CanRead(satellite.Constellation);
        if (isUsed && satellite == _last)
        {
            throw File.Damage($"{satellite.Name} comes twice in one epoch");
        }

        _read++;
        if (isUsed)
        {
            (_isSeen[satellite.Index], _last) = (true, satellite);
            Builder.Record.Parse(File, line[NameWidth..], 0, Header.ColumnsOf(satellite.Constellation).Count);
            Builder.Add(satellite, Header);
        }
    }
}
