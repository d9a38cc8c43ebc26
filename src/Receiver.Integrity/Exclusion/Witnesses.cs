using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// The few modes whose tests failed most recently. A wrong candidate nearly always fails one of them again, and that
/// costs a handful of subsets to find out instead of all of them. The thresholds here are never below the candidate's
/// own, so a candidate that is refuted here would have failed its full test too.
/// </summary>
internal sealed class Witnesses(Sky sky, ModeList allInViewModes, SolutionBuilder builder)
{
    private const int Capacity = 7;

    /// <summary>Thresholds from the table are found to within a small slack, so they do not quite grow with the mode count.</summary>
    private const double SureRatio = 1.03;

    private readonly ulong[] _removed = new ulong[Capacity];
    private readonly ModeList _modes = new(Capacity);
    private readonly Solution _solution = new(sky, LaneMath.Groups(Capacity + 1));
    private int _added;

    public void Clear() => _added = 0;

    /// <summary>Remembers the all-in-view mode that lies behind a solution's worst test.</summary>
    public void AddWorstOf(Solution failed, Residuals residuals)
    {
        ulong removed = failed.WorstMode(residuals, failed.Offset(residuals));
        for (int entry = 1; entry <= allInViewModes.Count; entry++)
        {
            if ((allInViewModes[entry].Removed | failed.Excluded) == removed)
            {
                _removed[_added++ % Capacity] = allInViewModes[entry].Removed;
                return;
            }
        }
    }

    public bool Refute(ulong candidate, in Allocation allocation, Residuals residuals)
    {
        _modes.Start(candidate, Capacity);
        foreach (ulong removed in _removed.AsSpan(0, Math.Min(_added, Capacity)))
        {
            if (sky.Redundancy(removed | candidate) >= 0)
            {
                _modes.Add(new FaultMode(removed | candidate, 0, 0, false));
            }
        }

        _modes.Seal();
        if (!builder.SolveSubsets(_solution, _modes))
        {
            return true;
        }

        builder.SetThresholds(_solution, _modes, allocation, allInViewModes.Count);
        return _solution.TestRatio(residuals, _solution.Offset(residuals)) > SureRatio;
    }
}
