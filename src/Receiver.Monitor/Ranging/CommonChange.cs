namespace Receiver.Monitor.Ranging;

/// <summary>
/// What one constellation's codes have done together against its carriers, as when a receiver's code clock steps or drifts.
/// Filters of different ages would each lag that by another amount, which looks like a change of position. An estimate from
/// all satellites could carry one's fault into the others' ranges, so it counts only while most of them show it clearly.
/// </summary>
internal struct CommonChange
{
    /// <summary>Two satellites may be faulty at once.</summary>
    public const int LeastWitnesses = 3;

    /// <summary>In sigmas of the estimate: a change must be this large at once, or this large for some seconds.</summary>
    private const double SuddenSigmas = 4;

    /// <inheritdoc cref="SuddenSigmas"/>
    public const double LastingSigmas = 1.5;

    /// <summary>By how much a filter would lag that had taken over none of it.</summary>
    private double _takenMeters;
    private double _lastingMeters;

    /// <summary>Of the last estimate; zero while none is applied.</summary>
    public double Variance { get; private set; }

    /// <param name="innovations">Those of the witnesses. It reorders them.</param>
    /// <param name="meanVariance">Of their codes.</param>
    /// <param name="stepSeconds">The time since their last epoch.</param>
    /// <returns>What every filter of the constellation is to take over in this epoch.</returns>
    public double Next(Span<double> innovations, double meanVariance, double stepSeconds)
    {
        double before = _takenMeters * Math.Max(0, 1 - (stepSeconds / CarrierSmoother.TimeConstantSeconds));
        if (innovations.Length < LeastWitnesses)
        {
            _takenMeters = before;
            return 0;
        }

        double median = before + Median.NearerZero(innovations), shown = ShownByMost(innovations, before);
        double variance = Math.PI / 2 * meanVariance / innovations.Length, sigma = Math.Sqrt(variance);
        _lastingMeters = double.Lerp(_lastingMeters, shown, stepSeconds / (stepSeconds + CarrierSmoother.LagSeconds));
        bool isSignificant = Math.Abs(shown) > SuddenSigmas * sigma || Math.Abs(_lastingMeters) > LastingSigmas * sigma;
        (_takenMeters, Variance) = isSignificant ? (median, variance) : (0, 0);
        return _takenMeters - before;
    }

    /// <summary>The change that a majority of at least three reaches on the same side of zero.</summary>
    private static double ShownByMost(ReadOnlySpan<double> sorted, double offset)
    {
        int most = Math.Max(LeastWitnesses, (sorted.Length / 2) + 1);
        return Math.Max(0, sorted[^most] + offset) + Math.Min(0, sorted[most - 1] + offset);
    }
}
