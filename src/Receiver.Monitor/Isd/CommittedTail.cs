using Receiver.Integrity;
using Receiver.Integrity.Numerics;

namespace Receiver.Monitor;

/// <summary>
/// Gives a measured bound the tail of its provider's commitment. Three years of errors hold only some hundreds of
/// independent samples, so they cannot show what is rarer than about one in a hundred (Walter 2019, Assertion 6), and the
/// fault rate begins only at 4.42 times the committed sigma. Errors between the two must be in the bound.
/// </summary>
internal static class CommittedTail
{
    public const double LeastWeight = 0.01;

    private const double WeightStep = 1.5, LargestWeight = 0.5;
    private const int SearchPoints = 128;

    /// <summary>Covers what the search can miss between its points.</summary>
    private const double SearchMargin = 1.005;

    /// <summary>Here the narrow component has all but ended, so joining the two costs next to nothing.</summary>
    private const double TransitionSigmas = 4.5;

    /// <summary>The bound of least variance that lies above the measured one and has a tail at least as wide as the commitment.</summary>
    public static PgoParameters Add(PgoParameters measured, double committedSigmaMeters)
    {
        if (measured.TailSigmaMeters >= committedSigmaMeters && measured.TailWeight >= LeastWeight)
        {
            return measured;
        }

        double wide = Math.Max(committedSigmaMeters, measured.TailSigmaMeters);
        (double Variance, double Narrow, double Weight) best = (double.PositiveInfinity, 0, 0);
        for (double weight = LeastWeight; weight < LargestWeight; weight *= WeightStep)
        {
            double narrow = NarrowestCore(measured, wide, weight);
            double variance = ((1 - weight) * narrow * narrow) + (weight * wide * wide);
            if (variance < best.Variance)
            {
                best = (variance, narrow, weight);
            }
        }

        return new PgoParameters(best.Narrow, wide, 1 - best.Weight, TransitionSigmas * best.Narrow);
    }

    /// <summary>Infinite unless the wide component alone has overtaken the measured bound at the last point. It then stays above.</summary>
    private static double NarrowestCore(PgoParameters measured, double wideSigma, double wideWeight)
    {
        double sigma = 0, left = 0;
        for (int point = 1; point <= SearchPoints; point++)
        {
            // The points crowd near zero, where the core decides.
            double x = 8 * measured.TailSigmaMeters * Math.Pow((double)point / SearchPoints, 2);
            left = (measured.Tail(x) - (wideWeight * Normal.Tail(x / wideSigma))) / (1 - wideWeight);
            if (left > 0)
            {
                sigma = Math.Max(sigma, left < 0.5 ? x / Normal.Quantile(left) : double.PositiveInfinity);
            }
        }

        return left > 0 ? double.PositiveInfinity : sigma * SearchMargin;
    }
}
