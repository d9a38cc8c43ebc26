using System.Numerics;
using Receiver.Integrity.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Bounds;

/// <summary>The one-sided probabilities at which a vector of tests is set, with their logarithms and Gaussian quantiles.</summary>
internal readonly struct TestProbability
{
    public TestProbability(Lanes probability)
    {
        // One step of Newton's method on each makes the rough values good to 1e-5 at worst, and leaves the quantile above the true one.
        Value = Limit(probability);
        Lanes roughLog = RoughLog(Value), roughQuantile = Normal.RoughQuantile(roughLog);
        Log = Fma(Value, Exp(-roughLog), roughLog - Lanes.One);
        Lanes tail = Normal.Tail(roughQuantile, out Lanes density);
        GaussianQuantile = Fma(All(2) * (tail - Value) / (tail + Value), tail / density, roughQuantile);
    }

    public Lanes Value { get; }

    public Lanes Log { get; }

    public Lanes GaussianQuantile { get; }

    /// <summary>Into the range where the quantile is positive and finite.</summary>
    public static Lanes Limit(Lanes probability) => Vector.MinNative(Vector.MaxNative(probability, All(1e-200)), All(0.4));
}

/// <summary>One vector of test statistics, with the state of the search for their thresholds.</summary>
internal struct Separation<TBound>
    where TBound : struct, IErrorBound<TBound>
{
    public TBound Error;
    public TestProbability Probability;
    public Lanes ThresholdMeters;

    /// <summary>The next value to try; zero in the lanes that are done.</summary>
    public Lanes TrialMeters;
}

/// <summary>
/// The seam between the integrity equations and the error distribution: an upper bound on the tail of a weighted
/// sum of the satellites' errors, one sum in each lane. Implementations are structs, so that calls are inlined.
/// </summary>
internal interface IErrorBound<TSelf>
    where TSelf : struct, IErrorBound<TSelf>
{
    /// <summary>The sigma of a Gaussian that bounds this distribution, however loosely.</summary>
    Lanes WidestSigma { get; }

    /// <summary>The sigma of a Gaussian with about the same far quantiles; a start for searches.</summary>
    Lanes TypicalSigma { get; }

    /// <summary>The sum that takes so much of each satellite's error.</summary>
    static abstract void Of(ReadOnlySpan<ErrorRow> errors, ReadOnlySpan<Lanes> coefficients, out TSelf bound);

    /// <summary>For each separation, a value that it exceeds with at most its probability.</summary>
    static abstract void FindThresholds(Span<Separation<TSelf>> separations);

    /// <summary>At least the probability of exceeding x, which is zero or more; and how fast that falls with x.</summary>
    Lanes Tail(Lanes xMeters, out Lanes density);
}
