using Receiver.Ground.Sisre;

namespace Receiver.Ground.Overbounds;

/// <summary>The share of the samples that lie at least this far out on one side of zero.</summary>
internal readonly record struct Exceedance(double Meters, double Probability);

/// <summary>
/// Any number of error samples in bounded memory. They are counted in bins 0.1 % wide, and a sample stands at its bin's
/// outer edge, so that whatever bounds the bins bounds the samples.
/// </summary>
internal sealed class SampleSet(string name)
{
    public const double MaxMeters = 1e6;

    /// <summary>Smaller samples count as this.</summary>
    private const double SmallestMeters = 1e-6;

    private static readonly double LogStep = Math.Log(1.001);

    private readonly Dictionary<int, long> _bins = [];
    private (double Meters, long Count)[]? _sorted;
    private long[]? _cumulative;

    public string Name => name;

    public Moments Moments { get; } = new();

    public long Count => Moments.Count;

    /// <summary>How many of the samples can be taken as independent; null if they all can.</summary>
    public double? IndependentCount { get; set; }

    /// <summary>The occupied bins, from the most negative up.</summary>
    public IReadOnlyList<(double Meters, long Count)> Bins => _sorted ??=
        [.. _bins.OrderBy(bin => bin.Key)
            .Select(bin => (Math.Sign(bin.Key) * SmallestMeters * Math.Exp((Math.Abs(bin.Key) - 1) * LogStep), bin.Value))];

    public void Add(double meters)
    {
        int steps = 1 + (int)Math.Ceiling(Math.Log(Math.Max(Math.Abs(meters) / SmallestMeters, 1)) / LogStep);
        int key = meters < 0 ? -steps : steps;
        _bins[key] = _bins.GetValueOrDefault(key) + 1;
        (_sorted, _cumulative) = (null, null);
        Moments.Add(meters);
    }

    public double Quantile(double probability)
    {
        long below = 0;
        _cumulative ??= [.. Bins.Select(bin => below += bin.Count)];
        int found = Array.BinarySearch(_cumulative, (long)Math.Ceiling(probability * Count));
        return Bins[found >= 0 ? found : ~found].Meters;
    }

    /// <summary>The empirical tail at each bin on one side of zero, from the far end in.</summary>
    /// <param name="side">1 for the right tail and -1 for the left.</param>
    public List<Exceedance> Tail(int side)
    {
        long beyond = 0;
        return [.. (side > 0 ? Bins.Reverse() : Bins)
            .TakeWhile(bin => bin.Meters * side > 0)
            .Select(bin => new Exceedance(bin.Meters * side, (double)(beyond += bin.Count) / Count))];
    }

    /// <summary>Both tails as distances beyond a bias, which is what a zero-mean bound must cover.</summary>
    public List<Exceedance> Beyond(double biasMeters) =>
        [.. Tail(1)
            .Concat(Tail(-1))
            .Where(point => point.Meters > biasMeters)
            .Select(point => point with { Meters = point.Meters - biasMeters })];
}
