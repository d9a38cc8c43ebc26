using System.Numerics;
using System.Runtime.CompilerServices;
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

    /// <summary>A quantile is accepted when its tail is within this share below the target: about 0.1 % in metres.</summary>
    private const double QuantileSlack = 0.03;

    private QuantileTable.Curve _withoutLargest;
    private QuantileTable.Curve _withLargest;
    private Lanes _largestWeight;

    /// <summary>Every satellite in its wide component: always a bound, and the answer outside the table.</summary>
    private GaussianBound _allWide;

    public readonly Lanes WidestSigma => _allWide.WidestSigma;

    public readonly Lanes TypicalSigma => Vector.MinNative(_allWide.WidestSigma, _withLargest.TypicalSigma);

    public static void OfPosition(ReadOnlySpan<SkyRow> rows, ReadOnlySpan<Lanes> coefficients, out PgoBound bound)
    {
        Jumps jumps = default;
        coefficients = coefficients[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            jumps.Add(coefficients[i], rows[i].LevelVariance, rows[i]);
        }

        jumps.ToBound(out bound);
    }

    public static Lanes Threshold(
        ReadOnlySpan<SkyRow> rows, ReadOnlySpan<Lanes> coefficients, ReadOnlySpan<double> reference, in TestProbability probability)
    {
        Jumps jumps = default;
        coefficients = coefficients[..rows.Length];
        reference = reference[..rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            jumps.Add(coefficients[i] - All(reference[i]), rows[i].ThresholdVariance, rows[i]);
        }

        jumps.ToBound(out PgoBound bound);
        return bound.Quantile(probability);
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

    /// <summary>Newton's method on the logarithm of the tail. Only a point whose tail was found small enough is returned.</summary>
    private readonly Lanes Quantile(in TestProbability probability)
    {
        Lanes best = WidestSigma * All(probability.GaussianQuantile);
        Lanes x = TypicalSigma * All(probability.GaussianQuantile);
        Lanes target = All(probability.Value);
        Lanes inverseAim = All(1 / (probability.Value * (1 - (QuantileSlack / 2))));
        Lanes open = Lanes.AllBitsSet;
        for (int step = 0; step < MaxQuantileSteps; step++)
        {
            Lanes tail = TabulatedTail(x, out Lanes density);
            Lanes smallEnough = Above(target, tail);
            best = Vector.ConditionalSelect(smallEnough & open, x, best);
            open &= Vector.ConditionalSelect(smallEnough, Above(target * All(1 - QuantileSlack), tail), Above(best, x));
            if (None(open))
            {
                break;
            }

            Lanes next = Fma(RoughLog(tail * inverseAim), tail / (density + All(double.Epsilon)), x);
            x = Vector.MinNative(Vector.MaxNative(next, x * All(0.5)), best);
        }

        return best;
    }

    /// <summary>The sums over the satellites that the bound needs, gathered in one pass.</summary>
    private struct Jumps
    {
        private Lanes _narrowVariance, _allJumps, _mean, _spread, _largestJump, _largestStep, _secondStep;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Lanes coefficient, double narrowVariance, in SkyRow row)
        {
            Lanes square = coefficient * coefficient;
            Lanes step = square * All(row.Step);
            Lanes jump = square * All(row.VarianceJump);
            Lanes mean = jump - step;
            _narrowVariance = Fma(square, All(narrowVariance), _narrowVariance);
            _allJumps += jump;
            _mean += mean;
            _spread = Fma(mean, step, _spread);
            Lanes larger = Above(jump, _largestJump);
            _secondStep = Vector.MaxNative(_secondStep, Vector.ConditionalSelect(larger, _largestStep, step));
            _largestStep = Vector.ConditionalSelect(larger, step, _largestStep);
            _largestJump = Vector.MaxNative(_largestJump, jump);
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
