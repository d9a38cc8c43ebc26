using System.Collections.Concurrent;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Receiver.Ground.Predict;

/// <summary>A chi-squared test, tabulated: the probability that it misses a fault, by the root of the non-centrality.</summary>
internal sealed class ChiSquaredTest
{
    public const int Points = 48;

    /// <summary>The table ends this far past the threshold, where a miss is rarer than 1e-9.</summary>
    private const double ReachSigmas = 6;

    /// <summary>Tests are shared between geometries by rounding their thresholds up to such steps.</summary>
    private const double ThresholdStep = 0.02, LogProbabilityStep = 0.02;

    private static readonly ConcurrentDictionary<(int, int), ChiSquaredTest> Tests = new();
    private static readonly ConcurrentDictionary<(int, int), double> Quantiles = new();

    private ChiSquaredTest(int freedom, double rootThreshold)
    {
        RootNoncentrality = [.. Enumerable.Range(0, Points).Select(point => point * (rootThreshold + ReachSigmas) / (Points - 1))];
        Missed = Array.ConvertAll(RootNoncentrality, root => freedom == 0 ? 1 : NoncentralCdf(rootThreshold * rootThreshold, freedom, root * root));
    }

    public double[] RootNoncentrality { get; }

    public double[] Missed { get; }

    /// <param name="varianceRatio">
    /// The largest ratio of a range's variance for continuity to that for integrity. The statistic is weighted for integrity,
    /// so without a fault it is below this ratio times a chi-squared variable.
    /// </param>
    public static ChiSquaredTest For(int freedom, double falseAlert, double varianceRatio)
    {
        double quantile = freedom == 0 ? 0 : Quantiles.GetOrAdd(
            (freedom, (int)Math.Floor(Math.Log(Math.Clamp(falseAlert, 1e-15, 0.5)) / LogProbabilityStep)),
            key => ChiSquared.InvCDF(key.Item1, 1 - Math.Exp(key.Item2 * LogProbabilityStep)));
        return Tests.GetOrAdd(
            (freedom, (int)Math.Ceiling(Math.Sqrt(varianceRatio * quantile) / ThresholdStep)),
            key => new ChiSquaredTest(key.Item1, key.Item2 * ThresholdStep));
    }

    /// <summary>The Poisson mixture of central distributions. The sum ends where their probabilities have vanished.</summary>
    public static double NoncentralCdf(double x, int freedom, double noncentrality)
    {
        double sum = 0, weight = Math.Exp(-noncentrality / 2), central = 1;
        for (int k = 0; central > 1e-18; k++)
        {
            central = SpecialFunctions.GammaLowerRegularized((freedom / 2.0) + k, x / 2);
            sum += weight * central;
            weight *= noncentrality / 2 / (k + 1);
        }

        return sum;
    }
}
