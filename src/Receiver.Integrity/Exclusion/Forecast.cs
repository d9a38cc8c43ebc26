using System.Numerics;
using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Planning;
using Receiver.Integrity.Solutions;
using static Receiver.Integrity.Numerics.LaneMath;

namespace Receiver.Integrity.Exclusion;

/// <summary>The worst levels that excluding one satellite would leave. They are a prediction: no level in force rests on them.</summary>
internal sealed class Forecast(Sky sky, RiskBudgets budgets, EngineOptions options, IPlanner planner, IntegrityBound bound,
    CandidateSolutions candidates)
{
    /// <summary>
    /// A region that follows a sky of more satellites than this solves only those that a rough measure finds most needed, so many
    /// for each axis. Every other engine solves them all.
    /// </summary>
    private const int SolvedWhole = 16, MostNeeded = 3;

    /// <returns>Null if one of the exclusions leaves no levels.</returns>
    public ProtectionLevels? Find(Solution scratch)
    {
        ProtectionLevels worst = default;
        foreach (int satellite in new SatelliteSet(options is { Shape.IsRegion: true, FollowsSky: true } && sky.Count > SolvedWhole
            ? Needed() : sky.All))
        {
            Allocation allocation = candidates.AllocationOf(1UL << satellite);
            if (bound.Build(scratch, planner.PlanCandidate(1UL << satellite, allocation), allocation, Wanted.Levels) is not var (horizontal,
                vertical))
            {
                return null;
            }

            worst = new ProtectionLevels(Math.Max(worst.HorizontalMeters, horizontal), Math.Max(worst.VerticalMeters, vertical));
        }

        return worst;
    }

    private static ulong Highest(Span<double> scores)
    {
        ulong highest = 0;
        for (int found = 0; found < MostNeeded; found++)
        {
            int best = 0;
            for (int i = 1; i < scores.Length; i++)
            {
                best = scores[i] > scores[best] ? i : best;
            }

            (highest, scores[best]) = (highest | (1UL << best), -1);
        }

        return highest;
    }

    /// <summary>A high power, so that the sum is led by the subsets that set the level.</summary>
    private static double Softly(Lanes squaredLevels) => Vector.Sum(squaredLevels * squaredLevels * (squaredLevels * squaredLevels));

    /// <summary>Scores each satellite by the Gaussian levels that the all-in-view subsets would need without it.</summary>
    private ulong Needed()
    {
        ModeList modes = planner.AllInView.Modes;
        Span<double> byEast = stackalloc double[sky.Count], byNorth = stackalloc double[sky.Count], byUp = stackalloc double[sky.Count];
        double risk = candidates.AllocationOf(1).IntegrityShare * budgets.Integrity / budgets.IntegritySamples;
        bound.Subsets.Solve(modes, modes.GroupsForLevels);
        for (int group = 0; group < modes.GroupsForLevels; group++)
        {
            // A subset without a prior is a constellation's, whose radius is over three sigmas.
            ref readonly SubsetGroup subsets = ref bound.Subsets[group];
            Lanes priors = modes.Priors(group), byPrior = Vector.MaxNative((2 * RoughLog(priors / risk)) + All(2), default);
            Lanes squaredSigmas = byPrior.Where(Above(priors, default), All(10));
            for (int i = 0; i < sky.Count; i++)
            {
                (Lanes east, Lanes north, Lanes up) = subsets.AddedByLosing(i, sky, bound.Subsets.Clocks(group));
                byEast[i] += Softly(squaredSigmas * (subsets.Variances.East + east));
                byNorth[i] += Softly(squaredSigmas * (subsets.Variances.North + north));
                byUp[i] += Softly(squaredSigmas * (subsets.Variances.Up + up));
            }
        }

        return Highest(byEast) | Highest(byNorth) | Highest(byUp);
    }
}
