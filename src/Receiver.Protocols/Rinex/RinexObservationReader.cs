using System.Numerics;
using Receiver.Files;
using Receiver.Gnss;
using static Receiver.Protocols.Rinex.RinexFile;

namespace Receiver.Protocols.Rinex;

/// <summary>Streams the epochs of a RINEX 3 or 4 observation file, plain or Hatanaka-compressed.</summary>
internal sealed class RinexObservationReader
{
    private const int PowerFailure = 1;
    private const int SlipRecords = 6;
    private const int LostLock = 1;
    private const int HalfCycle = 2;

    private readonly TextFile _file;
    private readonly EphemerisStore? _store;
    private readonly RinexObservationHeader _header;
    private readonly HatanakaDecoder? _compact;
    private readonly RinexRecord _record = new();
    private readonly Observation[] _bySignal = new Observation[Signals.Count];
    private readonly (long Epoch, bool HalfCycle)[] _lastCarriers = new (long, bool)[SatelliteId.Count * Signals.Count];

    /// <param name="file">Positioned at its start. The caller still owns it.</param>
    /// <param name="store">Supplies the GLONASS channels that older headers omit.</param>
    /// <exception cref="InputException">The header is unusable.</exception>
    public RinexObservationReader(TextFile file, EphemerisStore? store = null)
    {
        GnssTables.Load();
        (_file, _store) = (file, store);
        (double version, bool isCompact, char system) = ReadVersion(file, RinexKind.Observations);
        _header = new RinexObservationHeader(file, version, system);
        _compact = isCompact ? new HatanakaDecoder(file) : null;
        while (TryReadHeaderLine(file, out ReadOnlySpan<char> line))
        {
            _header.Read(line);
        }

        _header.Finish();
        _compact?.Prepare(_header);
    }

    /// <summary>Refilled by each <see cref="TryRead"/>.</summary>
    public ObservationEpoch Epoch { get; } = new();

    public long EpochCount { get; private set; }

    /// <inheritdoc cref="RinexObservationHeader.ApproximatePosition"/>
    public Vector3D? ApproximatePosition => _header.ApproximatePosition;

    /// <inheritdoc cref="RinexObservationHeader.AntennaPosition"/>
    public Vector3D? AntennaPosition => _header.AntennaPosition;

    /// <summary>False at the end of the file.</summary>
    /// <exception cref="InputException">A line is malformed, or the file ends inside an epoch. The epochs before it stand.</exception>
    public bool TryRead()
    {
        while (TryReadFilledLine(_file, out ReadOnlySpan<char> line))
        {
            line = _compact is null ? line : _compact.ExpandEpochLine(line);
            if (line[0] != '>' || line.Length < 35)
            {
                throw _file.Error(
                    $"expected an epoch line that begins with '>' and counts its satellites, not {InputException.Quote(line)}");
            }

            int flag = Integer(_file, line[29..32], "the epoch flag");
            int count = Integer(_file, line[32..35], "the number of satellites");
            if (flag is < 0 or > SlipRecords || count < 0)
            {
                throw _file.Error($"impossible epoch flag {flag} or count {count}");
            }

            if (flag <= PowerFailure)
            {
                ReadEpoch(_header.ToGpsTime(Calendar(_file, line[1..29])), flag, count);
                return true;
            }

            ReadEvent(flag, count);
        }

        return false;
    }

    private void ReadEpoch(GpsTime time, int flag, int satelliteCount)
    {
        EpochCount++;
        Epoch.Clear();
        (Epoch.Time, Epoch.TimeKnown, Epoch.WeekKnown) = (time, true, true);
        Epoch.LeapSeconds = _header.LeapSecondsAt(time);
        Epoch.ClockReset = flag == PowerFailure;
        if (_compact is not null)
        {
            // The receiver's clock offset, which the solution estimates anyway.
            _ = NextLine();
        }

        for (int index = 0; index < satelliteCount; index++)
        {
            ReadOnlySpan<char> line = NextLine();
            if (!TrySatellite(_file, _compact is null ? line : _compact.SatelliteName(index), out SatelliteId satellite))
            {
                continue;
            }

            List<ObservationColumn> columns = _header.ColumnsOf(satellite.Constellation);
            if (_compact is null)
            {
                _record.Parse(_file, line, columns.Count);
            }
            else
            {
                _compact.ExpandRecord(satellite, line, _record);
            }

            AddObservations(satellite, columns);
        }
    }

    private void ReadEvent(int flag, int lineCount)
    {
        for (int index = 0; index < lineCount; index++)
        {
            ReadOnlySpan<char> line = NextLine();
            if (flag != SlipRecords)
            {
                _header.Read(line);
            }
        }

        _header.Finish();
        _compact?.Prepare(_header);
    }

    private ReadOnlySpan<char> NextLine()
    {
        // In a compact file a blank line is data, and a number that was cut short still reads as a number.
        ReadOnlySpan<char> line;
        bool isWhole = _compact is null ? TryReadFilledLine(_file, out line) : _file.TryReadLine(out line) && _file.LineWasEnded;
        return isWhole ? line : throw _file.Error("the file ends in the middle of an epoch, so it was probably cut short");
    }

    private void AddObservations(SatelliteId satellite, List<ObservationColumn> columns)
    {
        ulong present = 0;
        for (int index = 0; index < columns.Count; index++)
        {
            if (columns[index].Signal is not { } signal || _record.Values[index] == RinexRecord.Missing)
            {
                continue;
            }

            ref Observation observation = ref _bySignal[(int)signal];
            if ((present & signal.Bit()) == 0)
            {
                observation = new Observation { Satellite = satellite, Signal = signal };
                present |= signal.Bit();
            }

            SetValue(ref observation, columns[index].Kind, _record.Values[index] / columns[index].Scale, _record.LossOfLock[index]);
        }

        int? channel = satellite.Constellation != Constellation.Glonass
            ? 0
            : _header.GlonassChannelOf(satellite) ?? _store?.Latest(satellite, NavigationMessage.Glonass)?.Glonass.Channel;
        for (; present != 0; present &= present - 1)
        {
            Add(ref _bySignal[BitOperations.TrailingZeroCount(present)], channel);
        }
    }

    private static void SetValue(ref Observation observation, char kind, double value, char lossOfLock)
    {
        switch (kind)
        {
            case 'C':
                (observation.PseudorangeMeters, observation.HasPseudorange) = (value, true);
                break;
            case 'L':
                int indicator = char.IsAsciiDigit(lossOfLock) ? lossOfLock - '0' : lossOfLock == ' ' ? 0 : LostLock;
                (observation.CarrierCycles, observation.HasCarrier) = (value, true);
                (observation.Slipped, observation.HalfCycleUnresolved) = ((indicator & LostLock) != 0, (indicator & HalfCycle) != 0);
                break;
            case 'D':
                (observation.DopplerHz, observation.HasDoppler) = (value, true);
                break;
            case 'S':
                observation.CarrierToNoiseDbHz = value is > 0 and < 100 ? (float)value : 0;
                break;
        }
    }

    private void Add(ref Observation observation, int? channel)
    {
        observation.GlonassChannel = (sbyte)channel.GetValueOrDefault();
        observation.HasCarrier &= channel.HasValue;
        observation.HasDoppler &= channel.HasValue;
        EpochOutlet.Screen(ref observation);
        if (observation.HasCarrier)
        {
            // Not every writer sets the indicator when a carrier returns after a gap.
            ref (long Epoch, bool HalfCycle) last =
                ref _lastCarriers[(observation.Satellite.Index * Signals.Count) + (int)observation.Signal];
            observation.Slipped |= last.Epoch == 0 || last.Epoch != EpochCount - 1 || (last.HalfCycle && !observation.HalfCycleUnresolved);
            last = (EpochCount, observation.HalfCycleUnresolved);
        }

        if ((observation.HasPseudorange || observation.HasCarrier) && !Epoch.Add(observation))
        {
            throw _file.Error($"the epoch holds more than {ObservationEpoch.MaxObservations} signals");
        }
    }
}
