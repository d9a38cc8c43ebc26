using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Receiver.Integrity.Bounds;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Planning;

/// <summary>
/// Gaussians with about the same far quantiles as one vector of subsets' errors and separations. They bound nothing, but
/// are smooth and cheap to plan with. Far out, a heavy-tailed sum is at its mean variance plus about its largest jumps.
/// </summary>
internal struct RoughErrors
{
    /// <summary>How much of the jumps' root sum of squares counts. Thresholds lie farther out than levels do.</summary>
    public const double SeparationJumps = 0.75, PositionJumps = 0.5;

    public GaussianBound Position;
    public Lanes SeparationSigma;

    /// <summary>The root sum of squares of the separation's jumps.</summary>
    public Lanes Jumps;

    public RoughErrors(Sky sky, ReadOnlySpan<Lanes> subset, ReadOnlySpan<Lanes> separation)
    {
        Position = new GaussianBound(VarianceOf(sky.LevelErrors, subset, PositionJumps, out _));
        SeparationSigma = Vector.SquareRoot(VarianceOf(sky.ThresholdErrors, separation, SeparationJumps, out Jumps));
    }

    /// <summary>All bits set where the separation is more than rounding error.</summary>
    public readonly Lanes IsTest => Above(SeparationSigma, All(1e-6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes VarianceOf(ReadOnlySpan<ErrorRow> errors, ReadOnlySpan<Lanes> coefficients, double jumpsPart, out Lanes jumps)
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

        jumps = Vector.SquareRoot(squaredSteps);
        return Fma(jumps, All(jumpsPart), mean);
    }
}
