using System.Numerics;
using System.Runtime.CompilerServices;
using Receiver.Integrity.Numerics;

namespace Receiver.Integrity.Modes;

/// <summary>A set of satellites that may be faulty together.</summary>
/// <param name="Removed">One bit for each satellite.</param>
/// <param name="Prior">Its probability at an instant.</param>
/// <param name="ExposurePrior">Its probability over the exposure.</param>
/// <param name="CountsForEmt">Whether it is likely enough to count in the effective monitor threshold.</param>
internal readonly record struct FaultMode(ulong Removed, double Prior, double ExposurePrior, bool CountsForEmt);

/// <summary>
/// The hypotheses of one solution, in columns that load straight into vectors. Entry 0 is the fault-free one, which
/// removes only what the solution itself excludes. Its prior is 2 because its error may fall on either side.
/// </summary>
internal sealed class ModeList
{
    private readonly ulong[] _removed;
    private readonly double[] _priors;
    private readonly double[] _exposurePriors;
    private readonly double[] _countsForEmt;
    private readonly MaskIndex _index;
    private int _lastAtRisk, _lastForLevels;

    public ModeList(int maxModes)
    {
        MaxModes = maxModes;
        int length = LaneMath.Groups(maxModes + 1) * Lanes.Count;
        _removed = LaneMath.Buffer<ulong>(length);
        _priors = LaneMath.Buffer<double>(length);
        _exposurePriors = LaneMath.Buffer<double>(length);
        _countsForEmt = LaneMath.Buffer<double>(length);
        _index = new MaskIndex(maxModes + 1);
        Start(0, 0);
        Seal();
    }

    public int MaxModes { get; }

    /// <summary>The number of fault modes; they are entries 1 to Count.</summary>
    public int Count { get; private set; }

    public int Groups => LaneMath.Groups(Count + 1);

    /// <summary>The leading vectors, which hold every mode with a prior. The tests of the rest only add to detection.</summary>
    public int GroupsAtRisk => LaneMath.Groups(_lastAtRisk + 1);

    /// <summary>Those, and any more that hold a subset of the region.</summary>
    public int GroupsForLevels => LaneMath.Groups(Math.Min(Count, Math.Max(_lastAtRisk, _lastForLevels)) + 1);

    public ulong Excluded => _removed[0];

    /// <summary>The exposure probability of every fault that the all-in-view solution does not monitor.</summary>
    public double NotMonitored { get; private set; }

    /// <summary>The exposure probability of the faults that all-in-view monitors and this exclusion does not.</summary>
    public double Abandoned { get; private set; }

    public FaultMode this[int entry]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_removed[entry], _priors[entry], _exposurePriors[entry], _countsForEmt[entry] != 0);
    }

    /// <summary>The entry that removes just these satellites; negative if there is none.</summary>
    public int EntryOf(ulong removed) => _index.SlotOf(removed, _removed);

    public LaneMasks Removed(int group) => new(_removed, group * Lanes.Count);

    /// <summary>All bits set except in the fault-free entry and the padding, which remove nothing more and have no test.</summary>
    public Lanes IsFault(int group) => ~Vector.AsVectorDouble(Vector.Equals(Removed(group), new LaneMasks(Excluded)));

    public Lanes Priors(int group) => new(_priors, group * Lanes.Count);

    public Lanes ExposurePriors(int group) => new(_exposurePriors, group * Lanes.Count);

    /// <summary>1 in the lanes that count, otherwise 0.</summary>
    public Lanes CountsForEmt(int group) => Vector.Create<double>(_countsForEmt.AsSpan(group * Lanes.Count));

    /// <summary>Begins a list to which at most so many modes will be added. End it with <see cref="Seal"/>.</summary>
    public void Start(ulong excluded, int maxAdditions)
    {
        _index.Clear(Math.Min(maxAdditions, MaxModes) + 1);
        _index.SlotOf(excluded, []) = 0;
        Write(0, new FaultMode(excluded, 2, double.MaxValue, false));
        (Count, _lastAtRisk, _lastForLevels) = (0, 0, 0);
    }

    /// <summary>Adds a mode, or merges it with one that removes the same satellites. The list must not be full.</summary>
    /// <returns>Its entry.</returns>
    public int Add(in FaultMode mode)
    {
        ref int entry = ref _index.SlotOf(mode.Removed, _removed);
        if (entry < 0)
        {
            entry = ++Count;
            Write(entry, mode);
        }
        else if (entry > 0)
        {
            _priors[entry] += mode.Prior;
            _exposurePriors[entry] += mode.ExposurePrior;
            _countsForEmt[entry] = Math.Max(_countsForEmt[entry], mode.CountsForEmt ? 1 : 0);
        }

        if (mode.Prior != 0 || mode.ExposurePrior != 0)
        {
            _lastAtRisk = Math.Max(_lastAtRisk, entry);
        }

        return entry;
    }

    /// <summary>Adds a subset to which no fault is given.</summary>
    public void AddTest(ulong removed) => Add(new FaultMode(removed, 0, 0, false));

    /// <summary>Makes the entries so far count for the levels, whatever their priors.</summary>
    public void MarkForLevels() => _lastForLevels = Count;

    /// <summary>Notes what the list leaves out, and fills the last vector with entries that weigh nothing.</summary>
    public void Seal(double notMonitored = 0, double abandoned = 0)
    {
        (NotMonitored, Abandoned) = (notMonitored, abandoned);
        for (int entry = Count + 1; entry < Groups * Lanes.Count; entry++)
        {
            Write(entry, new FaultMode(Excluded, 0, 0, false));
        }
    }

    /// <summary>Becomes the modes of an exclusion candidate: each all-in-view mode with the candidate removed as well.</summary>
    /// <remarks>Unless empty, <paramref name="heirs"/> receives the entry that each mode became, or zero.</remarks>
    public void Derive(ModeList allInView, ulong excluded, Sky sky, Span<int> heirs = default)
    {
        Start(excluded, allInView.Count);
        _lastForLevels = allInView._lastForLevels;
        double abandoned = 0;
        for (int entry = 1; entry <= allInView.Count; entry++)
        {
            FaultMode mode = allInView[entry];
            int heir = 0;
            if (sky.IsSolvable(mode.Removed | excluded))
            {
                heir = Add(mode with { Removed = mode.Removed | excluded });
            }
            else
            {
                abandoned += mode.ExposurePrior;
            }

            if (!heirs.IsEmpty)
            {
                heirs[entry] = heir;
            }
        }

        Seal(allInView.NotMonitored, abandoned);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(int entry, in FaultMode mode)
    {
        _removed[entry] = mode.Removed;
        _priors[entry] = mode.Prior;
        _exposurePriors[entry] = mode.ExposurePrior;
        _countsForEmt[entry] = mode.CountsForEmt ? 1 : 0;
    }
}
