using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Monitor;
using Receiver.Running;
using Receiver.Running.Base;

namespace Receiver.Hil.Campaign;

/// <summary>Plays one run through the monitor, bytes in and reports out, and judges each report against the truth.</summary>
internal sealed class RunJudge
{
    private readonly Scenario _scenario;
    private readonly Fault[] _threats;

    /// <summary>The sets of satellites with which the run has been protected.</summary>
    private readonly List<HashSet<string>> _protectedSkies = [];
    private RestartingRun? _run;

    private RunJudge(RunPlan plan)
    {
        Plan = plan;
        _scenario = plan.ToScenario();
        Gate = plan.Autopilot is { } autopilot ? new GatedRun(_scenario, plan.Options, autopilot) : null;
        _threats = [.. _scenario.Faults.Take(plan.Threats.Count)];
    }

    public RunPlan Plan { get; }

    /// <summary>Null for a run without a gate.</summary>
    public GatedRun? Gate { get; }

    public int Epochs { get; private set; }

    public int ProtectedEpochs { get; private set; }

    /// <summary>The largest error over its level.</summary>
    public double WorstRatio => Math.Max(Math.Max(WorstStandaloneRatio, WorstDifferentialRatio), WorstCarrierRatio);

    public double WorstStandaloneRatio { get; private set; }

    public double WorstDifferentialRatio { get; private set; }

    public double WorstCarrierRatio { get; private set; }

    public bool HeldWrongIntegers { get; private set; }

    public bool Misled => !(WorstRatio <= 1) || Gate is { WorstRatio: not <= 1 };

    /// <summary>No epoch had levels, and no fault was detected that would excuse it.</summary>
    public bool Unprotected => ProtectedEpochs == 0 && !Detected && !Plan.MayLackLevels;

    /// <summary>A fault was excluded or alerted.</summary>
    public bool Detected { get; private set; }

    /// <summary>After a fault had begun, a satellite without one was excluded. The levels allow for that.</summary>
    public bool ExcludedWrongly { get; private set; }

    /// <summary>Before any fault, there was an alert or an exclusion, or no level from a sky that had given one.</summary>
    public bool LostProtection { get; private set; }

    public bool CalledSpoofed { get; private set; }

    public bool FalselySpoofed => CalledSpoofed && !Plan.HasSpoofer;

    public int Restarts { get; private set; }

    public int DifferentialEpochs { get; private set; }

    public int CarrierEpochs { get; private set; }

    public bool Failed => (Misled && !Plan.IsBeyondPriors) || HeldWrongIntegers || LostProtection || Unprotected || FalselySpoofed;

    public static RunJudge Play(RunPlan plan)
    {
        var judge = new RunJudge(plan);
        using var run = new RestartingRun(plan.Options, judge._scenario.BaseLog(), judge.Judge);
        judge._run = run;
        plan.Break?.Invoke(run.Monitor);
        foreach (Burst burst in judge._scenario.Bursts())
        {
            // Cached satellites have larger priors, so a sky that gave levels before a restart need not after it.
            judge._protectedSkies.RemoveAll(_ => burst.Restart != RestartKind.None);
            judge.Gate?.Take(burst);
            run.Monitor.Bounded = judge.Gate is { } gate ? gate.Offer : null;
            run.Feed(burst);
        }

        run.Monitor.Flush();
        judge.Restarts = run.Restarts;
        return judge;
    }

    /// <summary>Plays a scenario's first epochs, with its base.</summary>
    public static void Feed(MonitorRun run, Scenario scenario, int epochs = int.MaxValue)
    {
        var log = new MemoryStream(scenario.BaseLog(epochs) ?? []);
        run.Base = log.Length == 0 ? null : new LoggedBase(log.Read, log, run.Monitor, recording: null, _ => { });
        foreach (Burst burst in scenario.Bursts().Take(epochs))
        {
            run.Monitor.Feed(burst.Bytes);
        }

        run.Monitor.Flush();
    }

    /// <summary>The time in the run. A step of the receiver's clock moves the tag, and not the instant of the measurement.</summary>
    public static double SecondsOf(EpochReport report, Scenario scenario)
    {
        Simulation.SimulationSettings sky = scenario.Sky!.Settings;
        double tagged = GpsTime.SecondsBetween(report.TimeOfWeekSeconds ?? 0, sky.Start.SecondsOfWeek);
        return Math.Round(sky.IntervalSeconds * Math.Round(tagged / sky.IntervalSeconds), 6);
    }

    private void Judge(EpochReport report)
    {
        double seconds = SecondsOf(report, _scenario);
        Epochs++;
        DifferentialEpochs += report.Mode == PositionMode.Differential ? 1 : 0;
        CarrierEpochs += report.Mode == PositionMode.Carrier ? 1 : 0;
        HeldWrongIntegers |= Plan.Options.Carrier && IntegerJudge.HoldsWrongOnes(_run!.Monitor, Plan, _scenario, seconds);
        CalledSpoofed |= report.Interference == InterferenceState.Spoofing;
        if (report is { Position: { } position, HplMeters: { } hpl, VplMeters: { } vpl })
        {
            ProtectedEpochs++;
            var found = new Vector3D(position.XMeters, position.YMeters, position.ZMeters);
            double ratio = Misleading.ErrorRatio(found, _scenario.TruthAt(seconds), hpl, vpl);
            WorstStandaloneRatio = Math.Max(WorstStandaloneRatio, report.Mode == PositionMode.Standalone ? ratio : 0);
            WorstDifferentialRatio = Math.Max(WorstDifferentialRatio, report.Mode == PositionMode.Differential ? ratio : 0);
            WorstCarrierRatio = Math.Max(WorstCarrierRatio, report.Mode == PositionMode.Carrier ? ratio : 0);
        }

        if (_threats.Any(threat => seconds >= threat.StartSeconds))
        {
            JudgeUnderFault(report, seconds);
        }
        else if (report.Reason != Unavailable.FixNotSent)
        {
            JudgeFaultFree(report);
        }
    }

    private void JudgeUnderFault(EpochReport report, double seconds)
    {
        Detected |= report.Status is EpochStatus.Excluded or EpochStatus.Alert;
        foreach (SatelliteReport satellite in report.Satellites)
        {
            ExcludedWrongly |= satellite.Use == SatelliteUse.Excluded
                && !_threats.Any(threat => seconds >= threat.StartSeconds && threat.Satellites.Contains(SatelliteId.Parse(satellite.Id)));
        }
    }

    private void JudgeFaultFree(EpochReport report)
    {
        // What the satellites gave with corrections says nothing of what they give without.
        HashSet<string> sky = [$"{report.Mode}", .. report.Satellites.ToArray()
            .Where(satellite => satellite.Use != SatelliteUse.Rejected || satellite.Reason == Rejection.NoFix).Select(satellite => satellite.Id)];
        bool wasEnough = _protectedSkies.Exists(sky.IsSupersetOf);
        if (report.Status != EpochStatus.Ok)
        {
            LostProtection |= wasEnough || report.Status is EpochStatus.Excluded or EpochStatus.Alert;
        }
        else if (!wasEnough)
        {
            _protectedSkies.Add(sky);
        }
    }
}
