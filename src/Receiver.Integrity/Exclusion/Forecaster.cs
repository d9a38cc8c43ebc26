using Receiver.Integrity.Modes;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Exclusion;

/// <summary>
/// The worst levels over the exclusions of each single satellite. Solving every candidate with all its modes costs the
/// fourth power of the satellites. So a survey ranks the candidates, with a few modes each in a large sky, and stands
/// while the sky barely changes. Only those that may be the worst are solved in full for the present geometry.
/// That choice is a heuristic; the levels in force never depend on it.
/// </summary>
internal sealed class Forecaster(Sky sky, ModeList allInViewModes, SolutionBuilder builder, CandidateSolutions candidates, EngineOptions options)
{
    /// <summary>A candidate is solved while its surveyed level, times a margin and the largest growth seen, could be the worst.</summary>
    private const double ProbedMargin = 1.1, SolvedMargin = 1.03;

    /// <summary>A survey stands until a satellite's row has moved this far, or its variance or weight has changed by this share.</summary>
    private const double RowTolerance = 0.01, VarianceTolerance = 0.1;

    /// <summary>Probing pays only where it leaves out most of the modes.</summary>
    private const int LeastSaving = 4;

    private readonly ModeList _modes = new(allInViewModes.MaxModes);
    private readonly ProbeModes _probe = new(sky, allInViewModes.MaxModes);
    private readonly Solution _solution = new(sky, LaneMath.Groups(allInViewModes.MaxModes + 1));
    private readonly ProtectionLevels[] _surveyed = new ProtectionLevels[Sky.MaxSatellites];
    private readonly SkyRow[] _surveyedRows = new SkyRow[Sky.MaxSatellites];
    private ProtectionLevels _surveyedWorst;
    private long _surveyedThreats = -1;

    public ProtectionLevels? Forecast(Solution allInView)
    {
        bool probes = allInViewModes.Count > LeastSaving * _probe.MostModes;
        if (SurveyStands())
        {
            return SolveContenders(default, probes ? ProbedMargin : SolvedMargin);
        }

        (_surveyedThreats, _surveyedWorst) = (-1, default);
        _probe.Survey(allInView, allInViewModes);
        for (int satellite = 0; satellite < sky.Count; satellite++)
        {
            if ((probes ? Probe(satellite) : Solve(satellite)) is not { } levels)
            {
                return null;
            }

            (_surveyed[satellite], _surveyedWorst) = (levels, Larger(_surveyedWorst, levels));
        }

        sky.Rows.CopyTo(_surveyedRows);
        _surveyedThreats = sky.ThreatVersion;
        return probes ? SolveContenders(_surveyedWorst, ProbedMargin) : _surveyedWorst;
    }

    private static bool IsNear(double value, double surveyed) => Math.Abs(value - surveyed) <= VarianceTolerance * surveyed;

    private bool SurveyStands()
    {
        bool stands = _surveyedThreats == sky.ThreatVersion;
        for (int i = 0; stands && i < sky.Count; i++)
        {
            ref readonly SkyRow now = ref sky.Rows[i];
            ref readonly SkyRow then = ref _surveyedRows[i];
            stands = Math.Abs(now.East - then.East) + Math.Abs(now.North - then.North) + Math.Abs(now.Up - then.Up) <= RowTolerance
                && IsNear(now.Weight, then.Weight) && IsNear(now.LevelVariance, then.LevelVariance)
                && IsNear(now.ThresholdVariance, then.ThresholdVariance)
                && (now.Bias, now.VarianceJump, now.Step) == (then.Bias, then.VarianceJump, then.Step);
        }

        return stands;
    }

    private static ProtectionLevels Larger(in ProtectionLevels first, in ProtectionLevels second) =>
        new(Math.Max(first.HorizontalMeters, second.HorizontalMeters), Math.Max(first.VerticalMeters, second.VerticalMeters));

    private ProtectionLevels? SolveContenders(ProtectionLevels worst, double margin)
    {
        (double Horizontal, double Vertical) growth = (1, 1);
        ulong unsolved = sky.All;
        for (int build = 0; build < candidates.BuildLimit; build++)
        {
            // Before anything is solved, half the survey's worst stands in, so that its leaders come first.
            ProtectionLevels bar = Larger(worst, new(_surveyedWorst.HorizontalMeters / 2, _surveyedWorst.VerticalMeters / 2));
            (double Closeness, int Satellite) next = (1 / margin, -1);
            foreach (int satellite in new SatelliteSet(unsolved))
            {
                double closeness = Math.Max(
                    growth.Horizontal * _surveyed[satellite].HorizontalMeters / bar.HorizontalMeters,
                    growth.Vertical * _surveyed[satellite].VerticalMeters / bar.VerticalMeters);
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
            growth = (Math.Max(growth.Horizontal, levels.HorizontalMeters / _surveyed[next.Satellite].HorizontalMeters),
                Math.Max(growth.Vertical, levels.VerticalMeters / _surveyed[next.Satellite].VerticalMeters));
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
