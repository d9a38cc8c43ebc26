using System.Numerics;
using Receiver.Gnss;
using static Receiver.Gnss.Signal;

namespace Receiver.Monitor.Differential;

/// <summary>
/// The bands that both the rover and the base have shown, so that the two ends range and smooth alike. GLONASS has none:
/// receivers of different makes disagree by metres on each of its channels.
/// </summary>
internal sealed class SharedBands
{
    private int _rover, _base;

    private int Shared => _rover & _base;

    public void NoteRover(ObservationEpoch epoch) => _rover |= BandsOf(epoch);

    public void NoteBase(ObservationEpoch epoch) => _base |= BandsOf(epoch);

    /// <summary>Whether some satellite could be ranged on two frequencies at both ends.</summary>
    public bool HasSecondBand => (Shared & (Bit(Band.L2) | Bit(Band.L5) | Bit(Band.E5a) | Bit(Band.E5b))) != 0;

    /// <summary>The code to range on; null if the satellite is not tracked on it.</summary>
    public Signal? FirstCode(ObservationEpoch epoch, SatelliteId satellite)
    {
        ReadOnlySpan<Signal> variants = satellite.Constellation switch
        {
            Constellation.Gps => [Gps1C],
            Constellation.Galileo => [Galileo1C, Galileo1X, Galileo1B],
            Constellation.BeiDou when (Shared & Bit(Band.B1I)) == 0 && (Shared & Bit(Band.B1C)) != 0 => [BeiDou1P, BeiDou1X, BeiDou1D],
            Constellation.BeiDou => [BeiDou2I, BeiDou2X],
            _ => [],
        };
        foreach (Signal signal in variants)
        {
            if (epoch.Has(satellite, signal) && epoch[satellite, signal].HasPseudorange)
            {
                return signal;
            }
        }

        return null;
    }

    /// <summary>A signal with code and carrier on a lower band that both ends have; null if there is none.</summary>
    public Signal? SecondSignal(ObservationEpoch epoch, SatelliteId satellite)
    {
        for (ulong signals = epoch.SignalsOf(satellite); signals != 0; signals &= signals - 1)
        {
            var signal = (Signal)BitOperations.TrailingZeroCount(signals);
            if (!signal.Band().IsUpper() && (Shared & Bit(signal.Band())) != 0 && epoch[satellite, signal] is { HasPseudorange: true, HasCarrier: true })
            {
                return signal;
            }
        }

        return null;
    }

    private static int Bit(Band band) => 1 << (int)band;

    private static int BandsOf(ObservationEpoch epoch)
    {
        int bands = 0;
        foreach (ref Observation observation in epoch.Observations)
        {
            bands |= observation.HasPseudorange ? Bit(observation.Signal.Band()) : 0;
        }

        return bands;
    }
}
