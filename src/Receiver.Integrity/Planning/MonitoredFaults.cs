using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Planning;

/// <summary>The classes of faults that a solution monitors, and the exposure probability of those that it leaves.</summary>
internal sealed class MonitoredFaults(Sky sky, RiskBudgets budgets, int capacity)
{
    /// <summary>Keeping exclusions possible may take this share of the budget that is left. That adds about 3 % to the levels.</summary>
    private const double MostForExclusions = 0.75;

    private readonly FaultClass[] _classes = LaneMath.Buffer<FaultClass>(capacity);
    private int _count;

    public ReadOnlySpan<FaultClass> Classes => _classes.AsSpan(0, _count);

    public double Left { get; private set; }

    /// <summary>Whether the tree ran out of room.</summary>
    public bool ReachedLimit { get; private set; }

    public void Take(FaultTree tree, ReadOnlySpan<Treatment> treatments)
    {
        (_count, Left, ReachedLimit) = (0, 0, tree.ReachedLimit);
        for (int index = 1; index < treatments.Length; index++)
        {
            if (treatments[index] == Treatment.Test)
            {
                _classes[_count++] = tree[index];
            }
            else if (treatments[index] == Treatment.Leave)
            {
                Left += tree[index].Chance.Exposure;
            }
        }
    }

    /// <summary>The exposure probability of the monitored faults that no subset tolerates once these satellites are out too.</summary>
    public double Intolerable(ulong excluded)
    {
        double intolerable = 0;
        foreach (ref readonly FaultClass each in Classes)
        {
            intolerable += sky.IsSolvable(each.Removed | excluded) ? 0 : each.Core.Exposure;
        }

        return intolerable;
    }

    /// <summary>
    /// A candidate's small share cannot bear what it finds intolerable, but the whole budget may, if every solution leaves it.
    /// So leave that too, for as many candidates as it allows: satellites first, then constellations, then pairs.
    /// </summary>
    public void KeepExclusionsPossible()
    {
        double mostLeft = Left + (MostForExclusions * (budgets.Integrity - Left));
        ulong needed = 0;
        foreach (ref readonly FaultClass each in Classes)
        {
            needed |= sky.Redundancy(each.Removed) < 2 ? sky.All & ~each.Removed : 0;
        }

        foreach (int i in new SatelliteSet(needed))
        {
            LeaveIntolerable(1UL << i, mostLeft);
        }

        foreach (ulong members in sky.Members)
        {
            LeaveIntolerable(members, mostLeft);
        }

        foreach (int first in new SatelliteSet(needed))
        {
            foreach (int second in new SatelliteSet(needed & ((1UL << first) - 1)))
            {
                LeaveIntolerable((1UL << first) | (1UL << second), mostLeft);
            }
        }
    }

    /// <summary>
    /// A mode for each class, and then for each event even where no level counts on its test. Those find a faulty satellite
    /// early, and catch a spoofer of one trusted constellation.
    /// </summary>
    public void List(ModeList modes, ulong excluded)
    {
        modes.Start(excluded, sky.EventCount + _count);
        foreach (ref readonly FaultClass each in Classes)
        {
            modes.Add(new FaultMode(each.Removed | excluded, each.Chance.Prior, each.Chance.Exposure, budgets.CountsForEmt(each.Chance.Likeliest)));
        }

        for (int i = 0; i < sky.EventCount; i++)
        {
            if (sky.IsSolvable(sky.EventMask(i) | excluded))
            {
                modes.Add(new FaultMode(sky.EventMask(i) | excluded, 0, 0, false));
            }
        }

        modes.Seal();
    }

    private void LeaveIntolerable(ulong candidate, double mostLeft)
    {
        double left = Left + Intolerable(candidate);
        if (left == Left || left > mostLeft)
        {
            return;
        }

        Left = left;
        foreach (ref FaultClass each in _classes.AsSpan(0, _count))
        {
            if (!sky.IsSolvable(each.Removed | candidate))
            {
                each.DropCore();
            }
        }
    }
}
