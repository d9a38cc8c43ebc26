using System.Numerics;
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
        ReadOnlySpan<SkyRow> rows = sky.Rows;
        subset = subset[..rows.Length];
        separation = separation[..rows.Length];
        Lanes tiny = All(GaussianBound.SmallestVariance);
        Lanes position = tiny, positionJumps = default, apart = tiny, apartJumps = tiny * tiny;
        for (int i = 0; i < rows.Length; i++)
        {
            ref readonly SkyRow row = ref rows[i];
            Lanes inPosition = subset[i] * subset[i], inSeparation = separation[i] * separation[i], step = All(row.Step);
            position = Fma(inPosition, All(row.LevelVariance + row.MeanJump), position);
            apart = Fma(inSeparation, All(row.ThresholdVariance + row.MeanJump), apart);
            (inPosition, inSeparation) = (inPosition * step, inSeparation * step);
            positionJumps = Fma(inPosition, inPosition, positionJumps);
            apartJumps = Fma(inSeparation, inSeparation, apartJumps);
        }

        Position = new GaussianBound(Fma(Vector.SquareRoot(positionJumps), All(PositionJumps), position));
        Jumps = Vector.SquareRoot(apartJumps);
        SeparationSigma = Vector.SquareRoot(Fma(Jumps, All(SeparationJumps), apart));
    }

    /// <summary>All bits set where the separation is more than rounding error.</summary>
    public readonly Lanes IsTest => Above(SeparationSigma, All(1e-6));
}
