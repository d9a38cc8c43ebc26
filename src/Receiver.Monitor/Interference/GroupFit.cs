using System.Numerics;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Interference;

/// <summary>How well any group of an epoch's satellites agrees on one position, with a clock for each constellation. A group is a mask of rows.</summary>
internal sealed class GroupFit
{
    /// <summary>Lets a group too small for a position fit perfectly, and changes no other fit.</summary>
    private const double Ridge = 1e-12;

    private const int Axes = 3;

    private readonly Vector3D[] _directions = new Vector3D[IntegrityEngine.MaxSatellites], _centred = new Vector3D[IntegrityEngine.MaxSatellites];
    private readonly double[] _weights = new double[IntegrityEngine.MaxSatellites], _left = new double[IntegrityEngine.MaxSatellites];
    private readonly ulong[] _constellations = new ulong[Constellations.Count];

    /// <summary>The rows of each constellation.</summary>
    public ReadOnlySpan<ulong> Members => _constellations;

    public ulong All { get; private set; }

    /// <param name="view">The sky.</param>
    /// <param name="rangeCount">How many ranges it was made from.</param>
    /// <param name="localNoiseOnly">For changes of ranges, in which the errors of orbit and clock cancel.</param>
    public void Load(SkyView view, int rangeCount, bool localNoiseOnly)
    {
        Array.Clear(_constellations);
        All = 0;
        foreach (ref readonly Sighting sighting in view.Sightings[..rangeCount])
        {
            if (sighting.Row is >= 0 and int row)
            {
                ref readonly SatelliteGeometry bounds = ref view.Rows[row];
                _directions[row] = sighting.Direction;
                _weights[row] = 1 / (localNoiseOnly ? sighting.LocalVariance : bounds.AccuracySigmaMeters * bounds.AccuracySigmaMeters);
                _constellations[bounds.Constellation] |= 1UL << row;
                All |= 1UL << row;
            }
        }
    }

    public void AddVariance(int row, double variance) => _weights[row] /= 1 + (_weights[row] * variance);

    /// <summary>How many more satellites the group has than unknowns.</summary>
    public int Redundancy(ulong group)
    {
        int unknowns = Axes;
        foreach (ulong members in _constellations)
        {
            unknowns += (members & group) != 0 ? 1 : 0;
        }

        return BitOperations.PopCount(group) - unknowns;
    }

    public int ConstellationsWithPosition()
    {
        int count = 0;
        foreach (ulong members in _constellations)
        {
            count += BitOperations.PopCount(members) > Axes ? 1 : 0;
        }

        return count;
    }

    /// <summary>The chi-square of the group's own solution.</summary>
    public double Misfit(ulong group, ReadOnlySpan<double> values) => Fit(group, values).Misfit;

    /// <summary>The group's own solution. The position means something only if the group has no negative redundancy.</summary>
    public (double Misfit, Vector3D Position) Fit(ulong group, ReadOnlySpan<double> values)
    {
        foreach (ulong members in _constellations)
        {
            RemoveClock(members & group, values);
        }

        var normal = new Symmetric3 { EE = Ridge, NN = Ridge, UU = Ridge };
        Vector3D right = default;
        for (ulong rest = group; rest != 0; rest &= rest - 1)
        {
            int row = BitOperations.TrailingZeroCount(rest);
            normal.AddOuter(_centred[row].X, _centred[row].Y, _centred[row].Z, _weights[row]);
            right += _centred[row] * (_weights[row] * _left[row]);
        }

        Vector3D position = Solve(normal, right);
        double misfit = 0;
        for (ulong rest = group; rest != 0; rest &= rest - 1)
        {
            int row = BitOperations.TrailingZeroCount(rest);
            double left = _left[row] - _centred[row].Dot(position);
            misfit += _weights[row] * left * left;
        }

        return (misfit, position);
    }

    /// <summary>The misfit that two groups have together beyond what each has alone: a chi-square of three degrees.</summary>
    public double Disagreement(ulong first, ulong second, ReadOnlySpan<double> values) =>
        Misfit(first | second, values) - Misfit(first, values) - Misfit(second, values);

    /// <summary>The group without the satellite that accounts for most of its misfit.</summary>
    public ulong WithoutWorst(ulong group, ReadOnlySpan<double> values)
    {
        (double Misfit, ulong Group) best = (double.PositiveInfinity, group);
        for (ulong rest = group; rest != 0; rest &= rest - 1)
        {
            ulong tried = group & ~(1UL << BitOperations.TrailingZeroCount(rest));
            double misfit = Misfit(tried, values);
            if (misfit < best.Misfit)
            {
                best = (misfit, tried);
            }
        }

        return best.Group;
    }

    /// <summary>The axes are Earth-fixed, whatever the matrix calls them. By elimination, which stays accurate where the ridge alone holds an axis.</summary>
    private static Vector3D Solve(in Symmetric3 normal, Vector3D right)
    {
        double northByEast = normal.EN / normal.EE, upByEast = normal.EU / normal.EE;
        double northPivot = Math.Max(normal.NN - (northByEast * normal.EN), Ridge), upByNorth = (normal.NU - (upByEast * normal.EN)) / northPivot;
        double upPivot = Math.Max(normal.UU - (upByEast * normal.EU) - (upByNorth * upByNorth * northPivot), Ridge);
        double northRight = right.Y - (northByEast * right.X);
        double up = (right.Z - (upByEast * right.X) - (upByNorth * northRight)) / upPivot;
        double north = (northRight / northPivot) - (upByNorth * up);
        return new Vector3D((right.X / normal.EE) - (northByEast * north) - (upByEast * up), north, up);
    }

    private void RemoveClock(ulong members, ReadOnlySpan<double> values)
    {
        (double weights, double value, Vector3D direction) = (0, 0, default);
        for (ulong rest = members; rest != 0; rest &= rest - 1)
        {
            int row = BitOperations.TrailingZeroCount(rest);
            (weights, value, direction) = (weights + _weights[row], value + (_weights[row] * values[row]), direction + (_directions[row] * _weights[row]));
        }

        for (ulong rest = members; rest != 0; rest &= rest - 1)
        {
            int row = BitOperations.TrailingZeroCount(rest);
            (_left[row], _centred[row]) = (values[row] - (value / weights), _directions[row] - (direction / weights));
        }
    }
}
