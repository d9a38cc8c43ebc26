using System.Runtime.CompilerServices;

namespace Receiver.Integrity;

/// <summary>The directions along which a region is bounded. The first three are the axes of the tests.</summary>
internal static class Directions
{
    public const int East = 0, North = 1, Up = 2, NorthEast = 3, NorthWest = 4, Count = 5;

    /// <summary>The share of each axis in a diagonal.</summary>
    public const double Diagonal = 0.7071067811865476;

    public static LocalOffset Unit(int direction) => direction switch
    {
        East => new(1, 0, 0),
        North => new(0, 1, 0),
        Up => new(0, 0, 1),
        NorthEast => new(Diagonal, Diagonal, 0),
        _ => new(-Diagonal, Diagonal, 0),
    };

    public static double Along(this in LocalOffset offset, int direction) =>
        Unit(direction) is var (east, north, up) ? (east * offset.EastMeters) + (north * offset.NorthMeters) + (up * offset.UpMeters) : 0;
}

/// <summary>One value for each of the <see cref="Directions"/>.</summary>
[InlineArray(Directions.Count)]
internal struct PerDirection<T>
{
    private T _element;
}

/// <summary>Where the truth lies along one direction, in metres from a solution's position.</summary>
internal readonly record struct Slab(double Low, double High)
{
    public static Slab Within(double meters) => new(-meters, meters);
}

/// <summary>
/// The region that holds the truth, about a solution's position: an octagon in the horizontal, and an interval in height.
/// </summary>
internal readonly record struct Slabs(Slab East, Slab North, Slab Up, Slab NorthEast, Slab NorthWest)
{
    private const double RootOfTwo = 2 * Directions.Diagonal;

    public Slab this[int direction] => direction switch
    {
        Directions.East => East,
        Directions.North => North,
        Directions.Up => Up,
        Directions.NorthEast => NorthEast,
        _ => NorthWest,
    };

    public static Slabs Of(ReadOnlySpan<Slab> slabs) => new(slabs[0], slabs[1], slabs[2], slabs[3], slabs[4]);

    /// <summary>Its diagonal slabs just touch its corners.</summary>
    public static Slabs Box(double eastMeters, double northMeters, double upMeters)
    {
        var diagonal = Slab.Within(Directions.Diagonal * (eastMeters + northMeters));
        return new Slabs(Slab.Within(eastMeters), Slab.Within(northMeters), Slab.Within(upMeters), diagonal, diagonal);
    }

    public bool Holds(in LocalOffset point)
    {
        bool holds = true;
        for (int direction = 0; direction < Directions.Count; direction++)
        {
            holds &= point.Along(direction) >= this[direction].Low && point.Along(direction) <= this[direction].High;
        }

        return holds;
    }

    /// <summary>The distances from a point to the farthest corner and to the farther end, rounded up to the millimetre.</summary>
    public ProtectionLevels LevelsFrom(in LocalOffset point)
    {
        (double east, double north, double up) = point;
        (double northEast, double northWest) = (Directions.Diagonal * (north + east), Directions.Diagonal * (north - east));

        // How far each side lies from the point, once round from the east.
        ReadOnlySpan<double> sides =
        [
            East.High - east, NorthEast.High - northEast, North.High - north, NorthWest.High - northWest,
            east - East.Low, northEast - NorthEast.Low, north - North.Low, northWest - NorthWest.Low,
        ];
        double farthest = 0;
        for (int side = 0; side < sides.Length; side++)
        {
            // A side that lies beyond the corner of its two neighbours is no part of the octagon.
            double here = Touching(sides, side), along = (RootOfTwo * Touching(sides, side + 1)) - here;
            farthest = Math.Max(farthest, (here * here) + (along * along));
        }

        return new ProtectionLevels(RoundUp(Math.Sqrt(farthest)), RoundUp(Math.Max(Up.High - up, up - Up.Low)));
    }

    private static double Touching(ReadOnlySpan<double> sides, int side) =>
        Math.Min(sides[side % 8], (sides[(side + 7) % 8] + sides[(side + 1) % 8]) / RootOfTwo);

    /// <summary>The slack leaves a whole number of millimetres as it is.</summary>
    private static double RoundUp(double meters) => Math.Ceiling((1000 * meters) - 1e-6) / 1000;
}
