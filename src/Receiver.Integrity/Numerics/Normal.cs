using System.Numerics;
using System.Runtime.CompilerServices;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Numerics;

/// <summary>
/// The standard normal distribution. Its upper tail is Q(z) = exp(-z^2 / 2) t P(t) with t = 4 / (4 + z), where P is a
/// least-squares fit on Chebyshev points for z from 0 to 40. Both versions are within 1e-9 of Q's own size.
/// </summary>
internal static class Normal
{
    private const double PeakDensity = 0.3989422804014327;
    private const double P0 = 0.09973557737162161, P1 = 0.09973506859460375, P2 = 0.09351524146808736;
    private const double P3 = 0.08085291698610873, P4 = 0.06502918621993792, P5 = 0.034997559019062055;
    private const double P6 = 0.0531815238291812, P7 = -0.06543377236647731, P8 = 0.11485006066947438;
    private const double P9 = -0.1275376126910233, P10 = 0.06249128282338699, P11 = -0.011417032264944792;

    public static double Density(double z) => PeakDensity * Math.Exp(-0.5 * z * z);

    /// <summary>Q(z).</summary>
    public static double Tail(double z) => z < 0 ? 1 - Tail(-z) : Math.Exp(-0.5 * z * z) * ScaledTail(z);

    /// <summary>Q(z) and the density, for z of zero or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Tail(Lanes z, out Lanes density)
    {
        Lanes bell = Exp(z * z * All(-0.5));
        Lanes t = All(4) / (z + All(4));
        Lanes t2 = t * t;
        Lanes t4 = t2 * t2;
        Lanes low = Fma(Fma(t, All(P3), All(P2)), t2, Fma(t, All(P1), All(P0)));
        Lanes middle = Fma(Fma(t, All(P7), All(P6)), t2, Fma(t, All(P5), All(P4)));
        Lanes high = Fma(Fma(t, All(P11), All(P10)), t2, Fma(t, All(P9), All(P8)));
        density = bell * All(PeakDensity);
        return bell * t * Fma(Fma(high, t4, middle), t4, low);
    }

    /// <summary>The z at which Q(z) equals the probability, which lies strictly between 0 and 1.</summary>
    public static double Quantile(double probability)
    {
        const int MaxSteps = 12;
        if (probability > 0.5)
        {
            return -Quantile(1 - probability);
        }

        // Newton's method on ln Q, which is concave: every step after the first comes down on the root from above.
        double logProbability = Math.Log(probability);
        double z = Math.Sqrt(Math.Max(0, (-2 * logProbability) - Math.Log(-4 * Math.PI * logProbability)));
        for (int i = 0; i < MaxSteps; i++)
        {
            double scaled = ScaledTail(z);
            double step = (Math.Log(scaled) - (0.5 * z * z) - logProbability) * scaled / PeakDensity;
            z += step;
            if (Math.Abs(step) < 1e-6)
            {
                break;
            }
        }

        return z;
    }

    /// <summary>The same within 0.004, from the logarithm of a probability of at most a half (Abramowitz and Stegun, 26.2.23).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes RoughQuantile(Lanes logProbability)
    {
        Lanes t = Vector.SquareRoot(logProbability * All(-2));
        Lanes above = Fma(Fma(t, All(0.010328), All(0.802853)), t, All(2.515517));
        Lanes below = Fma(Fma(Fma(t, All(0.001308), All(0.189269)), t, All(1.432788)), t, Lanes.One);
        return t - (above / below);
    }

    private static double ScaledTail(double z)
    {
        double t = 4 / (4 + z);
        double high = P6 + (t * (P7 + (t * (P8 + (t * (P9 + (t * (P10 + (t * P11)))))))));
        return t * (P0 + (t * (P1 + (t * (P2 + (t * (P3 + (t * (P4 + (t * (P5 + (t * high))))))))))));
    }
}
