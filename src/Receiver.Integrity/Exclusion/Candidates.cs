using System.Numerics;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// What may be excluded: each satellite, each constellation and each pair of satellites. The integrity shares of all
/// of them and of the all-in-view solution sum to one, so the risk is bounded whichever is chosen, and for however long.
/// </summary>
internal sealed class Candidates(Sky sky)
{
    public const double AllInViewShare = 0.5, SingleEventsShare = 0.4, PairsShare = 0.1;
    private const double LargestFalseAlert = 1e-3;
    private const int MaxCandidates = Sky.MaxSatellites + Sky.MaxConstellations + (Sky.MaxSatellites * (Sky.MaxSatellites - 1) / 2);

    private readonly ulong[] _masks = new ulong[MaxCandidates + Lanes.Count];
    private readonly ulong[] _ranking = new ulong[MaxCandidates];
    private readonly SubsetClock[] _clocks = new SubsetClock[Sky.MaxConstellations];

    /// <summary>The budgets of a candidate; null if that set is none. A set that is two candidates takes the likelier event's.</summary>
    public Allocation? AllocationOf(ulong excluded, RiskBudgets budgets)
    {
        int first = BitOperations.TrailingZeroCount(excluded), size = SatelliteSet.Count(excluded);
        int constellation = sky.Members.IndexOf(excluded);
        if (size == 1 || constellation >= 0)
        {
            double prior = Math.Max(size == 1 ? Prior(first) : 0, constellation >= 0 ? Prior(sky.Count + constellation) : 0);
            return new Allocation(SingleEventsShare / sky.EventCount, FalseAlert(prior, budgets));
        }

        return size == 2
            ? new Allocation(PairsShare / (sky.Count * (sky.Count - 1) / 2), FalseAlert(Prior(first) * Prior(BitOperations.Log2(excluded)), budgets))
            : null;
    }

    /// <summary>The candidate that an entry of a ranking stands for.</summary>
    public ulong MaskOf(ulong rank) => _masks[(ushort)rank];

    public static double ChiSquareOf(ulong rank) => BitConverter.UInt32BitsToSingle((uint)(rank >> 16));

    /// <summary>Single satellites, and constellations of one or two, in the order in which to try them.</summary>
    public ReadOnlySpan<ulong> RankSmallEvents(Residuals residuals) => Rank(AddEvents(0, 1, 2), residuals);

    /// <summary>Pairs, then the larger constellations. These are many, and seldom needed.</summary>
    public ReadOnlySpan<ulong> RankTheRest(Residuals residuals)
    {
        int count = AddEvents(0, 3, Sky.MaxSatellites);
        for (int first = 0; first < sky.Count; first++)
        {
            for (int second = first + 1; second < sky.Count; second++)
            {
                ulong pair = (1UL << first) | (1UL << second);
                count = sky.Members.Contains(pair) ? count : Add(count, pair);
            }
        }

        return Rank(count, residuals);
    }

    private double Prior(int eventIndex) => sky.EventRate(eventIndex).Probability;

    private double FalseAlert(double prior, RiskBudgets budgets) => Math.Min(LargestFalseAlert, budgets.NoExclusion / (sky.EventCount * prior));

    private int AddEvents(int count, int fewestSatellites, int mostSatellites)
    {
        for (int index = 0; index < sky.EventCount; index++)
        {
            int size = SatelliteSet.Count(sky.EventMask(index));
            bool listedAsSatellite = index >= sky.Count && size == 1;
            count = size >= fewestSatellites && size <= mostSatellites && !listedAsSatellite ? Add(count, sky.EventMask(index)) : count;
        }

        return count;
    }

    private int Add(int count, ulong mask)
    {
        _masks[count] = mask;
        return sky.Redundancy(mask) >= 0 ? count + 1 : count;
    }

    /// <summary>By fewest satellites, then by the smallest chi-square of what remains.</summary>
    private ReadOnlySpan<ulong> Rank(int count, Residuals residuals)
    {
        _masks.AsSpan(count, Lanes.Count).Clear();
        Span<SubsetClock> clocks = _clocks.AsSpan(0, sky.ConstellationCount);
        SubsetGroup subsets = default;
        for (int first = 0; first < count; first += Lanes.Count)
        {
            subsets.Solve(sky, new LaneMasks(_masks, first), clocks);
            Lanes chiSquares = subsets.ChiSquare(sky, clocks, residuals);
            for (int index = first; index < Math.Min(count, first + Lanes.Count); index++)
            {
                ulong chiSquare = BitConverter.SingleToUInt32Bits((float)chiSquares[index - first]);
                _ranking[index] = ((ulong)SatelliteSet.Count(_masks[index]) << 48) | (chiSquare << 16) | (uint)index;
            }
        }

        HeapSort.Sort(_ranking.AsSpan(0, count));
        return _ranking.AsSpan(0, count);
    }
}
