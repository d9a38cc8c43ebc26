using Receiver.Integrity.Numerics;

namespace Receiver.Ground.Overbounds;

/// <summary>Two Gaussians, one bias to each side of zero, whose outer tails cover the samples' tails.</summary>
internal readonly record struct GaussianBound(double BiasMeters, double SigmaMeters)
{
    public double Tail(double meters) => Normal.Tail((meters - BiasMeters) / SigmaMeters);
}

/// <summary>The Gaussian overbounds of Yan 2025, 4.1.</summary>
internal static class GaussianBounds
{
    /// <summary>
    /// The bias lies this much probability beyond the median. At the median itself, no finite sigma is sure to cover
    /// the samples next to it. For a symmetric error this costs a twentieth of a sigma.
    /// </summary>
    private const double BiasMargin = 0.02;

    private const int GridPoints = 300;
    private const int Bisections = 30;

    public static GaussianBound Paired(SampleSet samples)
    {
        double bias = Math.Max(Math.Abs(samples.Quantile(0.5 - BiasMargin)), Math.Abs(samples.Quantile(0.5 + BiasMargin)));
        return new GaussianBound(bias, SigmaCovering(samples.Beyond(bias)));
    }

    /// <summary>The least sigma of a zero-mean Gaussian that covers the points, all of which have a probability under one half.</summary>
    public static double SigmaCovering(IEnumerable<Exceedance> points) =>
        points.Select(point => point.Meters / Normal.Quantile(point.Probability)).DefaultIfEmpty().Max();

    /// <summary>
    /// The two-step bound (4.1 to 4.3), on a grid of probabilities. For each side it finds the symmetric, unimodal
    /// distribution with the least bias that lies wholly beyond the samples, and then covers that one's outer half.
    /// </summary>
    public static GaussianBound TwoStep(SampleSet samples)
    {
        double[] grid = [.. Enumerable.Range(0, GridPoints)
            .Select(index => (0.5 - BiasMargin) * Math.Pow((0.5 - BiasMargin) * samples.Count, -index / (GridPoints - 1.0)))];
        double[] high = [.. grid.Select(probability => samples.Quantile(1 - (0.999 * probability)))];
        double[] low = [.. grid.Select(probability => samples.Quantile(0.999 * probability))];
        GaussianBound right = OneSide(grid, high, low);
        GaussianBound left = OneSide(grid, [.. low.Select(meters => -meters)], [.. high.Select(meters => -meters)]);
        return new GaussianBound(Math.Max(0, Math.Max(left.BiasMeters, right.BiasMeters)), Math.Max(left.SigmaMeters, right.SigmaMeters));
    }

    /// <summary>
    /// A symmetric distribution has the quantiles bias +- width(p), and is unimodal if the width is convex. It lies beyond the
    /// samples if the width is at least outer - bias and at most bias - inner.
    /// </summary>
    private static GaussianBound OneSide(double[] grid, double[] outer, double[] inner)
    {
        double[] Widest(double bias) => ConvexBelow(grid, [.. inner.Select(meters => bias - meters)]);
        (double tooSmall, double enough) = (inner[0], outer[^1]);
        for (int round = 0; round < Bisections; round++)
        {
            double bias = (tooSmall + enough) / 2;
            bool fits = Widest(bias).Zip(outer).All(pair => pair.First >= pair.Second - bias);
            (tooSmall, enough) = fits ? (tooSmall, bias) : (bias, enough);
        }

        return new GaussianBound(
            enough, SigmaCovering(Widest(enough).Zip(grid, (meters, probability) => new Exceedance(meters, probability))));
    }

    /// <summary>The greatest function of 1/2 - p that is convex, starts at zero and stays under the limits.</summary>
    private static double[] ConvexBelow(double[] grid, double[] limits)
    {
        double[] widths = new double[grid.Length];
        (double probability, double width) = (0.5, 0);
        for (int index = 0; index < grid.Length; (probability, width) = (grid[index - 1], widths[index - 1]))
        {
            // It runs straight to the limit that is seen under the lowest slope.
            (int corner, double slope) = (index, double.PositiveInfinity);
            for (int later = index; later < grid.Length; later++)
            {
                double needed = (limits[later] - width) / (probability - grid[later]);
                (corner, slope) = needed <= slope ? (later, needed) : (corner, slope);
            }

            for (; index <= corner; index++)
            {
                widths[index] = width + (slope * (probability - grid[index]));
            }
        }

        return widths;
    }
}
