using System.Numerics;
using Receiver.Integrity.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>One unknown delay, from nothing to its size, that is the same on several satellites.</summary>
internal readonly record struct SharedDelay(ulong Satellites, double MostMeters);

/// <summary>
/// What to add to a solution's levels for delays that its bounds leave out, and that no test sees because they strike many satellites
/// at once, as an ionospheric front does. The levels rest on whichever subset is free of faults, so the margin covers what the delays
/// do to each subset. A faulty satellite, whose measured delay is wrong too, then cannot cancel it.
/// </summary>
/// <param name="solution">One that has levels.</param>
/// <param name="residuals">Those that it has passed.</param>
/// <param name="slabs">What it made of them.</param>
internal readonly struct DelayMargin(Solution solution, Residuals residuals, Slabs slabs)
{
    /// <summary>The horizontal effect of unknown delays is sought along so many lines, and scaled up for the directions between.</summary>
    private const int Lines = 8;

    /// <param name="knownMeters">Each satellite's delay as measured or assumed, with its sign. It may be empty.</param>
    /// <param name="mostMeters">
    /// Further delays of one sign, each from nothing to this size, which covers a front of any direction and shape. It may be empty.
    /// </param>
    /// <param name="shared">More delays of that sign. They need <paramref name="mostMeters"/>.</param>
    public ProtectionLevels For(ReadOnlySpan<double> knownMeters, ReadOnlySpan<double> mostMeters, ReadOnlySpan<SharedDelay> shared = default)
    {
        // A shared delay acts as one more satellite, whose row is the sum of theirs.
        Span<AxisLanes> rows = stackalloc AxisLanes[solution.Estimator(Directions.Up).Length + shared.Length];
        Span<double> sizes = stackalloc double[rows.Length];
        mostMeters.CopyTo(sizes);
        for (int i = 0; i < shared.Length; i++)
        {
            sizes[mostMeters.Length + i] = shared[i].MostMeters;
        }

        sizes = sizes.ContainsAnyExcept(0) ? sizes : [];
        LoadRows(rows, group: null, shared);
        (Lanes horizontal, Lanes vertical) = EffectOn(rows, knownMeters, sizes);
        for (int group = 0; group < solution.Groups; group++)
        {
            LoadRows(rows, group, shared);
            (Lanes sideways, Lanes upward) = EffectOn(rows, knownMeters, sizes);
            (Lanes roomSideways, Lanes roomUpward) = RoomOf(group);
            (horizontal, vertical) = (Vector.Max(horizontal, sideways - roomSideways), Vector.Max(vertical, upward - roomUpward));
        }

        return new ProtectionLevels(Largest(horizontal), Largest(vertical));
    }

    private static (Lanes Horizontal, Lanes Vertical) EffectOn(
        ReadOnlySpan<AxisLanes> rows, ReadOnlySpan<double> knownMeters, ReadOnlySpan<double> mostMeters)
    {
        Lanes east = default, north = default, up = default;
        for (int i = 0; i < knownMeters.Length; i++)
        {
            Lanes meters = All(knownMeters[i]);
            east = Fma(rows[i][Directions.East], meters, east);
            north = Fma(rows[i][Directions.North], meters, north);
            up = Fma(rows[i][Directions.Up], meters, up);
        }

        Lanes unknown = default;
        for (int line = 0; line < Lines && !mostMeters.IsEmpty; line++)
        {
            (double sin, double cos) = double.SinCosPi((double)line / Lines);
            unknown = Vector.Max(unknown, WorstPush(rows, new LocalOffset(sin, cos, 0), mostMeters));
        }

        return (Vector.SquareRoot((east * east) + (north * north)) + (unknown / double.CosPi(0.5 / Lines)),
            Vector.Abs(up) + WorstPush(rows, Directions.Unit(Directions.Up), mostMeters));
    }

    /// <summary>The delays do most harm where all that push one way along the line are whole, and the others are absent.</summary>
    private static Lanes WorstPush(ReadOnlySpan<AxisLanes> rows, in LocalOffset line, ReadOnlySpan<double> mostMeters)
    {
        (Lanes east, Lanes north, Lanes up) = (All(line.EastMeters), All(line.NorthMeters), All(line.UpMeters));
        Lanes net = default, gross = default;
        for (int i = 0; i < mostMeters.Length; i++)
        {
            ref readonly AxisLanes row = ref rows[i];
            Lanes push = mostMeters[i] * Fma(row[Directions.East], east, Fma(row[Directions.North], north, row[Directions.Up] * up));
            (net, gross) = (net + push, gross + Vector.Abs(push));
        }

        return 0.5 * (gross + Vector.Abs(net));
    }

    /// <summary>Gives S_k for a vector of subsets, or without one S_0 in every lane.</summary>
    private void LoadRows(Span<AxisLanes> rows, int? group, ReadOnlySpan<SharedDelay> shared)
    {
        for (int axis = 0; axis < Solution.Axes; axis++)
        {
            ReadOnlySpan<double> own = solution.Estimator(axis);
            ReadOnlySpan<Lanes> apart = solution.Separations(group ?? 0, axis);
            for (int i = 0; i < own.Length; i++)
            {
                rows[i][axis] = All(own[i]) - (group is null ? Lanes.Zero : apart[i]);
            }

            for (int delay = 0; delay < shared.Length; delay++)
            {
                Lanes sum = default;
                foreach (int i in new SatelliteSet(shared[delay].Satellites))
                {
                    sum += rows[i][axis];
                }

                rows[own.Length + delay][axis] = sum;
            }
        }
    }

    /// <summary>
    /// How far each subset's position could move, in any direction, with the levels still allowing for it. In a region that is the gap
    /// between its radius and the slabs, and in a box the unused part of its threshold. It is infinite for one that they do not rest on.
    /// </summary>
    private (Lanes Horizontal, Lanes Vertical) RoomOf(int group)
    {
        AxisLanes separations = solution.Separate(group, residuals);
        ref readonly TestGroup tests = ref solution.Tests(group);
        Lanes horizontal = All(double.PositiveInfinity), vertical = default;
        for (int direction = 0; direction < solution.Shape.Directions; direction++)
        {
            (double toEast, double toNorth, double toUp) = Directions.Unit(direction);
            Lanes at = -((toEast * separations[Directions.East]) + (toNorth * separations[Directions.North])
                + (toUp * separations[Directions.Up]));
            Lanes room = solution.Shape.IsRegion
                ? Vector.Min(All(slabs[direction].High) - at, at - All(slabs[direction].Low)) - tests.Radii[direction]
                : (Lanes.One / tests.InverseThresholds[direction]) - Vector.Abs(at);
            (horizontal, vertical) = direction == Directions.Up ? (horizontal, room) : (Vector.Min(horizontal, room), vertical);
        }

        return (horizontal, vertical);
    }
}
