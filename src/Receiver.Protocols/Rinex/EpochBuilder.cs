using System.Numerics;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>Turns the records of a RINEX epoch into observations, and follows each carrier from epoch to epoch.</summary>
/// <param name="store">Supplies the GLONASS channels that older headers omit.</param>
internal sealed class EpochBuilder(TextFile file, EphemerisStore? store)
{
    private const int LostLock = 1;
    private const int HalfCycle = 2;

    private readonly Observation[] _bySignal = new Observation[Signals.Count];
    private readonly (long Epoch, bool HalfCycle)[] _lastCarriers = new (long, bool)[SatelliteId.Count * Signals.Count];
    private long _serial;

    public ObservationEpoch Epoch { get; } = new();

    /// <summary>To be filled before each <see cref="Add(SatelliteId, RinexObservationHeader)"/>.</summary>
    public RinexRecord Record { get; } = new();

    /// <summary>The epoch repeats an earlier one, so its records are only stepped over.</summary>
    public bool IsRepeat { get; private set; }

    public void Begin(GpsTime time, int leapSeconds, bool clockReset, bool isRepeat)
    {
        IsRepeat = isRepeat;
        _serial += isRepeat ? 0 : 1;
        Epoch.Clear();
        (Epoch.Time, Epoch.TimeKnown, Epoch.WeekKnown) = (time, true, true);
        (Epoch.LeapSeconds, Epoch.ClockReset) = (leapSeconds, clockReset);
    }

    /// <summary>For lines that were lost, and may have told of a slip.</summary>
    public void BreakCarriers() => _serial++;

    public void Add(SatelliteId satellite, RinexObservationHeader header)
    {
        if (IsRepeat)
        {
            return;
        }

        List<ObservationColumn> columns = header.ColumnsOf(satellite.Constellation);
        ulong present = 0;
        for (int index = 0; index < columns.Count; index++)
        {
            if (columns[index].Signal is not { } signal || Record.Values[index] == RinexRecord.Missing)
            {
                continue;
            }

            ref Observation observation = ref _bySignal[(int)signal];
            if ((present & signal.Bit()) == 0)
            {
                observation = new Observation { Satellite = satellite, Signal = signal };
                present |= signal.Bit();
            }

            SetValue(ref observation, columns[index].Kind, Record.Values[index] / columns[index].Scale, Record.LossOfLock[index]);
        }

        int? channel = satellite.Constellation != Constellation.Glonass
            ? 0
            : header.GlonassChannelOf(satellite) ?? store?.Latest(satellite, NavigationMessage.Glonass)?.Glonass.Channel;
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
            observation.Slipped |= last.Epoch == 0 || last.Epoch != _serial - 1 || (last.HalfCycle && !observation.HalfCycleUnresolved);
            last = (_serial, observation.HalfCycleUnresolved);
        }

        if ((observation.HasPseudorange || observation.HasCarrier) && !Epoch.Add(observation))
        {
            throw file.Error($"the epoch holds more than {ObservationEpoch.MaxObservations} signals");
        }
    }
}
