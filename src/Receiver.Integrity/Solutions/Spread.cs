using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Receiver.Integrity.Bounds;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// Roughly how wide one vector of sums of the ranges' errors is. It bounds nothing, but is smooth and cheap. Far out, a
/// heavy-tailed sum is at its mean variance plus about its largest jumps.
/// </summary>
internal readonly struct Spread
{
    /// <summary>How much of the jumps' root sum of squares counts. Thresholds lie farther out than levels do.</summary>
    public const double SeparationJumps = 0.75, PositionJumps = 0.5;

    private readonly Lanes _variance;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Spread(ReadOnlySpan<ErrorRow> errors, ReadOnlySpan<Lanes> coefficients, double jumpsPart)
    {
        Lanes mean = All(GaussianBound.SmallestVariance), squaredSteps = mean * mean;
        ref Lanes coefficient = ref MemoryMarshal.GetReference(coefficients[..errors.Length]);
        foreach (ref readonly ErrorRow error in errors)
        {
            Lanes square = coefficient * coefficient, step = square * error.Step;
            coefficient = ref Unsafe.Add(ref coefficient, 1);
            mean = Fma(square, error.MeanVariance, mean);
            squaredSteps = Fma(step, step, squaredSteps);
        }

        (_variance, Jumps) = (mean, Vector.SquareRoot(squaredSteps));
        FarVariance = Fma(Jumps, All(jumpsPart), mean);
    }

    /// <summary>The root sum of squares of the jumps of its variance.</summary>
    public Lanes Jumps { get; }

    /// <summary>Of a Gaussian with about the same far quantiles.</summary>
    public Lanes FarVariance { get; }

    /// <inheritdoc cref="FarVariance"/>
    public Lanes FarSigma => Vector.SquareRoot(FarVariance);

    /// <summary>Its standard deviation.</summary>
    public Lanes Sigma => Vector.SquareRoot(_variance);
}
