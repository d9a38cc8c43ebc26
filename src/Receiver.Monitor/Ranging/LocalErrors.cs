using Receiver.Gnss;
using Receiver.Monitor.Models;

namespace Receiver.Monitor.Ranging;

/// <summary>Bounds on the errors that arise at the user's end: troposphere, receiver noise and multipath. docs/error-models.md has the fit.</summary>
internal static class LocalErrors
{
    /// <summary>Below this the code is too often a reflection or a false lock for any noise model to hold.</summary>
    public const double WeakestDbHz = 20;

    public const double TroposphereZenithSigmaMeters = 0.12;

    /// <summary>Stands in where a stream gives no signal strength. It is on the weak side of ordinary.</summary>
    private const double AssumedDbHz = 36;

    /// <summary>The variance of everything but orbit and clock.</summary>
    public static double Variance(ReceiverErrors receiver, in SatelliteRange range, double elevationDegrees, double troposphereMapping)
    {
        double troposphere = (range.TroposphereSigmaMeters ?? TroposphereZenithSigmaMeters) * troposphereMapping;
        return (receiver.Variance(range.Noise, elevationDegrees) * range.NoiseGain * range.NoiseGain)
            + (troposphere * troposphere) + range.AddedVariance;
    }

    public static double ThermalOf(ObservationEpoch epoch, in Observation observation) =>
        CarriedNoise.Settled(StrengthOf(epoch, observation)).Thermal;

    /// <summary>The strength that two equal signals would need to make the combination as noisy as these do.</summary>
    public static double CombinedDbHz(SignalPair pair, in CodeAndCarrier both)
    {
        double gammaSquared = pair.Gamma * pair.Gamma;
        return CarriedNoise.DbHzOf(((gammaSquared * both.Thermal) + both.SecondThermal) / (gammaSquared + 1));
    }

    public static bool IsEncrypted(Signal signal) => signal is Signal.Gps1W or Signal.Gps1P or Signal.Gps2W or Signal.Gps2P;

    /// <summary>The encrypted code is tracked with the help of L1 C/A, and its own reported strength is up to 25 dB too gloomy.</summary>
    public static double StrengthOf(ObservationEpoch epoch, in Observation observation)
    {
        bool aided = IsEncrypted(observation.Signal) && epoch.Has(observation.Satellite, Signal.Gps1C);
        double dbHz = aided ? epoch[observation.Satellite, Signal.Gps1C].CarrierToNoiseDbHz : observation.CarrierToNoiseDbHz;
        return dbHz > 0 ? dbHz : AssumedDbHz;
    }
}
