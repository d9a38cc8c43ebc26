using System.Numerics;
using System.Runtime.CompilerServices;
using Receiver.Integrity.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Bounds;

/// <summary>A sum of Gaussian errors.</summary>
internal readonly struct GaussianBound : IErrorBound<GaussianBound>
{
    /// <summary>Keeps a sum with no terms from dividing by zero.</summary>
    public const double SmallestVariance = 1e-30;

    private readonly Lanes _inverseSigma;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GaussianBound(Lanes variance)
    {
        WidestSigma = Vector.SquareRoot(variance);
        _inverseSigma = Lanes.One / WidestSigma;
    }

    public Lanes WidestSigma { get; }

    public Lanes TypicalSigma => WidestSigma;

    public static void Of(ReadOnlySpan<ErrorRow> errors, ReadOnlySpan<Lanes> coefficients, out GaussianBound bound)
    {
        Lanes variance = All(SmallestVariance);
        coefficients = coefficients[..errors.Length];
        for (int i = 0; i < errors.Length; i++)
        {
            variance = Fma(coefficients[i] * coefficients[i], errors[i].Variance, variance);
        }

        bound = new GaussianBound(variance);
    }

    public static void FindThresholds(Span<Separation<GaussianBound>> separations)
    {
        foreach (ref Separation<GaussianBound> separation in separations)
        {
            separation.ThresholdMeters = separation.Error.WidestSigma * separation.Probability.GaussianQuantile;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Tail(Lanes xMeters, out Lanes density)
    {
        Lanes tail = Normal.Tail(xMeters * _inverseSigma, out density);
        density *= _inverseSigma;
        return tail;
    }
}
