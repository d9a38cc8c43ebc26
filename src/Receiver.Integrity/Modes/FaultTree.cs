using System.Numerics;
using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Modes;

/// <summary>How likely a set of faults is, or a factor in that.</summary>
/// <param name="Prior">At an instant.</param>
/// <param name="Exposure">Over the exposure.</param>
/// <param name="Likeliest">The product of the events' probabilities, for the likeliest fault of the set.</param>
internal readonly record struct Chance(double Prior, double Exposure, double Likeliest)
{
    public static Chance Certain => new(1, 1, 1);

    public static Chance operator *(in Chance a, in Chance b) => new(a.Prior * b.Prior, a.Exposure * b.Exposure, a.Likeliest * b.Likeliest);

    public static Chance operator +(in Chance a, in Chance b) => new(a.Prior + b.Prior, a.Exposure + b.Exposure, Math.Max(a.Likeliest, b.Likeliest));
}

/// <summary>
/// A set of faults that one subset tolerates. Some satellites are named as faulty. Some constellations are open: faulty
/// as a whole, or in at least so many satellites, whichever they are. All else is healthy.
/// </summary>
internal struct FaultClass
{
    /// <summary>The named satellites and the open constellations.</summary>
    public ulong Removed;

    /// <summary>Four bits for each constellation: that least number of satellites, or zero if it is not open.</summary>
    public uint Depths;

    /// <summary>The chance that just the named satellites are faulty, and nothing else at all.</summary>
    public Chance Named;
    public Chance Chance;

    /// <summary>The part of <see cref="Chance"/> in which every open constellation is faulty as a whole. No split moves it.</summary>
    public Chance Core;

    /// <summary>Whether the core is accounted for elsewhere, and so is no part of this class.</summary>
    public bool LacksCore;

    /// <summary>The classes that it was split into, if any.</summary>
    public int FirstPart, Parts;

    public readonly int DepthOf(int constellation) => (int)(Depths >> (4 * constellation)) & 15;

    public void DropCore()
    {
        Chance = Chance with { Prior = Math.Max(0, Chance.Prior - Core.Prior), Exposure = Math.Max(0, Chance.Exposure - Core.Exposure) };
        (Core, LacksCore) = (default, true);
    }
}

/// <summary>
/// Divides all faults, of any number of events, into classes with exact probabilities. A class can be split into finer
/// ones, whose subsets keep more satellites. However far it is split, each fault lies in exactly one leaf.
/// </summary>
internal sealed class FaultTree(Sky sky, RiskBudgets budgets, int capacity)
{
    /// <summary>A split names at most this many satellites of one constellation.</summary>
    private const int MostNamed = 6, DepthSlots = MostNamed + 2;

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

    /// <summary>Starts with all faults: each satellite alone, and a class for each set of constellations that a fault can touch.</summary>
    public void Plant()
    {
        Chance noFault = Start();
        for (int i = 0; i < sky.Count; i++)
        {
            Add(Make(1UL << i, 0, noFault * _events[i]));
        }

        for (uint touched = 1; touched < 1U << sky.ConstellationCount; touched++)
        {
            uint depth = BitOperations.PopCount(touched) == 1 ? 2U : 1U;
            (ulong Removed, uint Depths) open = default;
            foreach (int constellation in new SatelliteSet(touched))
            {
                open = (open.Removed | sky.Members[constellation], open.Depths | (depth << (4 * constellation)));
            }

            Add(Make(open.Removed, open.Depths, noFault));
        }
    }

    /// <summary>Starts with some classes of an earlier tree for the same threats.</summary>
    public void Plant(ReadOnlySpan<FaultClass> classes)
    {
        Start();
        foreach (ref readonly FaultClass each in classes)
        {
            Add(each with { FirstPart = 0, Parts = 0 });
        }
    }

    /// <summary>What splitting a class by one constellation would do.</summary>
    /// <returns>The share of the class that would move to smaller sets, and the number of those; zeros if there is no such split.</returns>
    public (double Moved, double Parts) Preview(int index, int constellation)
    {
        int depth = _classes[index].DepthOf(constellation), size = SatelliteSet.Count(sky.Members[constellation]);
        if (depth == 0 || depth > MostNamed || depth >= size)
        {
            return default;
        }

        double parts = 1;
        for (int chosen = 0; chosen < depth; chosen++)
        {
            parts = parts * (size - chosen) / (chosen + 1);
        }

        return (1 - (RestOf(_classes[index], constellation).Chance.Exposure / _classes[index].Chance.Exposure), parts);
    }

    /// <summary>Names each choice of the least number of satellites in an open constellation. The rest stays open, one deeper.</summary>
    public void Split(int index, int constellation)
    {
        if (Count + Preview(index, constellation).Parts >= Capacity)
        {
            ReachedLimit = true;
            return;
        }

        ref FaultClass whole = ref _classes[index];
        ulong members = sky.Members[constellation];
        whole.FirstPart = Count;
        Add(RestOf(whole, constellation));
        AddChoices(whole.Removed & ~members, whole.Depths & ~(15U << (4 * constellation)), whole.Named, members, whole.DepthOf(constellation));
        whole.Parts = Count - whole.FirstPart;
    }

    private void AddChoices(ulong removed, uint depths, in Chance named, ulong among, int wanted)
    {
        if (wanted == 0)
        {
            Add(Make(removed, depths, named));
            return;
        }

        foreach (int i in new SatelliteSet(among))
        {
            among &= among - 1;
            AddChoices(removed | (1UL << i), depths, named * _events[i], among, wanted - 1);
        }
    }

    /// <summary>What a split leaves open. It holds the whole of the core.</summary>
    private FaultClass RestOf(in FaultClass whole, int constellation)
    {
        FaultClass rest = Make(whole.Removed, whole.Depths + (1U << (4 * constellation)), whole.Named);
        if (whole.LacksCore)
        {
            rest.DropCore();
        }

        return rest;
    }

    private FaultClass Make(ulong removed, uint depths, in Chance named)
    {
        var made = new FaultClass { Removed = removed, Depths = depths, Named = named, Chance = named, Core = named };
        for (int constellation = 0; depths != 0 && constellation < sky.ConstellationCount; constellation++)
        {
            if (made.DepthOf(constellation) is > 0 and int depth)
            {
                made.Chance *= Open(constellation, depth);
                made.Core *= _whole[constellation];
            }
        }

        return made;
    }

    private void Add(in FaultClass added)
    {
        if (added.Chance.Exposure > 0)
        {
            _classes[Count++] = added;
        }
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
