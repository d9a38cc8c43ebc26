using System.Numerics;
using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Modes;

/// <summary>
/// Divides all faults, of any number of events, into classes with exact probabilities. A class can be split into finer
/// ones, whose subsets keep more satellites. However far it is split, each fault lies in exactly one leaf.
/// </summary>
internal sealed class FaultTree(Sky sky, RiskBudgets budgets, int capacity)
{
    /// <summary>A split names at most this many satellites of one constellation.</summary>
    private const int MostNamed = 6, DepthSlots = MostNamed + 2;

    /// <summary>A bundle has one satellite for every so many that its subset would otherwise keep.</summary>
    private const int KeptPerBundled = 8;

    private readonly FaultClass[] _classes = LaneMath.Buffer<FaultClass>(capacity);

    // Odds. Times the probability of no fault, a product of them is an exact probability.
    private readonly Chance[] _events = new Chance[Sky.MaxSatellites + Sky.MaxConstellations];
    private readonly Chance[] _open = new Chance[Sky.MaxConstellations * DepthSlots];
    private readonly Chance[] _whole = new Chance[Sky.MaxConstellations];

    public int Capacity => _classes.Length;

    public int Count { get; private set; }

    /// <summary>Whether a split was refused for want of room.</summary>
    public bool ReachedLimit { get; private set; }

    /// <summary>Class 0 stands for no fault.</summary>
    public ref readonly FaultClass this[int index] => ref _classes[index];

    /// <summary>
    /// Starts with all faults: a class for each set of constellations that a fault can touch. Those of one constellation
    /// are split at once, down to each satellite alone.
    /// </summary>
    public void Plant()
    {
        Chance noFault = Start();
        for (uint touched = 1; touched < 1U << sky.ConstellationCount; touched++)
        {
            var root = new FaultClass { Named = noFault };
            foreach (int constellation in new SatelliteSet(touched))
            {
                root = root.WithDepth(constellation, 1) with { Removed = root.Removed | sky.Members[constellation] };
            }

            int index = Count;
            Add(root);
            if (BitOperations.IsPow2(touched) && index < Count)
            {
                SplitIntoSingles(index, BitOperations.Log2(touched));
            }
        }
    }

    /// <summary>Starts with some classes of an earlier tree for the same threats.</summary>
    public void Plant(ReadOnlySpan<FaultClass> classes)
    {
        Start();
        foreach (ref readonly FaultClass each in classes)
        {
            Add(each);
        }
    }

    /// <summary>Marks the classes that together hold each fault once: those that are not split, under parents that are.</summary>
    public void FindApplying(ReadOnlySpan<Treatment> treatments, Span<bool> applies)
    {
        // Parts come after their class, so one pass down the list decides.
        applies[..Count].Fill(true);
        for (int index = 1; index < Count; index++)
        {
            ref FaultClass each = ref _classes[index];
            if (each.Parts > 0)
            {
                bool isSplit = applies[index] && index < treatments.Length && treatments[index] == Treatment.Split;
                applies.Slice(each.FirstPart, each.Parts).Fill(isSplit);
                applies[index] &= !isSplit;
            }
        }
    }

    /// <summary>What splitting a class by one constellation would do.</summary>
    /// <returns>The share of the class that would move to smaller sets, and the number of those; zeros if there is no such split.</returns>
    public (double Moved, double Parts) Preview(int index, int constellation)
    {
        ref FaultClass whole = ref _classes[index];
        ulong members = sky.Members[constellation];
        if (whole.Parts > 0)
        {
            return default;
        }

        if ((whole.Bundle & members) != 0)
        {
            return (1, SatelliteSet.Count(whole.Bundle));
        }

        int depth = whole.Depths[constellation], size = SatelliteSet.Count(members);
        if (depth == 0 || depth > MostNamed || depth >= size)
        {
            return default;
        }

        double choices = 1;
        for (int chosen = 0; chosen < depth; chosen++)
        {
            choices = choices * (size - chosen) / (chosen + 1);
        }

        double moved = 1 - (Weighed(RestOf(whole, constellation)).Chance.Exposure / whole.Chance.Exposure);
        return (moved, Math.Ceiling(choices / BundleSize(whole, constellation)));
    }

    /// <summary>
    /// Names each satellite of a bundle. Or, in an open constellation, names each choice of its least number of satellites,
    /// and leaves the rest open one deeper. The split must be one that <see cref="Preview"/> knows.
    /// </summary>
    public void Split(int index, int constellation)
    {
        if (Count + Preview(index, constellation).Parts >= Capacity)
        {
            ReachedLimit = true;
            return;
        }

        ref FaultClass whole = ref _classes[index];
        ulong members = sky.Members[constellation];
        FaultClass closed = whole.WithDepth(constellation, 0) with { Removed = whole.Removed & ~members, LacksCore = false };
        whole.FirstPart = Count;
        if ((whole.Bundle & members) != 0)
        {
            AddChoices(closed with { Bundle = 0 }, whole.Bundle, 1);
        }
        else if (BundleSize(whole, constellation) is > 1 and int bundleSize)
        {
            Add(RestOf(whole, constellation));
            AddBundles(closed, members, bundleSize);
        }
        else
        {
            Add(RestOf(whole, constellation));
            AddChoices(closed, members, whole.Depths[constellation]);
        }

        whole.Parts = Count - whole.FirstPart;
    }

    private void SplitIntoSingles(int index, int constellation)
    {
        if (Preview(index, constellation).Parts == 0)
        {
            return;
        }

        Split(index, constellation);
        for (int part = _classes[index].FirstPart, end = Count; part < end; part++)
        {
            if (_classes[part].Bundle != 0)
            {
                Split(part, constellation);
            }
        }
    }

    /// <summary>What a split leaves open. It holds the whole of the core.</summary>
    private static FaultClass RestOf(in FaultClass whole, int constellation) =>
        whole.WithDepth(constellation, whole.Depths[constellation] + 1);

    /// <summary>The more satellites a subset keeps, the more it can spare to cover several faults with one test.</summary>
    private int BundleSize(in FaultClass whole, int constellation)
    {
        int kept = sky.Count - SatelliteSet.Count(whole.Removed & ~sky.Members[constellation]);
        return whole.Bundle == 0 && whole.Depths[constellation] == 1 ? Math.Max(1, kept / KeptPerBundled) : 1;
    }

    private void AddBundles(in FaultClass closed, ulong among, int size)
    {
        for (int bundles = (SatelliteSet.Count(among) + size - 1) / size; bundles > 0; bundles--)
        {
            ulong rest = among;
            for (int taken = SatelliteSet.Count(among) / bundles; taken > 0; taken--)
            {
                rest &= rest - 1;
            }

            ulong bundle = among & ~rest;
            if (BitOperations.IsPow2(bundle))
            {
                AddChoices(closed, bundle, 1);
            }
            else
            {
                Add(closed with { Removed = closed.Removed | bundle, Bundle = bundle });
            }

            among = rest;
        }
    }

    private void AddChoices(in FaultClass soFar, ulong among, int wanted)
    {
        if (wanted == 0)
        {
            Add(soFar);
            return;
        }

        foreach (int i in new SatelliteSet(among))
        {
            among &= among - 1;
            AddChoices(soFar with { Removed = soFar.Removed | (1UL << i), Named = soFar.Named * _events[i] }, among, wanted - 1);
        }
    }

    /// <summary>Adds a leaf, unless it cannot occur.</summary>
    private void Add(in FaultClass described)
    {
        FaultClass leaf = Weighed(described) with { FirstPart = 0, Parts = 0 };
        if (leaf.Chance.Exposure > 0)
        {
            _classes[Count++] = leaf;
        }
    }

    /// <summary>Works out a class's chances from its description.</summary>
    private FaultClass Weighed(FaultClass described)
    {
        Chance ofBundle = default;
        foreach (int i in new SatelliteSet(described.Bundle))
        {
            ofBundle += _events[i];
        }

        (described.Chance, described.Core) = described.Bundle == 0 ? (described.Named, described.Named) : (described.Named * ofBundle, default);
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            if (described.Depths[constellation] is > 0 and var depth)
            {
                described.Chance *= Open(constellation, depth);
                described.Core *= _whole[constellation];
            }
        }

        if (described.LacksCore)
        {
            described.DropCore();
        }

        return described;
    }

    private ref Chance Open(int constellation, int depth) => ref _open[(constellation * DepthSlots) + depth];

    /// <returns>The probability of no fault.</returns>
    private Chance Start()
    {
        Chance noFault = Chance.Certain;
        for (int i = 0; i < sky.EventCount; i++)
        {
            double p = sky.EventRate(i).Probability, exposed = sky.EventRate(i).During(budgets.ExposureHours);
            _events[i] = new Chance(p / (1 - p), exposed / (1 - exposed), p);
            noFault *= new Chance(1 - p, 1 - exposed, 1);
        }

        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            SumOpenOdds(constellation);
        }

        // The error of a fault-free position may fall on either side, and no exposure limits it.
        var twoSided = new Chance(2, double.MaxValue, 0);
        _classes[0] = new FaultClass { Chance = twoSided, Core = twoSided };
        (Count, ReachedLimit) = (1, false);
        return noFault;
    }

    /// <summary>Only sums and products of positive numbers, so that a rare class is not lost to rounding beside a likely one.</summary>
    private void SumOpenOdds(int constellation)
    {
        Span<Chance> atLeast = _open.AsSpan(constellation * DepthSlots, DepthSlots);
        atLeast.Clear();
        atLeast[0] = Chance.Certain;
        foreach (int i in new SatelliteSet(sky.Members[constellation]))
        {
            for (int depth = DepthSlots - 1; depth >= 0; depth--)
            {
                atLeast[depth] += atLeast[Math.Max(0, depth - 1)] * _events[i];
            }
        }

        Chance whole = _whole[constellation] = _events[sky.Count + constellation] * atLeast[0];
        for (int depth = 1; depth < DepthSlots; depth++)
        {
            atLeast[depth] += whole;
        }
    }
}
