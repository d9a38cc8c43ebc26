using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// The worst levels over the exclusions of each single satellite. Solving every candidate with all its modes costs the
/// fourth power of the satellites, so in a large sky each is first probed with a few modes, and only those that may be
/// the worst are solved in full. That choice is a heuristic; the levels in force never depend on it.
/// </summary>
internal sealed class Forecaster(Sky sky, ModeList allInViewModes, SolutionBuilder builder, CandidateSolutions candidates, EngineOptions options)
{
    /// <summary>A candidate is solved while its probe, times this and the largest growth seen so far, could be the worst.</summary>
    private const double Margin = 1.1;

    /// <summary>Probing pays only where it leaves out most of the modes.</summary>
    private const int LeastSaving = 4;

    private readonly ModeList _modes = new(allInViewModes.MaxModes);
    private readonly ProbeModes _probe = new(sky, allInViewModes.MaxModes);
    private readonly Solution _solution = new(sky, LaneMath.Groups(allInViewModes.MaxModes + 1));
    private readonly ProtectionLevels[] _probed = new ProtectionLevels[Sky.MaxSatellites];

    public ProtectionLevels? Forecast(Solution allInView)
    {
        bool probes = allInViewModes.Count > LeastSaving * _probe.MostModes;
        _probe.Survey(allInView, allInViewModes);
        ProtectionLevels worst = default;
        for (int satellite = 0; satellite < sky.Count; satellite++)
        {
            if ((probes ? Probe(satellite) : Solve(satellite)) is not { } levels)
            {
                return null;
            }

            (_probed[satellite], worst) = (levels, Larger(worst, levels));
        }

        return probes ? SolveContenders(worst) : worst;
    }

    private static ProtectionLevels Larger(in ProtectionLevels first, in ProtectionLevels second) =>
        new(Math.Max(first.HorizontalMeters, second.HorizontalMeters), Math.Max(first.VerticalMeters, second.VerticalMeters));

    private ProtectionLevels? SolveContenders(ProtectionLevels worst)
    {
        (double Horizontal, double Vertical) growth = (1, 1);
        ulong unsolved = sky.All;
        for (int build = 0; build < candidates.BuildLimit; build++)
        {
            (double Closeness, int Satellite) next = (1 / Margin, -1);
            foreach (int satellite in new SatelliteSet(unsolved))
            {
                double closeness = Math.Max(
                    growth.Horizontal * _probed[satellite].HorizontalMeters / worst.HorizontalMeters,
                    growth.Vertical * _probed[satellite].VerticalMeters / worst.VerticalMeters);
                next = closeness > next.Closeness ? (closeness, satellite) : next;
            }

            if (next.Satellite < 0)
            {
                break;
            }

            if (Solve(next.Satellite) is not { } levels)
            {
                return null;
            }

            unsolved &= ~(1UL << next.Satellite);
            worst = Larger(worst, levels);
            growth = (Math.Max(growth.Horizontal, levels.HorizontalMeters / _probed[next.Satellite].HorizontalMeters),
                Math.Max(growth.Vertical, levels.VerticalMeters / _probed[next.Satellite].VerticalMeters));
        }

        return worst;
    }

    private ProtectionLevels? Solve(int satellite)
    {
        _modes.Derive(allInViewModes, 1UL << satellite, sky);
        return Levels(_modes);
    }

    /// <summary>With fewer modes and the same thresholds and budget, the levels are at most the candidate's own.</summary>
    private ProtectionLevels? Probe(int satellite)
    {
        _modes.Derive(allInViewModes, 1UL << satellite, sky);
        return builder.SolveSubsets(_solution, _modes) ? Levels(_probe.Pick(_solution, _modes)) : null;
    }

    private ProtectionLevels? Levels(ModeList modes)
    {
        Allocation allocation = candidates.AllocationOf(modes.Excluded);
        builder.Build(_solution, modes, allocation);
        options.OptimalEstimator?.Improve(sky, builder, _solution, modes, allocation);
        return _solution.Levels;
    }
}
