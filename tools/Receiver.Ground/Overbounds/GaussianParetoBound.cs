using Receiver.Integrity.Numerics;

namespace Receiver.Ground.Overbounds;

/// <summary>
/// A Gaussian core with generalised Pareto tails (Yan 2025, 4.9 and 4.10). It fits tightly, but is not known to survive
/// the summing of errors, so it is only for comparison. Distances count from the bias.
/// </summary>
internal sealed record GaussianParetoBound(
    double BiasMeters, double CoreSigmaMeters, double ThresholdMeters, double ScaleMeters, double Shape)
{
    /// <summary>The tails begin where one side holds this share of the samples.</summary>
    private const double TailShare = 0.025;

    public static GaussianParetoBound Fit(SampleSet samples, double biasMeters)
    {
        List<Exceedance> points = samples.Beyond(biasMeters);
        double threshold = points.Where(point => point.Probability >= TailShare).Select(point => point.Meters).DefaultIfEmpty().Max();
        double sigma = GaussianBounds.SigmaCovering(points.Where(point => point.Meters <= threshold));

        // The shape comes from the first two moments. A negative one would end the tail at the largest sample, so it is not allowed.
        (double Meters, long Count)[] excesses =
            [.. samples.Bins.Select(bin => (Math.Abs(bin.Meters) - biasMeters - threshold, bin.Count)).Where(bin => bin.Item1 > 0)];
        double count = excesses.Sum(bin => bin.Count);
        double mean = excesses.Sum(bin => bin.Meters * bin.Count) / count;
        double variance = excesses.Sum(bin => Math.Pow(bin.Meters - mean, 2) * bin.Count) / count;
        double shape = variance > 0 ? Math.Max(0.5 * (1 - (mean * mean / variance)), 0) : 0;

        // The scale is the least that covers every sample beyond the threshold.
        double start = Normal.Tail(threshold / sigma);
        double Reduced(double probability) =>
            shape == 0 ? Math.Log(start / probability) : (Math.Pow(start / probability, shape) - 1) / shape;
        double scale = points.Where(point => point.Meters > threshold)
            .Select(point => (point.Meters - threshold) / Reduced(point.Probability))
            .DefaultIfEmpty()
            .Max();
        return new GaussianParetoBound(biasMeters, sigma, threshold, scale, shape);
    }

    public double Tail(double meters)
    {
        double excess = (meters - BiasMeters - ThresholdMeters) / ScaleMeters;
        return excess <= 0
            ? Normal.Tail((meters - BiasMeters) / CoreSigmaMeters)
            : Normal.Tail(
                ThresholdMeters / CoreSigmaMeters) * (Shape == 0 ? Math.Exp(-excess) : Math.Pow(1 + (Shape * excess), -1 / Shape));
    }
}
