using Receiver.Gnss;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Hil.Vehicle;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Running.Gate;

namespace Receiver.Hil.Campaign;

/// <summary>Sends a run's stream through the gate's rules too, and judges each fix that the autopilot takes against the truth.</summary>
internal sealed class GatedRun
{
    /// <summary>A fix that the autopilot gets later than this is judged by where the vehicle is by then.</summary>
    private const double MaxAgeSeconds = 0.5;

    private readonly Scenario _scenario;
    private readonly OperationLimits _limits;
    private readonly FixJudge _judge;
    private readonly FixRelay _relay;
    private double _nowSeconds;

    public GatedRun(Scenario scenario, MonitorOptions options, Autopilot kind)
    {
        (_scenario, _limits) = (scenario, OperationLimits.Of(options));
        _judge = new FixJudge(_limits);
        var autopilot = new AutopilotStandIn(kind, Judge);
        _relay = new FixRelay(_judge, bytes => autopilot.Hear(bytes, _nowSeconds));
    }

    public int Passed { get; private set; }

    public int Withdrawn { get; private set; }

    /// <summary>The largest error of a fix that passed, over its level or its alert limit, whichever is less.</summary>
    public double WorstRatio { get; private set; }

    public void Offer(EpochBound bound)
    {
        _judge.Offer(bound, isCurrent: true, _nowSeconds);
        _relay.Release(_nowSeconds);
    }

    /// <summary>To be called before the monitor gets the same bytes.</summary>
    public void Take(Burst burst)
    {
        _relay.Release(_nowSeconds = Math.Min(burst.Seconds, _nowSeconds + FixJudge.HoldSeconds + 0.001));
        _nowSeconds = burst.Seconds;
        for (ReadOnlySpan<byte> rest = burst.Bytes; !rest.IsEmpty
            && Math.Min(rest.Length, _relay.Room) is > 0 and int count; rest = rest[count..])
        {
            _relay.Take(rest[..count], _nowSeconds);
            _relay.Release(_nowSeconds);
        }
    }

    private void Judge(HeardFix fix)
    {
        if (fix.Position is not { } position)
        {
            Withdrawn++;
            return;
        }

        double seconds = Math.IEEERemainder(fix.TimeOfWeekSeconds - _scenario.Sky!.Settings.Start.SecondsOfWeek, GpsTime.SecondsPerDay);
        Passed++;
        WorstRatio = Math.Max(WorstRatio, Misleading.ErrorRatio(
            position,
            _scenario.TruthAt(_nowSeconds - seconds > MaxAgeSeconds ? _nowSeconds : seconds),
            Math.Min(_judge.Levels.HorizontalMeters, _limits.HorizontalMeters),
            Math.Min(_judge.Levels.VerticalMeters, _limits.VerticalMeters ?? double.PositiveInfinity)));
    }
}
