using System.Numerics;
using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>The combinations of a satellite's signals that are smoothed.</summary>
internal static class Combinations
{
    public static CodeAndCarrier IonosphereFree(ObservationEpoch epoch, SignalPair pair, ref Observation first, ref Observation second)
    {
        ref Observation firstCarrier = ref CarrierFor(epoch, ref first), secondCarrier = ref CarrierFor(epoch, ref second);
        double firstMeters = CarrierMeters(firstCarrier), secondMeters = CarrierMeters(secondCarrier);
        double dbHz = LocalErrors.CombinedDbHz(pair, epoch, first, second);
        return new CodeAndCarrier(
            pair.Combine(first.PseudorangeMeters, second.PseudorangeMeters),
            pair.Combine(firstMeters, secondMeters),
            firstMeters - secondMeters,
            SourceOf(first.Signal, second.Signal, firstCarrier.Signal, secondCarrier.Signal),
            firstCarrier.Slipped || secondCarrier.Slipped,
            dbHz,
            pair.NoiseGain * LocalErrors.RawCodeSigmaMeters(dbHz));
    }

    /// <summary>The first code, with a combination of the carriers that the ionosphere delays by as much.</summary>
    public static CodeAndCarrier DivergenceFree(ObservationEpoch epoch, ref Observation first, in Observation second)
    {
        CodeAndCarrier alone = OneFrequency(epoch, ref first);
        double difference = alone.CarrierMeters - CarrierMeters(second);
        return alone with
        {
            CarrierMeters = alone.CarrierMeters + (2 * IonosphereGain(first.Signal, second.Signal) * difference),
            CarrierDifferenceMeters = difference,
            Source = SourceOf(first.Signal, second.Signal, CarrierFor(epoch, ref first).Signal, second.Signal),
            Slipped = alone.Slipped || second.Slipped,
        };
    }

    /// <summary>Here code and carrier do drift apart, by twice the change of the ionosphere.</summary>
    public static CodeAndCarrier OneFrequency(ObservationEpoch epoch, ref Observation code)
    {
        ref Observation carrier = ref CarrierFor(epoch, ref code);
        double dbHz = LocalErrors.StrengthOf(epoch, code);
        return new CodeAndCarrier(
            code.PseudorangeMeters, CarrierMeters(carrier), 0, SourceOf(code.Signal, code.Signal, carrier.Signal, carrier.Signal),
            carrier.Slipped, dbHz, LocalErrors.RawCodeSigmaMeters(dbHz));
    }

    /// <summary>The ionosphere's delay on the first frequency, from the codes and from the carriers.</summary>
    public static CodeAndCarrier Ionosphere(ObservationEpoch epoch, ref Observation first, in Observation second)
    {
        CodeAndCarrier range = DivergenceFree(epoch, ref first, second);
        double gain = IonosphereGain(first.Signal, second.Signal), dbHz = Math.Min(range.DbHz, LocalErrors.StrengthOf(epoch, second));
        return range with
        {
            CodeMeters = gain * (second.PseudorangeMeters - first.PseudorangeMeters),
            CarrierMeters = gain * range.CarrierDifferenceMeters,
            DbHz = dbHz,
            SigmaMeters = gain * Math.Sqrt(2) * LocalErrors.RawCodeSigmaMeters(dbHz),
        };
    }

    /// <summary>The delay on the first frequency, for each metre by which the second is delayed more.</summary>
    public static double IonosphereGain(Signal first, Signal second)
    {
        double ratio = first.FrequencyHz() / second.FrequencyHz();
        return 1 / ((ratio * ratio) - 1);
    }

    /// <summary>Receivers often give a band's carrier with only one of its codes. Any of them serves the smoothing.</summary>
    public static ref Observation CarrierFor(ObservationEpoch epoch, ref Observation code)
    {
        for (ulong signals = code.HasCarrier ? 0 : epoch.SignalsOf(code.Satellite); signals != 0; signals &= signals - 1)
        {
            ref Observation other = ref epoch[code.Satellite, (Signal)BitOperations.TrailingZeroCount(signals)];
            if (other.HasCarrier && other.Signal.Band() == code.Signal.Band())
            {
                return ref other;
            }
        }

        return ref code;
    }

    private static double CarrierMeters(in Observation observation) =>
        observation.HasCarrier ? observation.CarrierCycles * observation.WavelengthMeters : double.NaN;

    private static int SourceOf(Signal a, Signal b, Signal c, Signal d) => (int)a | ((int)b << 8) | ((int)c << 16) | ((int)d << 24);
}
