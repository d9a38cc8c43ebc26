using System.Numerics;
using Receiver.Gnss;
using Receiver.Monitor.Models;

namespace Receiver.Monitor.Ranging;

/// <summary>The combinations of a satellite's signals that are smoothed.</summary>
internal static class Combinations
{
    /// <summary>Here code and carrier drift apart, by twice the change of the ionosphere.</summary>
    public static CodeAndCarrier OneFrequency(ObservationEpoch epoch, ref Observation code, RawCodeNoise noise)
    {
        ref Observation carrier = ref CarrierFor(epoch, ref code);
        double thermal = LocalErrors.ThermalOf(epoch, code);
        return new CodeAndCarrier
        {
            CodeMeters = code.PseudorangeMeters,
            CarrierMeters = CarrierMeters(carrier),
            Codes = (int)code.Signal,
            Carriers = (int)carrier.Signal,
            Slipped = carrier.Slipped,
            Thermal = thermal,
            SigmaMeters = Math.Sqrt(noise.Variance(thermal)),
        };
    }

    /// <returns>
    /// The first code, with carriers that the ionosphere delays by as much; and that delay, from codes and from carriers.
    /// </returns>
    public static (CodeAndCarrier Range, CodeAndCarrier Ionosphere) TwoFrequencies(
        ObservationEpoch epoch, ref Observation first, ref Observation second, RawCodeNoise noise)
    {
        ref Observation secondCarrier = ref CarrierFor(epoch, ref second);
        CodeAndCarrier alone = OneFrequency(epoch, ref first, noise);
        double gain = IonosphereGain(first.Signal, second.Signal), secondThermal = LocalErrors.ThermalOf(epoch, second);
        double difference = alone.CarrierMeters - CarrierMeters(secondCarrier);
        CodeAndCarrier range = alone with
        {
            CarrierMeters = alone.CarrierMeters + (2 * gain * difference),
            CarrierDifferenceMeters = difference,
            Carriers = Both(alone.Carriers, secondCarrier.Signal),
            Slipped = alone.Slipped || secondCarrier.Slipped,
        };
        return (range, range with
        {
            CodeMeters = gain * (second.PseudorangeMeters - first.PseudorangeMeters),
            CarrierMeters = gain * difference,
            Codes = Both(alone.Codes, second.Signal),
            SecondThermal = secondThermal,
            SigmaMeters = gain * Math.Sqrt(noise.Variance(alone.Thermal) + noise.Variance(secondThermal)),
        });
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

    private static int Both(int first, Signal second) => first + (((int)second + 1) * Signals.Count);
}
