using Receiver.Integrity.Numerics;

namespace Receiver.Integrity;

/// <summary>
/// A bound on an error with a narrow core and a wide tail (Yan 2025, 4.3). Make it once and share it: the constructor
/// searches for the mixture of two Gaussians, with a tail above the bound's everywhere, that the engine works with.
/// </summary>
public sealed class PrincipalGaussianOverbound
{
    private const int SearchPoints = 32, SearchPasses = 2;

    /// <summary>Covers what the search can miss between its points.</summary>
    private const double SearchMargin = 1.0005;

    /// <summary>Makes the bound from Yan's sigma 1, sigma 2, p1 and x_rp.</summary>
    /// <exception cref="ArgumentException">The numbers define no overbound; the message names the one at fault.</exception>
    public PrincipalGaussianOverbound(double coreSigmaMeters, double tailSigmaMeters, double coreWeight, double transitionMeters)
        : this(new PgoParameters(coreSigmaMeters, tailSigmaMeters, coreWeight, transitionMeters))
    {
    }

    internal PrincipalGaussianOverbound(PgoParameters parameters)
    {
        if (parameters.Problem() is { } problem)
        {
            throw new ArgumentException(problem);
        }

        Parameters = parameters;
        WideWeight = parameters.TailWeight;
        double narrowSigma = NarrowestCore(parameters, WideWeight);
        if (!(narrowSigma < parameters.TailSigmaMeters))
        {
            // The core is too flat for any such mixture, so one Gaussian has to do.
            WideWeight = 0;
            narrowSigma = Math.Max(parameters.TailSigmaMeters, NarrowestCore(parameters, 0));
        }

        NarrowVariance = narrowSigma * narrowSigma;
        VarianceJump = Math.Max(0, (parameters.TailSigmaMeters * parameters.TailSigmaMeters) - NarrowVariance);
    }

    internal PgoParameters Parameters { get; }

    /// <summary>The probability of the mixture's wide component.</summary>
    internal double WideWeight { get; }

    internal double NarrowVariance { get; }

    /// <summary>The wide component's variance minus the narrow one's.</summary>
    internal double VarianceJump { get; }

    internal double Variance => NarrowVariance + (WideWeight * VarianceJump);

    /// <summary>Beyond the transition the wide component alone equals the bound, so only the core sets the narrow sigma.</summary>
    private static double NarrowestCore(PgoParameters pgo, double wideWeight)
    {
        double narrowWeight = 1 - wideWeight;
        double shift = pgo.CoreShift;
        double densityLeft = (((pgo.CoreWeight / pgo.CoreSigmaMeters) - (wideWeight / pgo.TailSigmaMeters)) * Normal.Density(0)) + shift;
        if (narrowWeight < 1e-3 || densityLeft <= 0)
        {
            return double.PositiveInfinity;
        }

        // Each pass searches around the best point of the one before. The start value is the limit as x goes to zero.
        double sigma = narrowWeight * Normal.Density(0) / densityLeft;
        (double from, double to) = (0, pgo.TransitionMeters);
        for (int pass = 0; pass < SearchPasses; pass++)
        {
            (double Sigma, double X) best = (0, from);
            double step = (to - from) / SearchPoints;
            for (int point = 1; point < SearchPoints; point++)
            {
                double x = from + (point * step), needed = SigmaNeededAt(x);
                best = needed > best.Sigma ? (needed, x) : best;
            }

            (sigma, from, to) = (Math.Max(sigma, best.Sigma), best.X - step, best.X + step);
        }

        return sigma * SearchMargin;

        double SigmaNeededAt(double x)
        {
            double tail = 0.5 - (pgo.CoreWeight * (0.5 - Normal.Tail(x / pgo.CoreSigmaMeters))) - (shift * x);
            double left = (tail - (wideWeight * Normal.Tail(x / pgo.TailSigmaMeters))) / narrowWeight;
            return left >= 0.5 ? double.PositiveInfinity : left > 1e-15 && x > 0 ? x / Normal.Quantile(left) : 0;
        }
    }
}
