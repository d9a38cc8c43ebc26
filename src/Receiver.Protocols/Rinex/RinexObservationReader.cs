using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>
/// Streams the epochs of a RINEX observation file of version 2, 3 or 4, plain or Hatanaka-compressed. Damage is reported to
/// the file and stepped over.
/// </summary>
internal sealed class RinexObservationReader
{
    private readonly TextFile _file;
    private readonly EpochBuilder _builder;
    private readonly RecentEpochs _recent;
    private RinexObservationHeader _header;
    private EpochLayout _layout;

    /// <param name="file">Positioned at its start. The caller still owns it.</param>
    /// <param name="store">Supplies the GLONASS channels that older headers omit.</param>
    /// <param name="recent">The epochs of the files before this one.</param>
    /// <exception cref="InputException">The header is unusable.</exception>
    public RinexObservationReader(TextFile file, EphemerisStore? store = null, RecentEpochs? recent = null)
    {
        GnssTables.Load();
        (_file, _builder, _recent) = (file, new EpochBuilder(file, store), recent ?? new RecentEpochs());
        (_header, _layout) = ReadHeader(ReadFormat(file, RinexKind.Observations));
    }

    /// <summary>Refilled by each <see cref="TryRead"/>.</summary>
    public ObservationEpoch Epoch => _builder.Epoch;

    public long EpochCount { get; private set; }

    /// <inheritdoc cref="RinexObservationHeader.ApproximatePosition"/>
    public Vector3D? ApproximatePosition => _header.ApproximatePosition;

    /// <inheritdoc cref="RinexObservationHeader.AntennaPosition"/>
    public Vector3D? AntennaPosition => _header.AntennaPosition;

    /// <summary>False at the end of the file.</summary>
    /// <exception cref="InputException">A limit is passed, or there is damage and the file has nobody to warn.</exception>
    public bool TryRead()
    {
        while (TryReadFilledLine(_file, out ReadOnlySpan<char> line))
        {
            if (BeginsHeader(line) || RinexObservationHeader.DefinesColumns(line))
            {
                ReadNextHeader(line);
                continue;
            }

            try
            {
                if (ReadEpochOrEvent(_layout.ReadEpochLine(line)))
                {
                    EpochCount++;
                    _recent.Add(Epoch.Time);
                    return true;
                }
            }
            catch (DamageException damage)
            {
                _file.Report(damage, _layout.Cost);
                SkipDamage();
            }
        }

        return false;
    }

    private (RinexObservationHeader, EpochLayout) ReadHeader(RinexFormat format)
    {
        var header = new RinexObservationHeader(_file, format);
        EpochLayout layout = format.IsCompact ? new CompactRecords(_file, header, _builder)
            : format.IsVersionTwo ? new ListedRecords(_file, header, _builder)
            : new NamedRecords(_file, header, _builder);
        for (long first = _file.LineNumber; TryReadHeaderLine(_file, first, out ReadOnlySpan<char> line);)
        {
            if (layout.CanResumeAt(line) && HoldsOnlyNumbers(Columns(line, 1, 28)) && !HasLabel(line, "COMMENT"))
            {
                EndHeaderEarly(_file);
                break;
            }

            header.Read(line);
        }

        header.Finish();
        layout.Prepare();
        return (header, layout);
    }

    private void ReadNextHeader(ReadOnlySpan<char> line)
    {
        if (!BeginsHeader(line))
        {
            _file.Report(_file.Damage("the columns are defined anew outside any header or event"), "the lines up to the next header are left out");
        }

        _file.PutBack();
        if (FindFormat(_file, RinexKind.Observations) is { } format)
        {
            (_header, _layout) = ReadHeader(format);
        }
    }

    /// <returns>Whether there is a new epoch.</returns>
    private bool ReadEpochOrEvent(EpochLine line)
    {
        if (line.HasHeaderLines || (line.Flag == EpochLine.SlipRecords && _layout is CompactRecords))
        {
            ReadEvent(line.Count);
            return false;
        }

        GpsTime time = _header.ToGpsTime(line.Tag);
        bool isRepeat = line.Flag != EpochLine.SlipRecords && _recent.Contains(time);
        if (isRepeat)
        {
            _file.Remark($"the epoch of {line.Tag} has been read already, and is left out");
        }

        // Slip records have the form of observations, and repeat an epoch too.
        _builder.Begin(time, _header.LeapSecondsAt(time), line.Flag == EpochLine.PowerFailure, isRepeat || line.Flag == EpochLine.SlipRecords);
        _layout.ReadRecords(line.Count);
        return !_builder.IsRepeat;
    }

    private void ReadEvent(int lineCount)
    {
        for (int index = 0; index < lineCount && TryReadFilledLine(_file, out ReadOnlySpan<char> line); index++)
        {
            if (_layout.CanResumeAt(line) && !HasLabel(line, "COMMENT"))
            {
                _file.Report(_file.Damage($"the event before has {index} of its {lineCount} lines"), "those are used");
                _file.PutBack();
                break;
            }

            _header.Read(line);
        }

        _header.Finish();
        _layout.Prepare();
    }

    private void SkipDamage()
    {
        _builder.BreakCarriers();
        while (TryReadFilledLine(_file, out ReadOnlySpan<char> line))
        {
            if (_layout.CanResumeAt(line) || BeginsHeader(line) || RinexObservationHeader.DefinesColumns(line))
            {
                _file.PutBack();
                return;
            }
        }
    }
}
