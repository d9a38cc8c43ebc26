using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Bounds;

/// <summary>
/// A sum of errors with Principal Gaussian Overbounds. Each error is bounded by a Gaussian whose variance jumps with a
/// small probability, so the sum is a Gaussian with a random variance. The largest jump is kept exactly, as two
/// branches; the others become a Poisson number of equal jumps, whose tail is tabulated. docs/heavy-tails.md has the proof.
/// </summary>
internal struct PgoBound : IErrorBound<PgoBound>
{
    private const int MaxQuantileSteps = 8;
    private const double SmallestDensity = 1e-200;

    /// <summary>A quantile is accepted when its tail is within this share below the target: about 0.3 % in metres.</summary>
    private const double QuantileSlack = 0.08;

    private QuantileTable.Curve _withoutLargest;
    private QuantileTable.Curve _withLargest;
    private Lanes _largestWeight;

    /// <summary>Every satellite in its wide component: always a bound, and the answer outside the table.</summary>
    private GaussianBound _allWide;

    public readonly Lanes WidestSigma => _allWide.WidestSigma;

    public readonly Lanes TypicalSigma => Vector.MinNative(_allWide.WidestSigma, _withLargest.TypicalSigma);

    public static void Of(ReadOnlySpan<ErrorRow> errors, ReadOnlySpan<Lanes> coefficients, out PgoBound bound)
    {
        Jumps.Sum(errors, coefficients, out Jumps jumps);
        jumps.ToBound(out bound);
    }

    /// <summary>
    /// Newton's method on the logarithm of the tail. Only a value whose tail was found small enough replaces the Gaussian one.
    /// Each round steps every search once, so that the processor can overlap their look-ups.
    /// </summary>
    public static void FindThresholds(Span<Separation<PgoBound>> separations)
    {
        foreach (ref Separation<PgoBound> separation in separations)
        {
            separation.ThresholdMeters = separation.Error.WidestSigma * separation.Probability.GaussianQuantile;
            separation.TrialMeters = separation.Error.TypicalSigma * separation.Probability.GaussianQuantile;
        }

        Lanes logSlack = All(Math.Log(1 - (QuantileSlack / 2))), stillOpen = Lanes.AllBitsSet;
        for (int round = 0; round < MaxQuantileSteps && !None(stillOpen); round++)
        {
            stillOpen = default;
            foreach (ref Separation<PgoBound> separation in separations)
            {
                Lanes x = separation.TrialMeters, open = Above(x, Lanes.Zero);
                if (None(open))
                {
                    continue;
                }

                Lanes target = separation.Probability.Value, logAim = separation.Probability.Log + logSlack;
                Lanes tail = separation.Error.TabulatedTail(x, out Lanes density), smallEnough = Above(target, tail);
                Lanes best = separation.ThresholdMeters = Vector.ConditionalSelect(smallEnough & open, x, separation.ThresholdMeters);
                open &= Vector.ConditionalSelect(smallEnough, Above(target * All(1 - QuantileSlack), tail), Above(best, x));
                Lanes next = Fma(RoughLog(tail) - logAim, tail / (density + All(SmallestDensity)), x);
                separation.TrialMeters = Vector.MinNative(Vector.MaxNative(next, x * All(0.5)), best) & open;
                stillOpen |= open;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Tail(Lanes xMeters, out Lanes density)
    {
        Lanes tabulated = TabulatedTail(xMeters, out density);
        Lanes gaussian = _allWide.Tail(xMeters, out Lanes gaussianDensity);
        density = Vector.ConditionalSelect(Above(tabulated, gaussian), gaussianDensity, density);
        return Vector.MinNative(tabulated, gaussian);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Lanes TabulatedTail(Lanes xMeters, out Lanes density)
    {
        Lanes without = _withoutLargest.Tail(xMeters, out Lanes decayWithout) * (Lanes.One - _largestWeight);
        Lanes with = _withLargest.Tail(xMeters, out Lanes decayWith) * _largestWeight;
        density = Fma(without, decayWithout, with * decayWith);
        return without + with;
    }

    /// <summary>The sums over the satellites that the bound needs, gathered in one pass.</summary>
    private struct Jumps
    {
        private Lanes _narrowVariance, _allJumps, _mean, _spread, _largestJump, _largestStep, _secondStep;

        /// <summary>On its own, the loop keeps its sums in registers.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        public static void Sum(ReadOnlySpan<ErrorRow> errors, ReadOnlySpan<Lanes> coefficients, out Jumps sums)
        {
            Lanes narrowVariance = default, allJumps = default, mean = default, spread = default;
            Lanes largestJump = default, largestStep = default, secondStep = default;
            ref Lanes coefficient = ref MemoryMarshal.GetReference(coefficients[..errors.Length]);
            foreach (ref readonly ErrorRow error in errors)
            {
                Lanes square = coefficient * coefficient;
                coefficient = ref Unsafe.Add(ref coefficient, 1);
                narrowVariance = Fma(square, error.Variance, narrowVariance);
                if (error.IsHeavy)
                {
                    Lanes jump = square * error.VarianceJump, step = square * error.Step, larger = Above(jump, largestJump);
                    allJumps += jump;
                    mean += jump - step;
                    spread = Fma(jump - step, step, spread);
                    secondStep = Vector.MaxNative(secondStep, Vector.ConditionalSelect(larger, largestStep, step));
                    largestStep = Vector.ConditionalSelect(larger, step, largestStep);
                    largestJump = Vector.MaxNative(largestJump, jump);
                }
            }

            (sums._narrowVariance, sums._allJumps, sums._mean, sums._spread) = (narrowVariance, allJumps, mean, spread);
            (sums._largestJump, sums._largestStep, sums._secondStep) = (largestJump, largestStep, secondStep);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void ToBound(out PgoBound bound)
        {
            Lanes narrowVariance = _narrowVariance + All(GaussianBound.SmallestVariance);
            Lanes largestMean = _largestJump - _largestStep;
            Lanes meanVariance = narrowVariance + Vector.MaxNative(_mean - largestMean, Lanes.Zero);
            Lanes spread = Vector.MaxNative(_spread - (largestMean * _largestStep), Lanes.Zero);
            bound._withoutLargest = new QuantileTable.Curve(meanVariance, _secondStep, spread);
            bound._withLargest = new QuantileTable.Curve(meanVariance + _largestJump, _secondStep, spread);
            bound._largestWeight = largestMean / (_largestJump + All(GaussianBound.SmallestVariance));
            bound._allWide = new GaussianBound(narrowVariance + _allJumps);
        }
    }
}
