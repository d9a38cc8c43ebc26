using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Bounds;

/// <summary>The one-sided probability at which a test is set, with its Gaussian quantile.</summary>
internal readonly record struct TestProbability(double Value, double GaussianQuantile)
{
    public static TestProbability Of(double probability)
    {
        probability = Math.Min(probability, 0.4);
        return new TestProbability(probability, Normal.Quantile(probability));
    }
}

/// <summary>One vector of test statistics, with the state of the search for their thresholds.</summary>
internal struct Separation<TBound>
    where TBound : struct, IErrorBound<TBound>
{
    public TBound Error;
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

    /// <summary>The error of a position that takes so much of each range.</summary>
    static abstract void OfPosition(ReadOnlySpan<SkyRow> rows, ReadOnlySpan<Lanes> coefficients, out TSelf bound);

    /// <summary>The fault-free difference between such a position and a reference one.</summary>
    static abstract void OfSeparation(ReadOnlySpan<SkyRow> rows, ReadOnlySpan<Lanes> coefficients, ReadOnlySpan<double> reference, out TSelf bound);

    /// <summary>For each separation, a value that it exceeds with at most the given probability.</summary>
    static abstract void FindThresholds(Span<Separation<TSelf>> separations, in TestProbability probability);

    /// <summary>At least the probability of exceeding x, which is zero or more; and how fast that falls with x.</summary>
    Lanes Tail(Lanes xMeters, out Lanes density);
}
