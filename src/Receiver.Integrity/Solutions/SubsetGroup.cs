using System.Numerics;
using System.Runtime.CompilerServices;
using Receiver.Integrity.Numerics;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Solutions;

/// <summary>East, north and up, for each lane.</summary>
[InlineArray(Solution.Axes)]
internal struct AxisLanes
{
    private Lanes _element;
}

/// <summary>
/// The least-squares solutions of one vector of satellite subsets. Each is the all-in-view normal matrix less a
/// rank-one term for every removed satellite and for every clock that the removal shifts. That leaves a 3 x 3
/// inverse in closed form, the same work in every lane whatever it removes; an emptied clock simply drops out.
/// </summary>
internal struct SubsetGroup
{
    /// <summary>A determinant or weight this small beside the all-in-view one is mostly rounding error.</summary>
    private const double SmallestDeterminant = 1e-12, SmallestWeightShare = 1e-10;

    private AxisLanes _eastRow, _northRow, _upRow;
    private LaneMasks _removed;
    private ulong _removedInAnyLane, _removedInEveryLane;

    /// <summary>All bits set in the lanes that have a solution. The others hold zeros.</summary>
    public Lanes Solvable { get; private set; }

    public readonly LaneMasks Removed => _removed;

    public readonly ulong RemovedInAnyLane => _removedInAnyLane;

    public readonly (Lanes East, Lanes North, Lanes Up) Variances => (_eastRow[0], _northRow[1], _upRow[2]);

    public readonly bool AllRemove(ulong satellites) => (satellites & ~_removedInEveryLane) == 0;

    /// <param name="sky">The satellites.</param>
    /// <param name="removed">What each lane leaves out.</param>
    /// <param name="clocks">Receives one entry for each constellation; pass the same ones to the other methods.</param>
    public void Solve(Sky sky, LaneMasks removed, Span<SubsetClock> clocks)
    {
        _removed = removed;
        (_removedInAnyLane, _removedInEveryLane) = (0, ulong.MaxValue);
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            _removedInAnyLane |= removed[lane];
            _removedInEveryLane &= removed[lane];
        }

        ReadOnlySpan<SkyRow> rows = sky.Rows;
        Symmetric3 normal = sky.Normal;
        Lanes ee = All(normal.EE), en = All(normal.EN), eu = All(normal.EU), nn = All(normal.NN), nu = All(normal.NU), uu = All(normal.UU);
        Lanes solvable = Lanes.AllBitsSet;
        for (int constellation = 0; constellation < sky.ConstellationCount; constellation++)
        {
            ulong members = sky.Members[constellation];
            Lanes weight = All(sky.WeightSums[constellation]), east = default, north = default, up = default;
            foreach (int i in new SatelliteSet(members & _removedInAnyLane))
            {
                ref readonly SkyRow row = ref rows[i];
                Lanes lost = All(-row.Weight) & Holds(removed, i);
                Lanes e = All(row.East), n = All(row.North), u = All(row.Up);
                Lanes lostEast = lost * e, lostNorth = lost * n, lostUp = lost * u;
                (weight, east, north, up) = (weight + lost, east + lostEast, north + lostNorth, up + lostUp);
                (ee, en, eu) = (Fma(lostEast, e, ee), Fma(lostEast, n, en), Fma(lostEast, u, eu));
                (nn, nu, uu) = (Fma(lostNorth, n, nn), Fma(lostNorth, u, nu), Fma(lostUp, u, uu));
            }

            Lanes weighty = Above(weight, All(SmallestWeightShare * sky.WeightSums[constellation]));
            solvable &= weighty | HoldsAll(removed, members);
            ref SubsetClock clock = ref clocks[constellation];
            clock.InverseWeight = (Lanes.One / weight) & weighty;
            (clock.East, clock.North, clock.Up) = (east * clock.InverseWeight, north * clock.InverseWeight, up * clock.InverseWeight);
            (ee, en, eu) = (ee - (east * clock.East), en - (east * clock.North), eu - (east * clock.Up));
            (nn, nu, uu) = (nn - (north * clock.North), nu - (north * clock.Up), uu - (up * clock.Up));
        }

        Lanes cofactorEE = (nn * uu) - (nu * nu), cofactorEN = (eu * nu) - (en * uu), cofactorEU = (en * nu) - (eu * nn);
        Lanes determinant = (ee * cofactorEE) + (en * cofactorEN) + (eu * cofactorEU);
        double scale = normal.Trace / 3;
        Solvable = solvable & Above(determinant, All(SmallestDeterminant * scale * scale * scale));
        Lanes inverse = (Lanes.One / determinant) & Solvable;
        _eastRow[0] = cofactorEE * inverse;
        _eastRow[1] = _northRow[0] = cofactorEN * inverse;
        _eastRow[2] = _upRow[0] = cofactorEU * inverse;
        _northRow[1] = ((ee * uu) - (eu * eu)) * inverse;
        _northRow[2] = _upRow[1] = ((en * eu) - (ee * nu)) * inverse;
        _upRow[2] = ((ee * nn) - (en * en)) * inverse;
    }

    /// <summary>Each subset's inverse normal matrix times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly AxisLanes Times(in AxisLanes vector)
    {
        Unsafe.SkipInit(out AxisLanes product);
        product[0] = Fma(_eastRow[0], vector[0], Fma(_eastRow[1], vector[1], _eastRow[2] * vector[2]));
        product[1] = Fma(_northRow[0], vector[0], Fma(_northRow[1], vector[1], _northRow[2] * vector[2]));
        product[2] = Fma(_upRow[0], vector[0], Fma(_upRow[1], vector[1], _upRow[2] * vector[2]));
        return product;
    }

    /// <summary>What removing one more satellite would add to each subset's variances.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (Lanes East, Lanes North, Lanes Up) AddedByLosing(int satellite, Sky sky, ReadOnlySpan<SubsetClock> clocks)
    {
        // A satellite that the others cannot replace has no redundancy. It counts as having this much.
        const double LeastRedundancy = 1e-4;
        ref readonly SkyRow row = ref sky.Rows[satellite];
        ref readonly SubsetClock clock = ref clocks[row.Constellation];
        Lanes e = All(row.East) - clock.East, n = All(row.North) - clock.North, u = All(row.Up) - clock.Up;
        Lanes east = Fma(_eastRow[0], e, Fma(_eastRow[1], n, _eastRow[2] * u));
        Lanes north = Fma(_northRow[0], e, Fma(_northRow[1], n, _northRow[2] * u));
        Lanes up = Fma(_upRow[0], e, Fma(_upRow[1], n, _upRow[2] * u));
        Lanes weight = All(row.Weight).Unless(Holds(_removed, satellite));
        Lanes leverage = weight * Fma(east, e, Fma(north, n, Fma(up, u, clock.InverseWeight)));
        Lanes scale = weight / Vector.MaxNative(Lanes.One - leverage, All(LeastRedundancy));
        return (east * east * scale, north * north * scale, up * up * scale);
    }

    /// <summary>For each axis, the largest share by which the variance would grow if one more satellite were removed.</summary>
    public readonly AxisLanes Fragility(Sky sky, ReadOnlySpan<SubsetClock> clocks)
    {
        Lanes mostEast = default, mostNorth = default, mostUp = default;
        for (int i = 0; i < sky.Count; i++)
        {
            (Lanes east, Lanes north, Lanes up) = AddedByLosing(i, sky, clocks);
            (mostEast, mostNorth, mostUp) =
                (Vector.MaxNative(mostEast, east), Vector.MaxNative(mostNorth, north), Vector.MaxNative(mostUp, up));
        }

        AxisLanes growth = default;
        (growth[0], growth[1], growth[2]) = ((mostEast / _eastRow[0]) & Solvable, (mostNorth / _northRow[1]) & Solvable, (mostUp / _upRow[2]) & Solvable);
        return growth;
    }

    /// <summary>The subsets' positions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Estimate(Sky sky, ReadOnlySpan<SubsetClock> clocks, Residuals residuals, out AxisLanes position, out AxisLanes rightSide)
    {
        ReadOnlySpan<SkyRow> rows = sky.Rows;
        ReadOnlySpan<double> meters = residuals.Meters;
        Lanes east = All(residuals.East), north = All(residuals.North), up = All(residuals.Up);
        foreach (int i in new SatelliteSet(_removedInAnyLane))
        {
            ref readonly SkyRow row = ref rows[i];
            ref readonly SubsetClock clock = ref clocks[row.Constellation];
            Lanes lost = All(row.Weight * meters[i]) & Holds(_removed, i);
            east = Fma(lost, clock.East - All(row.East), east);
            north = Fma(lost, clock.North - All(row.North), north);
            up = Fma(lost, clock.Up - All(row.Up), up);
        }

        Unsafe.SkipInit(out rightSide);
        (rightSide[0], rightSide[1], rightSide[2]) = (east, north, up);
        position = Times(rightSide);
    }

    /// <summary>The weighted sum of squares that each subset's fit leaves; a huge number where there is no solution.</summary>
    public readonly Lanes ChiSquare(Sky sky, ReadOnlySpan<SubsetClock> clocks, Residuals residuals)
    {
        Estimate(sky, clocks, residuals, out AxisLanes position, out AxisLanes rightSide);
        Lanes explained = Fma(position[0], rightSide[0], Fma(position[1], rightSide[1], position[2] * rightSide[2]));
        for (int constellation = 0; constellation < clocks.Length; constellation++)
        {
            Lanes lostSum = default;
            foreach (int i in new SatelliteSet(sky.Members[constellation] & _removedInAnyLane))
            {
                Lanes lost = All(sky.Rows[i].Weight * residuals.Meters[i]) & Holds(_removed, i);
                lostSum += lost;
                explained = Fma(lost, All(residuals.Meters[i]), explained);
            }

            explained = Fma(lostSum * lostSum, clocks[constellation].InverseWeight, explained);
        }

        Lanes chiSquare = Vector.Max(All(residuals.WeightedSquares) - explained, Lanes.Zero);
        return Vector.ConditionalSelect(Solvable, chiSquare, All(float.MaxValue));
    }

    /// <summary>The inverse normal matrix of the first lane.</summary>
    public readonly Symmetric3 FirstCovariance() => new()
    {
        EE = _eastRow[0][0],
        EN = _eastRow[1][0],
        EU = _eastRow[2][0],
        NN = _northRow[1][0],
        NU = _northRow[2][0],
        UU = _upRow[2][0],
    };
}

/// <summary>What remains of one constellation in each lane: the weighted mean of its rows, and one over its weight.</summary>
internal struct SubsetClock
{
    public Lanes East, North, Up, InverseWeight;
}
