using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// Picks the few modes of a candidate that most likely set its levels: those of single events, those with the largest
/// all-in-view thresholds, and those whose subsets this exclusion leaves weakest.
/// </summary>
internal sealed class ProbeModes(Sky sky, int maxModes)
{
    /// <summary>Of each of the last two kinds, on each axis.</summary>
    private const int Picks = 4;

    private readonly ulong[] _largestThresholds = new ulong[Solution.Axes * Picks];
    private readonly bool[] _picked = new bool[maxModes + 1];
    private readonly ModeList _probe = new(maxModes);

    public int MostModes => sky.EventCount + (2 * Solution.Axes * Picks);

    /// <summary>Call once for each geometry.</summary>
    public void Survey(Solution allInView, ModeList modes)
    {
        Span<(double Size, int Entry)> largest = stackalloc (double, int)[Picks];
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            largest.Clear();
            for (int entry = sky.EventCount; entry <= modes.Count; entry++)
            {
                double inverse = allInView.InverseThresholds(entry / Lanes.Count)[axis][entry % Lanes.Count];
                Insert(largest, (inverse > 0 ? 1 / inverse : 0, entry));
            }

            for (int place = 0; place < Picks; place++)
            {
                _largestThresholds[(axis * Picks) + place] = modes[largest[place].Entry].Removed;
            }
        }
    }

    /// <param name="candidate">With its subsets solved.</param>
    /// <param name="modes">All its modes. The likeliest stand first, so those are the single events.</param>
    public ModeList Pick(Solution candidate, ModeList modes)
    {
        Span<bool> picked = _picked.AsSpan(0, modes.Count + 1);
        picked.Clear();
        foreach (ulong removed in _largestThresholds)
        {
            picked[modes.EntryOf(removed | modes.Excluded)] = true;
        }

        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            PickWeakest(candidate, axis, picked);
        }

        _probe.StartPartOf(modes);
        for (int entry = 1; entry <= modes.Count; entry++)
        {
            if (entry < sky.EventCount || picked[entry])
            {
                _probe.Add(modes[entry]);
            }
        }

        _probe.Seal();
        return _probe;
    }

    /// <summary>Keeps the largest, in falling order.</summary>
    private static void Insert(Span<(double Size, int Entry)> largest, (double Size, int Entry) newcomer)
    {
        for (int place = 0; place < largest.Length && newcomer.Size > largest[^1].Size; place++)
        {
            if (newcomer.Size > largest[place].Size)
            {
                (largest[place], newcomer) = (newcomer, largest[place]);
            }
        }
    }

    /// <summary>Singular subsets are always picked, since they take from the budget.</summary>
    private void PickWeakest(Solution candidate, int axis, Span<bool> picked)
    {
        Span<(double Size, int Entry)> weakest = stackalloc (double, int)[Picks];
        weakest.Clear();
        for (int group = sky.EventCount / Lanes.Count; group < candidate.Groups; group++)
        {
            ref SubsetGroup subsets = ref candidate.Subsets(group);
            Lanes variances = subsets.Variance(axis);
            bool matters = !LaneMath.None(LaneMath.Above(variances, LaneMath.All(weakest[^1].Size)) | ~subsets.Solvable);
            for (int lane = 0, entry = group * Lanes.Count; matters && lane < Lanes.Count && entry < picked.Length; lane++, entry++)
            {
                picked[entry] |= subsets.Solvable[lane] == 0;
                Insert(weakest, (variances[lane], entry));
            }
        }

        foreach ((_, int entry) in weakest)
        {
            picked[entry] = true;
        }
    }
}
