using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Modes;

/// <summary>What a planner asks for a class of faults.</summary>
internal enum Treatment : byte
{
    /// <summary>Its subset is tested.</summary>
    Test,

    /// <summary>It is not monitored, and its exposure probability is taken from the budget.</summary>
    Leave,

    /// <summary>Its parts are treated one by one.</summary>
    Split,
}

/// <summary>
/// The accounts of a grouped plan: the classes of faults that it monitors, and the exposure probability of all others. A planner
/// only names treatments. Whatever they are, each fault of the tree is entered here exactly once, with the tree's own probability.
/// </summary>
internal sealed class FaultLedger(Sky sky, RiskBudgets budgets, int capacity)
{
    private readonly FaultClass[] _classes = LaneMath.Buffer<FaultClass>(capacity);
    private readonly bool[] _applies = new bool[capacity];
    private int _count;

    /// <summary>The exposure probability of what was left before the tree was planted.</summary>
    private double? _leftByAllInView;

    public ReadOnlySpan<FaultClass> Classes => _classes.AsSpan(0, _count);

    public double Left { get; private set; }

    /// <summary>Whether the tree ran out of room.</summary>
    public bool ReachedLimit { get; private set; }

    /// <param name="tree">All faults, or for a candidate those that all-in-view monitors.</param>
    /// <param name="treatments">One for each class. A class without one, or that cannot be split as asked, is left.</param>
    /// <param name="allInView">For a candidate, the ledger from which its tree was planted.</param>
    public void Take(FaultTree tree, ReadOnlySpan<Treatment> treatments, FaultLedger? allInView = null)
    {
        (_count, Left, ReachedLimit, _leftByAllInView) = (0, 0, tree.ReachedLimit, allInView?.Left);
        tree.FindApplying(treatments, _applies);
        for (int index = 1; index < tree.Count; index++)
        {
            if (_applies[index] && index < treatments.Length && treatments[index] == Treatment.Test)
            {
                _classes[_count++] = tree[index];
            }
            else if (_applies[index])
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

    /// <summary>Stops monitoring those faults.</summary>
    public void LeaveIntolerable(ulong excluded)
    {
        Left += Intolerable(excluded);
        foreach (ref FaultClass each in _classes.AsSpan(0, _count))
        {
            if (!sky.IsSolvable(each.Removed | excluded))
            {
                each.DropCore();
            }
        }
    }

    /// <summary>
    /// A mode for each class, and then for each event even where no level counts on its test. Those find a faulty satellite
    /// early, and catch a spoofer of one trusted constellation. A region needs the constellations' for its levels.
    /// </summary>
    public void List(ModeList modes, ulong excluded, bool isForRegion)
    {
        modes.Start(excluded, sky.EventCount + _count);
        if (isForRegion)
        {
            AddTests(modes, firstEvent: sky.Count);
            modes.MarkForLevels();
        }

        foreach (ref readonly FaultClass each in Classes)
        {
            modes.Add(new FaultMode(each.Removed | excluded, each.Chance.Prior, each.Chance.Exposure,
                budgets.CountsForEmt(each.Chance.Likeliest)));
        }

        AddTests(modes, firstEvent: 0);
        modes.Seal(notMonitored: _leftByAllInView ?? Left, abandoned: _leftByAllInView is null ? 0 : Left);
    }

    private void AddTests(ModeList modes, int firstEvent)
    {
        for (int i = firstEvent; i < sky.EventCount; i++)
        {
            if (sky.IsSolvable(sky.EventMask(i) | modes.Excluded))
            {
                modes.AddTest(sky.EventMask(i) | modes.Excluded);
            }
        }
    }
}
