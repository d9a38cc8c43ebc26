using Receiver.Monitor;

namespace Receiver.Reporting;

/// <summary>The median and the least of any number of lengths, in fixed memory. The median is good to 0.5 %.</summary>
internal sealed class LevelTally
{
    private const double SmallestMeters = 0.1, BinsPerFactorOfE = 200;

    /// <summary>Up to 48 km; the last bin takes all above.</summary>
    private const int Bins = 2620;

    private readonly (long Count, double Largest)[] _bins = new (long, double)[Bins];

    public long Count { get; private set; }

    public double LeastMeters { get; private set; } = double.PositiveInfinity;

    /// <summary>One of the values, and never below the true median. NaN if there are none.</summary>
    public double MedianMeters
    {
        get
        {
            long below = 0;
            foreach ((long count, double largest) in _bins)
            {
                below += count;
                if (count > 0 && 2 * below >= Count)
                {
                    return largest;
                }
            }

            return double.NaN;
        }
    }

    public void Add(double meters)
    {
        ref (long Count, double Largest) bin = ref _bins[(int)Math.Clamp(Math.Log(meters / SmallestMeters) * BinsPerFactorOfE, 0, Bins - 1)];
        bin = (bin.Count + 1, Math.Max(bin.Largest, meters));
        LeastMeters = Math.Min(LeastMeters, meters);
        Count++;
    }
}
