using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>Builds the solutions of exclusion candidates on demand.</summary>
internal sealed class CandidateSolutions(
    Sky sky, ModeList allInViewModes, SolutionBuilder builder, Candidates candidates, RiskBudgets budgets, EngineOptions options)
{
    private const int MaxBuiltModes = 12_288, FewestBuilds = 4;

    private readonly ModeList _modes = new(allInViewModes.MaxModes);
    private readonly Solution _latest = new(sky, LaneMath.Groups(allInViewModes.MaxModes + 1));
    private readonly Dictionary<ulong, Solution>? _kept = options.ManyVectors ? [] : null;
    private bool _hasLatest;

    /// <summary>How many candidates one search or forecast may build in full. It bounds the time of an epoch.</summary>
    public int BuildLimit => Math.Max(FewestBuilds, MaxBuiltModes / (allInViewModes.Count + 1));

    /// <summary>Drops what was built for the previous geometry.</summary>
    public void Forget()
    {
        _hasLatest = false;
        _kept?.Clear();
    }

    public Allocation AllocationOf(ulong candidate) => candidates.AllocationOf(candidate, budgets)!.Value;

    public bool IsBuilt(ulong excluded) => _kept?.ContainsKey(excluded) ?? (_hasLatest && _latest.Excluded == excluded);

    /// <summary>Valid until the next call, unless candidates are kept.</summary>
    public Solution Get(ulong excluded)
    {
        if (_kept is null)
        {
            if (!IsBuilt(excluded))
            {
                Build(_latest, excluded);
                _hasLatest = true;
            }

            return _latest;
        }

        if (!_kept.TryGetValue(excluded, out Solution? solution))
        {
            solution = _kept[excluded] = new Solution(sky, allInViewModes.Groups, sky.ConstellationCount);
            Build(solution, excluded);
        }

        return solution;
    }

    /// <summary>False if the modes that this exclusion leaves unsolvable use up its whole budget. Much cheaper than building it.</summary>
    public bool MayHaveLevels(ulong excluded)
    {
        double unsolvable = 0;
        for (int entry = 1; entry <= allInViewModes.Count; entry++)
        {
            unsolvable += sky.Redundancy(allInViewModes[entry].Removed | excluded) < 0 ? allInViewModes[entry].ExposurePrior : 0;
        }

        return builder.ShareLeft(allInViewModes, unsolvable, AllocationOf(excluded)) > 0;
    }

    private void Build(Solution solution, ulong excluded)
    {
        Allocation allocation = AllocationOf(excluded);
        _modes.Derive(allInViewModes, excluded, sky);
        builder.Build(solution, _modes, allocation);
        options.OptimalEstimator?.Improve(sky, builder, solution, _modes, allocation);
        solution.PrepareToPass();
    }
}
