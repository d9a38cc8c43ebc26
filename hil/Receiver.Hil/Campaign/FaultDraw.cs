using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Hil.Streams;
using Receiver.Monitor;
using Receiver.Monitor.Ranging;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>
/// Draws the faults and the harmless events of a run. Faults are sized by the thresholds and levels of the run's own sky,
/// because one that is far over or under them tests nothing. In some runs the fault is the worst that <see cref="Aim"/> finds.
/// </summary>
internal sealed class FaultDraw
{
    private const double AimedShare = 0.3, DragShare = 0.08, FaultFreeShare = 0.25, TwoFaultShare = 0.25, TroubleShare = 0.6;
    private const double FalseLocksShare = 0.15;

    /// <summary>An error along the track shows in the range about this much smaller.</summary>
    private const double AlongTrackFactor = 8;

    private readonly Dice _dice;
    private readonly RunPlan _plan;
    private readonly double _seconds, _stepSeconds;
    private readonly bool _isUbx;

    /// <summary>The jump of a code at which a typical satellite's filter restarts. Near it, some restart and some do not.</summary>
    private readonly double _gateMeters;
    private SatelliteReport[] _used = [];
    private double _levelMeters;

    private FaultDraw(RunPlan plan, Dice dice)
    {
        (_plan, _dice) = (plan, dice);
        SkyDescription sky = plan.ToScenario().Sky!;
        (_seconds, _stepSeconds) = (sky.Seconds, sky.Settings.IntervalSeconds);
        _isUbx = sky.Settings.Format == Simulation.StreamFormat.Ubx;
        var probe = new IntegrityMonitor(plan.Options, report =>
        {
            _used = [.. report.Satellites.ToArray().Where(satellite => satellite.ThresholdMeters is > 0 and < 1e4)];
            _levelMeters = report.HplMeters ?? 100;
        });
        if (HasBase)
        {
            probe.FeedBase(sky.BaseBursts().First().Bytes);
        }

        probe.Feed(sky.Bursts().First().Bytes);
        probe.Flush();
        IRangeSource ranges = probe.Base?.Ranges ?? (IRangeSource)probe.Ranges;
        double[] sigmas = [.. ranges.Ranges.ToArray().Where(range => range.Rejection is null)
            .Select(range =>
                Math.Sqrt(new MonitorOptions().Rover.ToRawCode().Variance(CarriedNoise.Settled(range.CarrierToNoiseDbHz).Thermal)))];
        _gateMeters = CarrierSmoother.JumpSigmas * Median.NearerZero(sigmas);
    }

    private bool HasBase => _plan.Options.Base is not null;

    public static RunPlan AddTo(RunPlan plan, Dice dice)
    {
        var draw = new FaultDraw(plan, dice);
        return RestartDraw.AddTo(draw.Draw(), dice, draw._used, draw._seconds);
    }

    private RunPlan Draw()
    {
        if (_used.Length == 0)
        {
            return _plan;
        }

        if (_dice.Chance(AimedShare) && Aim.WorstFault(_plan, atStart: _dice.Chance(0.4)) is { } aimed)
        {
            return _plan with { Threats = [aimed] };
        }

        if (!_plan.CoversFaultOf(Constellation.Gps) && _dice.Chance(DragShare))
        {
            double rate = Math.Round(Math.Min(_levelMeters, 300) * _dice.Between(1, 4) / _seconds, 4);
            string drag = Invariant($"false-position:sats=G,heading={_dice.Between(0, 360)},rate={rate},{Start()}");
            return _plan with { Threats = [drag], IsBeyondPriors = true };
        }

        List<string> threats = _dice.Chance(FaultFreeShare) ? []
            : _dice.Chance(FalseLocksShare) ? FalseLocks()
            : _dice.Chance(TwoFaultShare) ? [SatelliteFault(), SatelliteFault()]
            : [_dice.Chance(0.25) ? ConstellationFault() : SatelliteFault()];
        List<string> events = [.. Enumerable.Range(0, _dice.Below(4)).Select(_ => Event())];
        if (HasBase)
        {
            threats = threats.ConvertAll(threat => threat + End(threat));
            events = events.ConvertAll(harmless => harmless + End(harmless));
        }

        RunPlan plan = _plan with { Threats = threats, Events = [.. _plan.Events, .. events] };
        return HasBase && _dice.Chance(TroubleShare) ? BaseDraw.WithTrouble(plan, _dice, Start(), Duration()) : plan;
    }

    /// <summary>Navigation data counts only at the rover.</summary>
    private string End(string fault) =>
        new NamedValues(fault).Kind is "ephemeris" or "alarm" ? "" : $",at={_dice.Pick("rover", "base", "both")}";

    private string SatelliteFault()
    {
        SatelliteReport victim = _dice.Pick(_used);
        double meters = Math.Round(victim.ThresholdMeters!.Value * _dice.Size(0.25, 2), 2);
        string start = Start();
        return _dice.Below(HasBase ? 10 : 8) switch
        {
            7 => Invariant($"false-lock:sats={victim.Id},meters={Math.Round(meters / 2, 2)},db={_dice.Between(0, 25)},{start}{Duration()}"),
            8 => Invariant($"ionosphere:sats={victim.Id},meters={meters},{start}"),
            9 => Invariant($"ionosphere:sats={victim.Id},rate={RateToReach(meters)},{start}"),
            0 or 1 => Invariant($"step:sats={victim.Id},meters={meters},{start}{Duration()}"),
            2 => Invariant($"ramp:sats={victim.Id},rate={RateToReach(meters)},{start}"),
            3 => Invariant($"code-step:sats={victim.Id},meters={meters},{start}{Duration()}"),
            4 => Invariant($"code-drift:sats={victim.Id},rate={RateToReach(meters)},{start}"),
            5 => Invariant($"one-frequency:sats={victim.Id},band={_dice.Pick("first", "second")},meters={Math.Round(meters / 2, 2)},{start}"),
            _ => Invariant($"ephemeris:sats={victim.Id},meters={Math.Round(AlongTrackFactor * meters)},{start}"),
        };
    }

    /// <summary>
    /// More at once than the fault rates allow for, which only the screens can stop. Each is weak, or else off by more than any
    /// ionosphere explains. Half of each constellation stays true.
    /// </summary>
    private List<string> FalseLocks()
    {
        string when = Start() + Duration();
        List<string> locks = [.. _used.GroupBy(satellite => satellite.Id[0])
            .SelectMany(constellation => constellation.OrderBy(_ => _dice.Below(1000)).Take((constellation.Count() - 1) / 2))
            .OrderBy(_ => _dice.Below(1000)).Take(2 + _dice.Below(5))
            .Select(victim => _dice.Chance(0.75)
                ? Invariant($"false-lock:sats={victim.Id},meters={_dice.Size(5, 150)},db={_dice.Between(15, 25)},{when}")
                : Invariant($"false-lock:sats={victim.Id},meters={_dice.Size(60, 300)},db={_dice.Between(0, 10)},{when}"))];
        return locks.Count > 0 ? locks : [SatelliteFault()];
    }

    private string ConstellationFault()
    {
        char[] letters = [.. _used.Select(satellite => SatelliteId.Parse(satellite.Id).Constellation).Distinct()
            .Where(_plan.CoversFaultOf).Select(constellation => constellation.Letter())];
        if (letters.Length == 0)
        {
            return SatelliteFault();
        }

        char letter = _dice.Pick(letters);
        double meters = Math.Round(Math.Min(_levelMeters, 300) * _dice.Size(0.3, 4), 2);
        string direction = Invariant($"heading={_dice.Between(0, 360)},climb={_dice.Between(-90, 90)}");
        return _dice.Below(3) switch
        {
            0 => Invariant($"constellation:sats={letter},meters={meters},{Start()}"),
            1 => Invariant($"false-position:sats={letter},{direction},meters={meters},{Start()}"),
            _ => Invariant($"false-position:sats={letter},{direction},rate={RateToReach(meters)},{Start()}"),
        };
    }

    private string Event()
    {
        string one = _dice.Pick(_used).Id, some = _dice.Pick("all", one[..1], one);
        return _dice.Below(15) switch
        {
            13 or 14 => Invariant($"lost-lock:sats={_dice.Pick("all", some)},every={Math.Abs(_dice.Size(1, 60))},{Start()}{Duration()}"),
            12 => Invariant($"jammer:db={_dice.Between(6, 30)},band={_dice.Pick("both", "first", "second")},{Start()}{Duration()}"),
            0 => Invariant($"clock-jump:ms={_dice.Pick(-1, 1, 2)},{Start()}"),
            1 or 9 => Invariant($"code-step:sats=all,meters={Math.Round(_gateMeters * _dice.Size(0.15, 4), 2)},{Start(from: 0.4)}"),
            2 or 10 => Invariant($"code-drift:sats=all,rate={Math.Round(_gateMeters * _dice.Size(0.001, 0.3), 4)},{Start()}"),
            3 => Invariant($"slips:sats={some},cycles={_dice.Pick(1, -1, 9, 1000)},{Start()}{Duration()}"),
            4 => Invariant($"outage:{Start()},duration={_stepSeconds * (1 + _dice.Below(12))}"),
            5 => Invariant($"lost-bytes:share={_dice.Pick(0.0001, 0.001)},{Start()}{Duration()}"),
            6 or 7 => Invariant($"absent:sats={one},band={_dice.Pick("both", "second")},{Start()}{Duration()}"),
            8 => Invariant($"fade:sats={some},db={_dice.Between(3, 15)},{Start()}{Duration()}"),
            _ => Invariant($"alarm:sats={one},kind={AlarmOf(one[0])},{Start()}{Duration()}"),
        };
    }

    private string AlarmOf(char constellation) => (_isUbx, constellation) switch
    {
        (true, 'G') => _dice.Pick("default-data", "zeros", "ones", "issue", "preamble", "parity", "alert", "ura", "cnav-alert", "cnav-crc"),
        (true, 'E') => _dice.Pick("dummy", "health", "no-accuracy"),
        (true, 'C') => _dice.Pick("hs", "dif", "sif"),
        (true, 'R') => "ln",
        _ => _dice.Pick("health", "no-accuracy"),
    };

    /// <summary>A ramp passes the size somewhere in the rest of the run.</summary>
    private double RateToReach(double meters) => Math.Round(Math.Clamp(meters / (_seconds * _dice.Between(0.05, 0.4)), -999, 999), 4);

    private string Start(double from = 0) => Invariant($"start={Math.Round(_seconds * _dice.Between(from, 0.7), 2)}");

    private string Duration() => _dice.Chance(0.5) ? "" : Invariant($",duration={Math.Round(_stepSeconds + (_seconds * _dice.Between(0, 0.3)), 2)}");
}
