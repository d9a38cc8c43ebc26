using Receiver.Integrity.Numerics;
using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// Finds the first candidate that passes a second layer of tests and has levels (Zhai 2018, 4.1; Joerger 2016, IV).
/// </summary>
internal sealed class ExclusionSearch(Candidates candidates, CandidateSolutions solutions, Witnesses witnesses, IPlanner planner)
{
    private int _buildsLeft;

    /// <summary>Whether the last search gave up at its limit.</summary>
    public bool ReachedLimit { get; private set; }

    /// <param name="failed">The solution whose test failed.</param>
    /// <param name="residuals">What it failed on.</param>
    /// <param name="held">Satellites that are already out. Candidates that keep them out are tried first.</param>
    public Solution? Find(Solution failed, Residuals residuals, ulong held)
    {
        _buildsLeft = planner.BuildLimit;
        ReachedLimit = false;
        witnesses.Clear();
        witnesses.AddWorstOf(failed, residuals);
        Solution? found = FindAmong(held, keepsHeld: true, residuals);
        return found is null && held != 0 ? FindAmong(held, keepsHeld: false, residuals) : found;
    }

    private Solution? FindAmong(ulong held, bool keepsHeld, Residuals residuals) =>
        FirstThatPasses(candidates.RankSmallEvents(residuals), held, keepsHeld, residuals)
        ?? FirstThatPasses(candidates.RankTheRest(residuals), held, keepsHeld, residuals);

    private Solution? FirstThatPasses(ReadOnlySpan<ulong> ranking, ulong held, bool keepsHeld, Residuals residuals)
    {
        int pairsLeft = planner.PairLimit;
        foreach (ulong rank in ranking)
        {
            ulong candidate = candidates.MaskOf(rank);
            if (ReachedLimit || (candidate & held) == held != keepsHeld)
            {
                continue;
            }

            bool isPastLastPair = SatelliteSet.Count(candidate) == 2 && --pairsLeft < 0;
            if (isPastLastPair || !IsWorthTesting(candidate, residuals))
            {
                continue;
            }

            Solution solution = solutions.Get(candidate);
            if (solution.Levels is null)
            {
                continue;
            }

            if (solution.Passes(residuals))
            {
                return solution;
            }

            witnesses.AddWorstOf(solution, residuals);
        }

        return null;
    }

    private bool IsWorthTesting(ulong candidate, Residuals residuals)
    {
        if (witnesses.Refute(candidate, solutions.AllocationOf(candidate), residuals) || !solutions.MayHaveLevels(candidate))
        {
            return false;
        }

        ReachedLimit = --_buildsLeft < 0;
        return !ReachedLimit;
    }
}
