using Receiver.Integrity.Numerics;

namespace Receiver.Tables;

/// <summary>
/// The curve behind one row of the table: a bound on the tail of any Gaussian whose random variance has mean 1 and is
/// made of independent jumps no larger than the row's, with no more spread than the row's Poisson sum.
/// </summary>
internal sealed class PoissonMixtureTail
{
    /// <summary>
    /// As a function of v, Q(x / sqrt v) is convex with a rising second derivative while z = x / sqrt v is above
    /// sqrt(5 + sqrt 10) = 2.85697, the largest root of z^4 - 10 z^2 + 15.
    /// </summary>
    private const double ConvexFrom = 2.857;

    /// <summary>The tangent from the origin to that function touches where 2 Q(z) = z phi(z). Its slope is rounded up.</summary>
    private const double TangentPoint = 1.19, TangentSlope = 0.16573;

    /// <summary>Poisson terms are kept down to this, far below the table's smallest probability.</summary>
    private const double SmallestWeight = 1e-32;

    private static readonly double KneeTail = Normal.Tail(ConvexFrom);
    private static readonly double KneeSlope = ConvexFrom * Normal.Density(ConvexFrom) / 2;
    private static readonly double KneeCurvature = KneeSlope * ((ConvexFrom * ConvexFrom) - 3) / 2;

    private readonly List<(double Weight, double Variance)> _terms = [];

    public PoissonMixtureTail(double jump, double share)
    {
        double rate = share / jump;
        double weight = Math.Exp(-rate);
        for (int count = 0; count <= rate || weight > SmallestWeight; count++)
        {
            _terms.Add((weight, 1 - share + (count * jump)));
            weight *= rate / (count + 1);
        }
    }

    public double At(double x)
    {
        double sum = 0;
        foreach ((double weight, double variance) in _terms)
        {
            sum += weight * ContinuedTail(x, variance);
        }

        // Near the centre that expectation is loose. Jensen's inequality on the concave envelope needs only the mean.
        double envelope = x <= TangentPoint ? Normal.Tail(x) : TangentSlope / (x * x);
        return sum < envelope ? sum : envelope;
    }

    /// <summary>Q(x / sqrt v), continued past the end of its convex stretch by its Taylor parabola, which lies above it.</summary>
    internal static double ContinuedTail(double x, double variance)
    {
        double past = (variance * ConvexFrom * ConvexFrom / (x * x)) - 1;
        return past > 0 ? KneeTail + (past * (KneeSlope + (past * KneeCurvature / 2)))
            : variance * 200 < x * x ? 1e-44
            : Normal.Tail(x / Math.Sqrt(variance));
    }
}
