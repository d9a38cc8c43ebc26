using Receiver.Files;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Monitor;

namespace Receiver.Ground.Overbounds;

/// <summary>Every kind of overbound of one set of samples. The PGO and the Gaussian-Pareto bound share the Gaussian bound's bias.</summary>
internal sealed record SampleBounds(
    SampleSet Samples, GaussianBound Gaussian, GaussianBound TwoStep, GaussianParetoBound Pareto, Mixture Mixture, PgoParameters Pgo)
{
    /// <summary>With fewer, the tails are a handful of samples and the fit means nothing.</summary>
    public const int MinSamples = 1000;

    private const double InflationStep = 1.01;

    /// <summary>Enough to widen a sigma ten thousand times.</summary>
    private const int MaxInflations = 2000;

    /// <summary>The smallest probability that the samples say anything about.</summary>
    public double Reach => 1 / (Samples.IndependentCount ?? Samples.Count);

    /// <exception cref="InputException">There are too few samples, or they have no spread.</exception>
    public static SampleBounds Fit(SampleSet samples)
    {
        if (samples.Count < MinSamples)
        {
            throw new InputException(
                $"too few samples: {samples.Count} for {InputException.Quote(samples.Name)}, where a bound needs at least {MinSamples}");
        }

        if (samples.Quantile(0.4) == samples.Quantile(0.6) || samples.Moments.StandardDeviation < 1e-3)
        {
            throw new InputException(
                $"the samples of {samples.Name} have too little spread to fit: under 1 mm, or a fifth of them are equal");
        }

        GaussianBound gaussian = GaussianBounds.Paired(samples);
        var mixture = Mixture.Fit(samples);
        var fitted = new PgoParameters(mixture.CoreSigmaMeters, mixture.TailSigmaMeters, mixture.CoreWeight, mixture.TransitionMeters());
        PgoParameters pgo = Inflate(fitted, samples.Beyond(gaussian.BiasMeters))
            ?? throw new InputException($"no PGO covers the samples of {samples.Name}");
        return new SampleBounds(
            samples, gaussian, GaussianBounds.TwoStep(samples), GaussianParetoBound.Fit(samples, gaussian.BiasMeters), mixture, pgo);
    }

    public double PgoTail(double meters) => Pgo.Tail(meters - Gaussian.BiasMeters);

    /// <summary>Rounded outward. The accuracy sigma is the samples' root mean square, which only sets the false-alert rate.</summary>
    /// <param name="signalBiasMeters">Covers what orbit products cannot show, such as signal deformation.</param>
    /// <param name="others">The values that a fit says nothing of.</param>
    public IsdValues ToIsd(double signalBiasMeters, IsdValues? others = null)
    {
        static double Up(double meters) => Math.Ceiling(meters * 1e4) / 1e4;
        return (others ?? new IsdValues()) with
        {
            SigmaUraMeters = Up(Gaussian.SigmaMeters),
            SigmaUreMeters = Up(Math.Min(Gaussian.SigmaMeters, double.Hypot(Samples.Moments.Mean, Samples.Moments.StandardDeviation))),
            NominalBiasMeters = Up(Gaussian.BiasMeters + signalBiasMeters),
            Pgo = Pgo,
        };
    }

    /// <summary>Yan's Algorithm 1: widens the tail or the core by steps until no sample lies outside.</summary>
    private static PgoParameters? Inflate(PgoParameters pgo, List<Exceedance> points)
    {
        for (int step = 0; step < MaxInflations; step++)
        {
            // Rounding comes before the check, so that the numbers in a file are the ones that were checked.
            pgo = new PgoParameters(
                Round(pgo.CoreSigmaMeters), Round(pgo.TailSigmaMeters), Round(pgo.CoreWeight), Round(pgo.TransitionMeters));
            List<Exceedance> outside = points.FindAll(point => point.Probability > pgo.Tail(point.Meters));
            if (outside.Count == 0)
            {
                return pgo;
            }

            // He widens the tail for any sample beyond x_rp. That never reaches one just beyond it, so the step that helps more is taken.
            double worstMeters = outside.MaxBy(point => point.Probability / pgo.Tail(point.Meters)).Meters;
            (PgoParameters tail, PgoParameters core) = (WidenTail(pgo), pgo with { CoreSigmaMeters = pgo.CoreSigmaMeters * InflationStep });
            pgo = core.Tail(worstMeters) > tail.Tail(worstMeters) ? core : tail;
            pgo = pgo with { TailSigmaMeters = Math.Max(pgo.TailSigmaMeters, Mixture.MinSigmaRatio * pgo.CoreSigmaMeters) };
        }

        return null;
    }

    private static double Round(double value) => double.Parse(value.ToString("G5", null), null);

    /// <summary>The core widens too, just enough to keep k as it is (4.43).</summary>
    private static PgoParameters WidenTail(PgoParameters pgo)
    {
        double tailSigma = pgo.TailSigmaMeters * InflationStep;
        double coreTail = Normal.Tail(pgo.TransitionMeters / pgo.CoreSigmaMeters) * Normal.Tail(
            pgo.TransitionMeters / tailSigma) / Normal.Tail(pgo.TransitionMeters / pgo.TailSigmaMeters);
        return pgo with
        {
            TailSigmaMeters = tailSigma,
            CoreSigmaMeters = Math.Max(
            pgo.CoreSigmaMeters, pgo.TransitionMeters / Normal.Quantile(coreTail))
        };
    }
}
