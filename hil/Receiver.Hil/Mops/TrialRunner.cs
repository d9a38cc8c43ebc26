using System.Numerics;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Positioning;

namespace Receiver.Hil.Mops;

/// <summary>The algorithm under test. It is the engine's own <see cref="IntegrityEngine.Test"/>, except in tests of this test.</summary>
internal delegate Verdict Judge(IntegrityEngine engine, ReadOnlySpan<double> residuals, ulong held);

/// <summary>Runs trials of one exposure on one geometry at a time, through the on-board engine and its exclusion hold.</summary>
internal sealed class TrialRunner(TestPlan plan, Judge judge)
{
    private const double RampEndLevels = 1.5;

    /// <summary>After a minute of unbroken alert the ramp is far past every threshold, and the trial has nothing more to show.</summary>
    private const int AbandonSeconds = 60;

    /// <summary>Far beyond every threshold, so that only the second layer of tests can make the exclusion fail.</summary>
    private const double GrossFaultLevels = 100;

    private readonly TestSubject _subject = plan.Subject;
    private readonly HashSet<Solution> _scaledRegions = [];
    private IntegrityEngine _engine = null!, _detector = null!;
    private TestGeometry _geometry = null!;
    private Adversary _adversary = null!;
    private ProtectionLevels _levels;

    public Counts Run(TestGeometry geometry, IEnumerable<long> trials)
    {
        _engine = InFlight(geometry, _subject.Budgets, FaultResponse.Exclude);
        _levels = Scaled(LargestLevels(_engine.AllInView));
        (_geometry, _adversary) = (geometry, new Adversary(geometry, _subject.Budgets, _engine.AllInView));
        _scaledRegions.Clear();
        _detector = InFlight(geometry, _subject.CountableFalseAlertBudgets, FaultResponse.Alert);
        var counts = new Counts();
        foreach (long trial in trials)
        {
            var random = new NoiseSource(plan.Seed, trial);
            Outcome outcome = RunIntegrityTrial(random, _subject.AimsUp, counts);
            counts.Trials++;
            counts.FaultedTrials += outcome.Faulted ? 1 : 0;
            counts.TrialsWithExclusion += outcome.Excluded ? 1 : 0;
            counts.TrialsWithAlert += outcome.Alerted ? 1 : 0;
            counts.Failures += outcome.Misled ? 1 : 0;
            if (trial / TestGeometry.Count % TestPlan.TrialsPerSideCheck == 0)
            {
                RunOtherAxisTrial(random, counts);
                RunFaultFreePeriod(random, counts);
                RunExclusionTrial(random, counts);
            }
        }

        return counts;
    }

    /// <summary>The levels at the moment of a detection. Those of a region have then grown by a threshold.</summary>
    private static ProtectionLevels LargestLevels(Solution solution)
    {
        double Along(int axis) => Enumerable.Range(0, solution.Groups).Max(group =>
        {
            ref TestGroup tests = ref solution.Tests(group);
            Vector<double> inverse = tests.InverseThresholds[axis];
            return LaneMath.Largest(tests.Radii[axis] + (Vector<double>.One / inverse).Where(LaneMath.Above(inverse, default)));
        });
        return solution.Shape.IsRegion ? new(double.Hypot(Along(0), Along(1)), Along(Solution.UpAxis)) : solution.Levels!.Value;
    }

    /// <summary>An engine as the monitor has it: it planned for the sky of a moment ago, and keeps what it can of that.</summary>
    private IntegrityEngine InFlight(TestGeometry geometry, RiskBudgets budgets, FaultResponse response)
    {
        var options = new EngineOptions { Algorithm = plan.Algorithm, Response = response, FollowsSky = true, KeepsCandidates = true };
        var engine = new IntegrityEngine(budgets, options);
        engine.Prepare(geometry.MomentsAgo(), geometry.Constellations);
        engine.Prepare(geometry.Satellites, geometry.Constellations);
        return engine;
    }

    /// <summary>The verdict, with a box's levels or a region's radii scaled as the plan asks.</summary>
    private Verdict Judge(ReadOnlySpan<double> residuals, ulong held)
    {
        Verdict verdict = judge(_engine, residuals, held);
        Solution solution = _engine.InForce;
        if (plan.LevelScale == 1 || verdict.Levels is not { } levels || (solution.Shape.IsRegion && !_scaledRegions.Add(solution)))
        {
            return verdict;
        }

        if (!solution.Shape.IsRegion)
        {
            return verdict with { Levels = Scaled(levels) };
        }

        for (int group = 0; group < solution.Groups; group++)
        {
            foreach (ref Vector<double> radii in solution.Tests(group).Radii)
            {
                radii *= plan.LevelScale;
            }
        }

        return judge(_engine, residuals, held);
    }

    private ProtectionLevels Scaled(ProtectionLevels levels) =>
        new(levels.HorizontalMeters * plan.LevelScale, levels.VerticalMeters * plan.LevelScale);

    /// <summary>The mean overlap of the fault with the exposure (Blanch, equation 10; equation 9 with its missing inverse).</summary>
    private int FaultSeconds(double inverseDurationHours) => (int)(_subject.ExposureSeconds / ((inverseDurationHours * _subject.Budgets.ExposureHours) + 1));

    private void RunOtherAxisTrial(NoiseSource random, Counts counts)
    {
        int failures = RunIntegrityTrial(random, !_subject.AimsUp, counts).Misled ? 1 : 0;
        if (_subject.AimsUp)
        {
            (counts.HorizontalTrials, counts.HorizontalFailures) = (counts.HorizontalTrials + 1, counts.HorizontalFailures + failures);
        }
        else
        {
            (counts.VerticalTrials, counts.VerticalFailures) = (counts.VerticalTrials + 1, counts.VerticalFailures + failures);
        }
    }

    /// <summary>Draws the faulty satellites with their probabilities over the exposure, scaled up (Blanch, equations 3 and 7).</summary>
    private (ulong Faulty, double InverseDurationHours) DrawFault(NoiseSource random)
    {
        (ulong Faulty, double InverseDurationHours) fault = default;
        double first = random.Uniform() * plan.ProbabilityScale, noneSoFar = 1;
        foreach ((ulong mask, FaultRate rate) in _geometry.Events)
        {
            double probability = rate.During(_subject.Budgets.ExposureHours);
            first -= noneSoFar * probability;
            noneSoFar *= 1 - probability;
            if (fault.Faulty == 0 ? first < 0 : random.Uniform() < probability)
            {
                fault = (fault.Faulty | mask, fault.InverseDurationHours + (1 / rate.MeanDurationHours));
            }
        }

        return fault;
    }

    private Outcome RunIntegrityTrial(NoiseSource random, bool vertical, Counts counts)
    {
        (ulong faulty, double inverseDuration) = DrawFault(random);
        Attack attack = _adversary.Against(faulty, vertical);
        int steps = _subject.ExposureSeconds, duration = FaultSeconds(inverseDuration), start = (int)(random.Uniform() * (steps - duration));
        double metersPerStep = RampEndLevels * (vertical ? _levels.VerticalMeters : _levels.HorizontalMeters) / duration;

        var noise = new RangeNoise(_geometry.Satellites, NoiseLevel.Integrity, random);
        var hold = new ExclusionHold(holdTime: null);
        Span<double> residuals = stackalloc double[_geometry.Satellites.Length];
        (bool misled, bool excluded, bool alerted, int alertSeconds, ulong? lastChecked) = (false, false, false, 0, null);
        for (int step = 0; step < steps && alertSeconds < AbandonSeconds && !misled; step++)
        {
            noise.Next(residuals);
            double rampMeters = step > start && step <= start + duration ? (step - start) * metersPerStep : 0;
            for (int i = 0; i < residuals.Length; i++)
            {
                residuals[i] += attack.NominalBiasMeters[i] + (rampMeters * attack.FaultPerMeter[i]);
            }

            Verdict verdict = Judge(residuals, hold.MaskOf(_geometry.Names));
            hold.Update(_geometry.Names, verdict, stepSeconds: 1);
            alertSeconds = verdict.Status == VerdictStatus.Alert ? alertSeconds + 1 : 0;
            (excluded, alerted) = (excluded || verdict.Excluded != 0, alerted || alertSeconds > 0);
            if (verdict.Levels is { } levels)
            {
                misled = !HoldsTruth(verdict, levels);
                if (lastChecked != verdict.Excluded)
                {
                    CheckLowerBound(_engine.InForce.Shape.IsRegion ? LargestLevels(_engine.InForce) : levels, verdict.Excluded, counts);
                    lastChecked = verdict.Excluded;
                }
            }
        }

        return new Outcome(faulty != 0, excluded, alerted, misled);
    }

    /// <summary>A region also bounds other points than its centre, so it must hold the truth itself.</summary>
    private bool HoldsTruth(in Verdict verdict, ProtectionLevels levels)
    {
        (double east, double north, double up) = verdict.Offset;
        return Math.Sqrt((east * east) + (north * north)) <= levels.HorizontalMeters && Math.Abs(up) <= levels.VerticalMeters
            && (!_engine.InForce.Shape.IsRegion || verdict.Slabs.Holds(new LocalOffset(-east, -north, -up)));
    }

    private void CheckLowerBound(ProtectionLevels levels, ulong excluded, Counts counts)
    {
        ProtectionLevels least = _adversary.LowerBound(excluded);
        counts.LevelsChecked++;
        counts.LevelsUnderLowerBound += levels.HorizontalMeters >= least.HorizontalMeters && levels.VerticalMeters >= least.VerticalMeters ? 0 : 1;
    }

    private void RunFaultFreePeriod(NoiseSource random, Counts counts)
    {
        counts.FaultFreeHours++;
        counts.FalseAlerts += Alerts(_detector, random, _subject.ContinuitySeconds, new double[_geometry.Satellites.Length]) ? 1 : 0;
    }

    /// <summary>One event that the geometry is strong enough to exclude fails grossly; the exclusion must then hold throughout.</summary>
    private void RunExclusionTrial(NoiseSource random, Counts counts)
    {
        (ulong faulty, FaultRate rate) = _geometry.Events[(int)(random.Uniform() * _geometry.Events.Length)];
        if (_engine.CandidateSolutions.Get(faulty).Levels is null || rate.Probability < _subject.Budgets.NotMonitored)
        {
            return;
        }

        double[] fault =
            [.. _adversary.Against(faulty, vertical: true).FaultPerMeter.Select(meters => meters * GrossFaultLevels * _levels.VerticalMeters)];
        counts.ExclusionTrials++;
        counts.ExclusionBudgetBillionths += (long)(1e9 * _engine.CandidateSolutions.AllocationOf(faulty).FalseAlert);
        int seconds = Math.Min(FaultSeconds(1 / rate.MeanDurationHours), _subject.ContinuitySeconds);
        counts.FailedExclusions += Alerts(_engine, random, seconds, fault) ? 1 : 0;
    }

    private bool Alerts(IntegrityEngine engine, NoiseSource random, int steps, double[] faultMeters)
    {
        var noise = new RangeNoise(_geometry.Satellites, NoiseLevel.Accuracy, random);
        var hold = new ExclusionHold(holdTime: null);
        Span<double> residuals = stackalloc double[faultMeters.Length];
        for (int step = 0; step < steps; step++)
        {
            noise.Next(residuals);
            for (int i = 0; i < residuals.Length; i++)
            {
                residuals[i] += faultMeters[i];
            }

            Verdict verdict = engine.Test(residuals, hold.MaskOf(_geometry.Names));
            hold.Update(_geometry.Names, verdict, stepSeconds: 1);
            if (verdict.Status == VerdictStatus.Alert)
            {
                return true;
            }
        }

        return false;
    }

    private readonly record struct Outcome(bool Faulted, bool Excluded, bool Alerted, bool Misled);
}
