using System.Numerics;
using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>The combinations of a satellite's signals in which code and carrier do not drift apart.</summary>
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
