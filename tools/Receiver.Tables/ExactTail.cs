using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;

namespace Receiver.Tables;

/// <summary>One satellite's part of a sum: a coefficient times its overbound plus its Gaussian local error.</summary>
internal readonly record struct SumTerm(double Coefficient, PgoParameters? Pgo, double LocalSigmaMeters);

/// <summary>Where a discretisation puts the probability between two grid points.</summary>
internal enum Discretisation
{
    /// <summary>At the point farther from zero (Yan 2025, 4.57): an overbound, whose excess shrinks with the step.</summary>
    Outward,

    /// <summary>At the nearer point: its error shrinks with the square of the step.</summary>
    Nearest,
}

/// <summary>
/// The tail of a sum of overbounded errors by discretisation and FFT (Yan 2025, 4.3.5). Slow, and independent of the table.
/// An FFT cannot resolve 1e-12 beside 1, so each distribution is first tilted by exp(theta x), which moves the bulk
/// of the sum to the point of interest, and the result is tilted back.
/// </summary>
internal sealed class ExactTail
{
    private readonly double[] _tails;
    private readonly double _stepMeters;
    private readonly Discretisation _discretisation;

    /// <summary>Computes the tail around <paramref name="nearMeters"/>, on a grid whose size is a power of two.</summary>
    public ExactTail(IReadOnlyList<SumTerm> terms, double nearMeters, Discretisation discretisation, int gridSize)
    {
        _discretisation = discretisation;
        double localVariance = terms.Sum(term => Math.Pow(term.Coefficient * term.LocalSigmaMeters, 2));
        var parts = terms.Where(term => term.Pgo is not null && term.Coefficient != 0)
            .Select(term => new Part(term.Pgo!.Value, Math.Abs(term.Coefficient))).ToList();
        parts.Add(new Part(null, Math.Sqrt(localVariance) + 1e-300));
        double theta = Tilt(parts, nearMeters);
        double reachMeters = Reach(parts, theta, nearMeters);
        _stepMeters = 2 * reachMeters / gridSize;

        var spectrum = new Complex[gridSize];
        Array.Fill(spectrum, Complex.One);
        double logScale = 0;
        foreach (Part part in parts)
        {
            Complex[] masses = TiltedMasses(part, theta, gridSize, out double total);
            logScale += Math.Log(total);
            Fourier.Forward(masses, FourierOptions.Matlab);
            for (int i = 0; i < gridSize; i++)
            {
                spectrum[i] *= masses[i] / total;
            }
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        _tails = new double[(gridSize / 2) + 1];
        for (int point = (gridSize / 2) - 1; point >= 0; point--)
        {
            _tails[point] = _tails[point + 1] + (spectrum[point].Real * Math.Exp(logScale - (theta * point * _stepMeters)));
        }
    }

    /// <summary>The probability that the sum exceeds a value near the one that was asked for.</summary>
    public double At(double meters)
    {
        double position = (meters / _stepMeters) + (_discretisation == Discretisation.Nearest ? 0.5 : 0);
        int point = (int)position;
        return _tails[point] * Math.Pow(_tails[point + 1] / _tails[point], position - point);
    }

    /// <summary>The value that the sum exceeds with this probability.</summary>
    public double Quantile(double probability)
    {
        int point = _tails.Length - 1;
        while (point > 0 && _tails[point] <= probability)
        {
            point--;
        }

        // Entry n holds the mass at grid point n and beyond, which for the nearest point begins half a step lower.
        double fraction = Math.Log(_tails[point] / probability) / Math.Log(_tails[point] / _tails[point + 1]);
        return _stepMeters * (_discretisation == Discretisation.Outward ? point : point - 0.5 + fraction);
    }

    /// <summary>The tilt at which the sum's mean is the point of interest.</summary>
    private static double Tilt(List<Part> parts, double nearMeters)
    {
        double low = 0, high = 40 / parts.Max(part => part.WideSigma);
        for (int step = 0; step < 40; step++)
        {
            double theta = (low + high) / 2;
            (low, high) = (LogMoment(parts, theta * 1.001) - LogMoment(parts, theta)) / (theta * 0.001) < nearMeters ? (theta, high) : (low, theta);
        }

        return low;
    }

    /// <summary>How far the grid must reach for the tilted sum's mass beyond it to be under e^-22, by Chernoff's bound.</summary>
    private static double Reach(List<Part> parts, double theta, double nearMeters)
    {
        double unit = 1 / parts.Max(part => part.WideSigma), atTheta = LogMoment(parts, theta);
        double reach = Enumerable.Range(1, 32).Min(step => (LogMoment(parts, theta + (step * unit / 4)) - atTheta + 22) / (step * unit / 4));
        return Math.Max(reach, 1.25 * nearMeters);
    }

    /// <summary>Roughly ln E exp(theta X), from the mixture that each overbound was made from. It only lays out the grid.</summary>
    private static double LogMoment(List<Part> parts, double theta) => parts.Sum(part =>
    {
        double wide = Math.Pow(theta * part.WideSigma, 2) / 2, narrow = Math.Pow(theta * part.NarrowSigma, 2) / 2;
        return wide + Math.Log(part.WideWeight + ((1 - part.WideWeight) * Math.Exp(narrow - wide)));
    });

    private Complex[] TiltedMasses(Part part, double theta, int gridSize, out double total)
    {
        double edge = _discretisation == Discretisation.Outward ? 0 : 0.5;
        var masses = new Complex[gridSize];
        double beyond = part.Tail(edge * _stepMeters);
        masses[0] = total = Math.Max(0, 1 - (2 * beyond));
        for (int point = 1; point < gridSize / 2 && beyond > 1e-200; point++)
        {
            double next = part.Tail((point + edge) * _stepMeters), growth = Math.Exp(theta * point * _stepMeters);
            masses[point] = (beyond - next) * growth;
            masses[gridSize - point] = (beyond - next) / growth;
            total += masses[point].Real + masses[gridSize - point].Real;
            beyond = next;
        }

        return masses;
    }

    /// <summary>A scaled overbound, or a Gaussian of that scale.</summary>
    private sealed record Part(PgoParameters? Pgo, double Scale)
    {
        public double WideSigma { get; } = Scale * (Pgo?.TailSigmaMeters ?? 1);

        public double NarrowSigma { get; } = Scale * (Pgo?.CoreSigmaMeters ?? 1);

        public double WideWeight { get; } = Pgo?.TailWeight ?? 1;

        public double Tail(double xMeters) =>
            Pgo is { } pgo && xMeters < Scale * pgo.TransitionMeters ? pgo.Tail(xMeters / Scale) : WideWeight * Normal.Tail(xMeters / WideSigma);
    }
}
