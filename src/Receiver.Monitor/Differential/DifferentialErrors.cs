using Receiver.Integrity;

namespace Receiver.Monitor.Differential;

/// <summary>How the rover stands to the base.</summary>
/// <param name="BaselineMeters">The distance between them.</param>
/// <param name="UnwatchedBaselineMeters">The distance over which a front may differ. A virtual station hides that of its real ones.</param>
/// <param name="HeightMeters">How much higher the rover is.</param>
/// <param name="SpeedMetersPerSecond">The rover's, over the ground.</param>
internal readonly record struct Separation(
    double BaselineMeters, double UnwatchedBaselineMeters, double HeightMeters, double SpeedMetersPerSecond);

/// <summary>What is assumed of the errors that a correction does not cancel. docs/base-station.md gives the evidence.</summary>
internal static class DifferentialErrors
{
    /// <summary>The sigma of the vertical delay's gradient: 8 mm a kilometre.</summary>
    private const double Gradient = 8e-6;

    /// <summary>The steepest gradient that ground-based augmentation is designed for: 500 mm a kilometre.</summary>
    public const double SteepestGradient = 5e-4;

    /// <summary>Stands for what the ionosphere does over short distances.</summary>
    private const double LeastDistanceMeters = 2000;

    /// <summary>The sigma of the vertical delay's rate, in metres a second.</summary>
    private const double IonosphereRate = 0.002;

    /// <summary>Of a correction's change, mostly by the satellite's clock and the ionosphere, in metres a second.</summary>
    private const double CorrectionRate = 0.01;

    /// <summary>The sigma of the zenith delay's difference for each metre of baseline, and of height.</summary>
    private const double TroposphereByDistance = 3e-6, TroposphereByHeight = 4e-5;

    public const double NominalBiasMeters = 0.3;

    /// <summary>What is added where the two ends track different codes of the band.</summary>
    private const double OtherCodeBiasMeters = 0.2;

    /// <summary>It also covers a steep gradient on one line of sight, and a fault in one of the base's channels.</summary>
    private const double SatelliteFaultProbability = 1e-4;

    /// <summary>The slant delay over the vertical one, for a thin shell 350 km up.</summary>
    public static double Obliquity(double elevationDegrees)
    {
        const double RadiusRatio = 6378.0 / (6378 + 350);
        double sinZenith = RadiusRatio * Math.Cos(double.DegreesToRadians(elevationDegrees));
        return 1 / Math.Sqrt(1 - (sinZenith * sinZenith));
    }

    /// <summary>Of the difference of the vertical delays at the two ends.</summary>
    public static double VerticalIonosphereSigma(double distanceMeters) => Gradient * (distanceMeters + LeastDistanceMeters);

    /// <summary>How much the vertical delay may differ under the whole sky, given what two frequencies show of it, if anything.</summary>
    public static double SteepDifferenceMeters(double baselineMeters, (double Meters, double SigmaMeters) measured) =>
        Math.Min(SteepestGradient * baselineMeters, Math.Abs(measured.Meters) + measured.SigmaMeters);

    /// <summary>The steepest gradient that such a difference allows. Over a short baseline it rules out none.</summary>
    public static double SteepGradient(double baselineMeters, double differenceMeters) =>
        differenceMeters < SteepestGradient * baselineMeters ? differenceMeters / baselineMeters : SteepestGradient;

    /// <summary>
    /// Code smoothed with one carrier is off by twice the change of the ionosphere over its lag. That cancels as far as both ends
    /// lag alike, but not the change that the rover meets by moving.
    /// </summary>
    public static double Variance(in Separation apart, double ageSeconds, double obliquity, double roverLagSeconds, double baseLagSeconds)
    {
        double spatial = obliquity * VerticalIonosphereSigma(apart.BaselineMeters + (2 * apart.SpeedMetersPerSecond * roverLagSeconds));
        double divergence = obliquity * 2 * IonosphereRate * (roverLagSeconds - baseLagSeconds);
        double ageing = CorrectionRate * ageSeconds;
        return (spatial * spatial) + (divergence * divergence) + (ageing * ageing);
    }

    /// <summary>At worst, the errors at the two ends are independent.</summary>
    public static double TroposphereZenithSigma(in Separation apart) => Math.Min(
        Math.Sqrt(2) * Ranging.LocalErrors.TroposphereZenithSigmaMeters,
        (TroposphereByDistance * apart.BaselineMeters) + (TroposphereByHeight * Math.Abs(apart.HeightMeters)));

    /// <param name="standalone">The satellite's own fault rate, which counts where it is the higher.</param>
    /// <param name="sameCode">Both ends track the same code of the band.</param>
    public static SatelliteBounds Bounds(FaultRate standalone, bool sameCode) => new(
        0, 0, NominalBiasMeters + (sameCode ? 0 : OtherCodeBiasMeters),
        standalone with { Probability = Math.Max(standalone.Probability, SatelliteFaultProbability) }, null);
}
