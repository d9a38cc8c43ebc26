using System.Numerics;
using System.Runtime.CompilerServices;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>The least slabs that hold the position of every subset of a region, each with its radius about it.</summary>
internal struct Hull
{
    private PerDirection<Lanes> _below, _above;

    /// <summary>It starts from the solution's own position, which the all-in-view radius always holds.</summary>
    public Hull()
    {
    }

    public readonly Slabs Slabs => new(SlabOf(0), SlabOf(1), SlabOf(2), SlabOf(3), SlabOf(4));

    /// <param name="separations">The solution's position less each subset's.</param>
    /// <param name="radii">The subsets'.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in AxisLanes separations, in PerDirection<Lanes> radii)
    {
        (Lanes east, Lanes north) = (separations[Directions.East], separations[Directions.North]);
        Add(Directions.East, east, radii);
        Add(Directions.North, north, radii);
        Add(Directions.Up, separations[Directions.Up], radii);
        Add(Directions.NorthEast, Directions.Diagonal * (north + east), radii);
        Add(Directions.NorthWest, Directions.Diagonal * (north - east), radii);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int direction, Lanes separation, in PerDirection<Lanes> radii)
    {
        _below[direction] = Vector.MaxNative(_below[direction], radii[direction] + separation);
        _above[direction] = Vector.MaxNative(_above[direction], radii[direction] - separation);
    }

    private readonly Slab SlabOf(int direction) => new(-Largest(_below[direction]), Largest(_above[direction]));
}
