using MathNet.Numerics.RootFinding;
using Receiver.Gnss;
using Receiver.Ground.Predict;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Monitor.Ranging;

namespace Receiver.Ground.Continuity;

/// <summary>How the errors of a range are correlated in time (Zhai 2018, 6.3). The defaults are from flight data.</summary>
internal sealed record CorrelationModel(double UserSigmaMeters = 0.38, double UserSeconds = 14, double SignalSigmaMeters = 0.5)
{
    private const double TroposphereSeconds = 1800;
    private const double SmoothingSeconds = 100;

    /// <summary>Orbit and clock errors lose 5.5 % of their correlation in 15 minutes.</summary>
    private const double SignalLossPerSecond = (1 - 0.945) / 900;

    private static readonly double IonosphereFreeGain = Math.Pow(SignalPair.Named("G:L1/L5")[0].NoiseGain, 2);

    /// <summary>Equations 6.16, 6.17 and 6.19, the last times the variance that the thesis leaves out.</summary>
    public double Autocovariance(double elevationDegrees, double lagSeconds)
    {
        double troposphere = LocalErrors.TroposphereZenithSigmaMeters * Troposphere.Mapping(Math.Sin(double.DegreesToRadians(elevationDegrees)));

        // The formula is 0 / 0 where the two time constants are equal, and continuous there.
        double user = Math.Abs(UserSeconds - SmoothingSeconds) < 0.01 ? SmoothingSeconds - 0.01 : UserSeconds;
        double smoothed = user / ((SmoothingSeconds * SmoothingSeconds) - (user * user))
            * ((SmoothingSeconds * Math.Exp(-lagSeconds / SmoothingSeconds)) - (user * Math.Exp(-lagSeconds / user)));
        return (troposphere * troposphere * Math.Exp(-lagSeconds / TroposphereSeconds))
            + (IonosphereFreeGain * UserSigmaMeters * UserSigmaMeters * smoothed)
            + (SignalSigmaMeters * SignalSigmaMeters * (1 - (SignalLossPerSecond * lagSeconds)));
    }
}

/// <summary>The probability of a false alert at any sample of an exposure, from the rate at which tests cross their threshold (Zhai 6.2).</summary>
/// <param name="Tests">The number of test statistics.</param>
/// <param name="AngleSum">Over the statistics, the arccosine of the correlation between successive samples.</param>
/// <param name="Samples">In the exposure.</param>
internal sealed record TimeCorrelation(double Tests, double AngleSum, double Samples)
{
    private static readonly Lazy<Study> EnRoute = new(() => StudyOptions.OfPreset("zhai-5.6"));

    /// <summary>The mean over a day of the engine's own statistics, for Zhai's 24 GPS and 24 Galileo satellites.</summary>
    public static TimeCorrelation At(Geodetic place, CorrelationModel model, double sampleSeconds, double exposureSeconds)
    {
        Study study = EnRoute.Value;
        var predictor = new Predictor(study);
        var engine = new IntegrityEngine(RiskBudgets.Rnp with { ExposureHours = 0 }, FaultResponse.Alert, IntegrityAlgorithm.Baseline);
        var satellites = new SatelliteGeometry[IntegrityEngine.MaxSatellites];
        var angles = new List<double>();
        for (int step = 0; step < study.Steps; step++)
        {
            SatelliteGeometry[] inView = satellites[..predictor.InView(place, step, satellites)];
            if (engine.Prepare(inView, predictor.Constellations) is not null)
            {
                angles.AddRange(engine.AllInView.TestsOn(0)
                    .Select(test => Angle(engine.AllInView.Estimator(0), test.Row, inView, model, sampleSeconds))
                    .Where(double.IsFinite));
            }
        }

        return new TimeCorrelation((double)angles.Count / study.Steps, angles.Sum() / study.Steps, Math.Max(1, exposureSeconds / sampleSeconds));
    }

    /// <summary>Equation 6.7.</summary>
    public double OneSample(double threshold) => Math.Min(1, 2 * Tests * Normal.Tail(threshold));

    /// <summary>Equations 6.9 to 6.12. No more crossings are counted than independent samples would give.</summary>
    public double OverExposure(double threshold)
    {
        double first = OneSample(threshold);
        double crossing = Math.Min(first, AngleSum / Math.PI * Math.Exp(-threshold * threshold / 2));
        return first >= 0.5 ? 1 : -double.ExpM1(Log1P(-first) + ((Samples - 1) * Log1P(-crossing / (1 - first))));
    }

    public double ThresholdForOneSample(double probability) => Normal.Quantile(probability / (2 * Tests));

    public double ThresholdOverExposure(double probability) =>
        Bisection.FindRoot(threshold => (OverExposure(threshold) / probability) - 1, 0, 12, 1e-5, 200);

    private static double Log1P(double x) => Math.Abs(x) < 1e-5 ? x * (1 - (x / 2)) : Math.Log(1 + x);

    /// <summary>Equation 6.14, along east. For one satellite's fault every axis has the same statistic.</summary>
    private static double Angle(ReadOnlySpan<double> estimator, double[] subset, SatelliteGeometry[] satellites, CorrelationModel model, double sampleSeconds)
    {
        double now = 0, later = 0;
        for (int i = 0; i < subset.Length; i++)
        {
            double weight = Math.Pow(estimator[i] - subset[i], 2);
            now += weight * model.Autocovariance(satellites[i].ElevationDegrees, 0);
            later += weight * model.Autocovariance(satellites[i].ElevationDegrees, sampleSeconds);
        }

        return Math.Acos(later / now);
    }
}
