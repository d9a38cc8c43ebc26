using Receiver.Integrity.Numerics;

namespace Receiver.Ground.Overbounds;

/// <summary>A zero-mean mixture of a narrow and a wide Gaussian (Yan 2025, 4.11), its fit, and the partition of its core.</summary>
internal readonly record struct Mixture(double CoreWeight, double CoreSigmaMeters, double TailSigmaMeters)
{
    /// <summary>For Gaussian samples the two parts would merge, and the overbound needs them apart.</summary>
    public const double MinSigmaRatio = 1.05;

    private const double MaxCoreWeight = 0.9999;
    private const int MaxIterations = 3000;
    private const double Convergence = 1e-7;

    /// <summary>The relative kurtosis error that the core may have, alpha in 4.22.</summary>
    private const double KurtosisTolerance = 0.05;

    private const int Bisections = 50;

    /// <summary>Maximum likelihood by expectation-maximisation, for the samples about their median.</summary>
    public static Mixture Fit(SampleSet samples)
    {
        double median = samples.Quantile(0.5);
        double deviation = samples.Moments.StandardDeviation;
        (double Square, double Share)[] bins =
            [.. samples.Bins.Select(bin => (Math.Pow(bin.Meters - median, 2), (double)bin.Count / samples.Count))];
        var mixture = new Mixture(0.8, 0.7 * deviation, 2 * deviation);
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            // The floor stops the core from collapsing onto a value that many samples share.
            (Mixture before, mixture) = (mixture, mixture.Improve(bins, deviation / 50));
            if (Math.Abs(mixture.CoreWeight - before.CoreWeight)
                + Math.Abs(Math.Log(mixture.TailSigmaMeters / before.TailSigmaMeters)) < Convergence)
            {
                break;
            }
        }

        return mixture;
    }

    /// <summary>x_rp by 4.17 and 4.22. The kurtoses are exact here; Yan estimates them from 10,000 random samples.</summary>
    public double TransitionMeters()
    {
        (double narrow, double wide) = (CoreSigmaMeters * CoreSigmaMeters, TailSigmaMeters * TailSigmaMeters);
        double crossing =
            Math.Sqrt(2 * narrow * wide / (wide - narrow) * Math.Log(CoreWeight * TailSigmaMeters / ((1 - CoreWeight) * CoreSigmaMeters)));
        (double inside, double outside) = (0.1 * CoreSigmaMeters, Math.Min(crossing, 4 * TailSigmaMeters));
        for (int round = 0; round < Bisections && KurtosisError(outside) > KurtosisTolerance; round++)
        {
            double middle = (inside + outside) / 2;
            (inside, outside) = KurtosisError(middle) > KurtosisTolerance ? (inside, middle) : (middle, outside);
        }

        return outside;
    }

    /// <summary>The probability, second and fourth moment of a standard normal between -z and z.</summary>
    private static (double Mass, double Second, double Fourth) Truncated(double z)
    {
        double mass = 1 - (2 * Normal.Tail(z));
        double second = mass - (2 * z * Normal.Density(z));
        return (mass, second, (3 * second) - (2 * z * z * z * Normal.Density(z)));
    }

    /// <summary>Against a Gaussian that is cut off at the same probability (4.18 to 4.21).</summary>
    private double KurtosisError(double limitMeters)
    {
        (double mass, double second, double fourth) = (0, 0, 0);
        foreach ((double weight, double sigma) in new[] { (CoreWeight, CoreSigmaMeters), (1 - CoreWeight, TailSigmaMeters) })
        {
            (double Mass, double Second, double Fourth) part = Truncated(limitMeters / sigma);
            (mass, second, fourth) = (mass + (weight * part.Mass), second + (weight * part.Second * sigma * sigma),
                fourth + (weight * part.Fourth * Math.Pow(sigma, 4)));
        }

        (double Mass, double Second, double Fourth) normal = Truncated(Normal.Quantile((1 - mass) / 2));
        return (fourth / (second * second) / (normal.Fourth / (normal.Second * normal.Second))) - 1;
    }

    private Mixture Improve((double Square, double Share)[] bins, double minSigmaMeters)
    {
        double odds = (1 - CoreWeight) * CoreSigmaMeters / (CoreWeight * TailSigmaMeters);
        double growth = 0.5 * ((1 / (CoreSigmaMeters * CoreSigmaMeters)) - (1 / (TailSigmaMeters * TailSigmaMeters)));
        (double weight, double coreSquares, double tailSquares) = (0, 0, 0);
        foreach ((double square, double share) in bins)
        {
            double membership = 1 / (1 + (odds * Math.Exp(growth * square)));
            weight += share * membership;
            coreSquares += share * membership * square;
            tailSquares += share * (1 - membership) * square;
        }

        double core = Math.Max(Math.Sqrt(coreSquares / weight), minSigmaMeters);
        return new Mixture(Math.Clamp(weight, 0.5, MaxCoreWeight), core,
            Math.Max(Math.Sqrt(tailSquares / Math.Max(1 - weight, 1e-12)), MinSigmaRatio * core));
    }
}
