using System.Runtime.CompilerServices;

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

[InlineArray(Sky.MaxConstellations)]
internal struct Depths
{
    private byte _element;
}

/// <summary>
/// A set of faults that one subset tolerates. Some satellites are named as faulty. Of a bundle of satellites, just one is.
/// Some constellations are open: faulty as a whole, or in at least so many satellites, whichever they are. All else is healthy.
/// </summary>
internal struct FaultClass
{
    /// <summary>The named satellites, the bundle and the open constellations.</summary>
    public ulong Removed;

    /// <summary>Satellites of one constellation, or none.</summary>
    public ulong Bundle;

    /// <summary>For each constellation, that least number of satellites, or zero if it is not open.</summary>
    public Depths Depths;

    /// <summary>The chance that just the named satellites are faulty, and nothing else at all.</summary>
    public Chance Named;
    public Chance Chance;

    /// <summary>The part of <see cref="Chance"/> that needs all of <see cref="Removed"/> out, so that no split helps it.</summary>
    public Chance Core;

    /// <summary>Whether the core is accounted for elsewhere, and so is no part of this class.</summary>
    public bool LacksCore;

    /// <summary>The classes that it was split into, if any.</summary>
    public int FirstPart, Parts;

    public readonly FaultClass WithDepth(int constellation, int depth)
    {
        FaultClass changed = this;
        changed.Depths[constellation] = (byte)depth;
        return changed;
    }

    public void DropCore()
    {
        Chance = Chance with { Prior = Math.Max(0, Chance.Prior - Core.Prior), Exposure = Math.Max(0, Chance.Exposure - Core.Exposure) };
        (Core, LacksCore) = (default, true);
    }
}
