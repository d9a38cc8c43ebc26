using Receiver.Gnss;
using Receiver.Monitor.Differential;

namespace Receiver.Monitor.Carrier;

/// <summary>What is assumed of the errors of a carrier's difference between the two ends. docs/carrier.md gives the evidence.</summary>
internal static class CarrierErrors
{
    /// <summary>For the multipath and the antennas, which do not average out.</summary>
    public const double NominalBiasMeters = 0.01;

    /// <summary>Of a range's change while its correction ages, by the satellite's clock and the ionosphere, in metres a second.</summary>
    public const double AgeingRate = 0.01;

    /// <summary>The share of the table that a proof may use while the residuals stay within it by <see cref="Headroom"/>.</summary>
    public const double NarrowestShare = 0.7, Headroom = 1.4;

    private const double FloorVariance = 0.005 * 0.005, MultipathMeters = 0.004, ThermalVariance = 0.003 * 0.003, ReferenceDbHz = 40;

    /// <summary>The sigma of the vertical ionosphere's gradient for a level, and for a proof.</summary>
    private const double LevelGradient = 8e-6, ProofGradient = 4e-6;

    /// <summary>The troposphere that a proof assumes, as a share of a level's.</summary>
    private const double ProofTroposphereShare = 1.0 / 3;

    private const double LeastIonosphereMeters = 0.001;

    /// <summary>The signal's wavelength over that of L1. Noise grows with it, and the ionosphere's delay with its square.</summary>
    public static double Stretch(Signal signal) => Signal.Gps1C.FrequencyHz() / signal.FrequencyHz();

    /// <summary>Noise and multipath at L1.</summary>
    public static double NoiseVariance(double sinElevation, double dbHz) =>
        FloorVariance + Square(MultipathMeters / sinElevation) + Thermal(dbHz);

    /// <summary>Of the change from one epoch to the next at L1, in which multipath cancels.</summary>
    public static double StepVariance(double dbHz) => 2 * (ThermalVariance + Thermal(dbHz));

    public static double LevelIonosphereVariance(double baselineMeters, double obliquity) =>
        Square(obliquity * (LeastIonosphereMeters + (LevelGradient * baselineMeters)));

    public static double ProofIonosphereVariance(double baselineMeters, double obliquity) =>
        Square(obliquity * (LeastIonosphereMeters + (ProofGradient * baselineMeters)));

    /// <summary>What a satellite's carriers share at the same size: the troposphere, and what the age of the base's costs.</summary>
    public static double ProofSharedVariance(in Separation apart, double sinElevation, double ageSeconds) =>
        Square(ProofTroposphereShare * DifferentialErrors.TroposphereZenithSigma(apart) / sinElevation) + Square(AgeingRate * ageSeconds);

    public static double Square(double value) => value * value;

    private static double Thermal(double dbHz) => ThermalVariance * double.Exp10((ReferenceDbHz - dbHz) / 10);
}
