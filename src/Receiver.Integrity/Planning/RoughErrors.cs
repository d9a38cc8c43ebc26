using Receiver.Integrity.Bounds;
using Receiver.Integrity.Solutions;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Planning;

/// <summary>Gaussians with about the same far quantiles as one vector of subsets' errors and separations, to plan with.</summary>
internal struct RoughErrors
{
    public GaussianBound Position;
    public Spread Separation;
    public Lanes SeparationSigma;

    public RoughErrors(Sky sky, ReadOnlySpan<Lanes> subset, ReadOnlySpan<Lanes> separation)
    {
        Position = new GaussianBound(new Spread(sky.LevelErrors, subset, Spread.PositionJumps).FarVariance);
        Separation = new Spread(sky.ThresholdErrors, separation, Spread.SeparationJumps);
        SeparationSigma = Separation.FarSigma;
    }

    /// <summary>All bits set where the separation is more than rounding error.</summary>
    public readonly Lanes IsTest => Above(SeparationSigma, All(1e-6));
}
