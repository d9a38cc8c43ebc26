using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols.Fixes;
using Receiver.Running.Gate;
using Receiver.Simulation;

namespace Receiver.Cli.Demo;

/// <summary>An RTK fix that goes wrong while the receiver still calls it fixed. It runs through the rules of the real gate.</summary>
internal sealed class GateStory : IStory
{
    private const int FaultStartSeconds = 60, FaultEndSeconds = 90, EndSeconds = 120;

    private readonly SimulatedReceiver _receiver;
    private readonly SimulatedReceiver? _base;
    private readonly FixJudge _judge;
    private readonly FixRelay _relay;
    private readonly double _faultMeters;
    private readonly List<string> _events = ["an RTK receiver behind the gate:"];
    private int _seconds = -1, _wrong, _wrongWithdrawn, _soundWithdrawn;
    private Ruling _ruling, _told;

    public GateStory(MonitorOptions options)
    {
        var limits = OperationLimits.Of(options);
        _faultMeters = limits.HorizontalMeters < 10 ? Math.Round(1.25 * limits.HorizontalMeters, 2)
            : Math.Round(1.1 * limits.HorizontalMeters);
        var sky = new SimulationSettings { Constellations = "GEC", Site = Site.Rover };
        _receiver = new SimulatedReceiver(
            sky with { Fix = FixKind.Fixed, FixFaultMeters = _ => new Vector3D(IsWrong ? _faultMeters : 0, 0, 0) });
        _base = options.Base is null ? null : new SimulatedReceiver(sky.BaseAt(DemoStory.BaselineMeters(options.Carrier)));
        _judge = new FixJudge(limits) { Ruled = (_, ruling, _) => _ruling = ruling };
        _relay = new FixRelay(_judge, _ => { });
    }

    public bool IsOver => _seconds >= EndSeconds - 1;

    private bool IsWrong => _seconds is >= FaultStartSeconds and < FaultEndSeconds;

    public void Follow(IntegrityMonitor monitor) => monitor.Bounded = bound =>
    {
        _judge.Offer(bound, isCurrent: true, _seconds);
        _relay.Release(_seconds);
    };

    public ReadOnlySpan<byte> NextEpoch()
    {
        _seconds++;
        ReadOnlySpan<byte> bytes = _receiver.NextEpoch();
        _relay.Take(bytes, _seconds);
        return bytes;
    }

    public ReadOnlySpan<byte> NextBaseEpoch() => _base is null ? [] : _base.NextEpoch();

    public void Observe(EpochReport report)
    {
        report.Gate = _ruling;
        bool isWithdrawn = _ruling != Ruling.Pass;
        (_wrong, _wrongWithdrawn) = (_wrong + (IsWrong ? 1 : 0), _wrongWithdrawn + (IsWrong && isWithdrawn ? 1 : 0));
        _soundWithdrawn += !IsWrong && isWithdrawn ? 1 : 0;
        if (_seconds is FaultStartSeconds or FaultEndSeconds)
        {
            Note(IsWrong
                ? $"it gets a base whose coordinates are {_faultMeters} m wrong; it still says fixed, and good to "
                    + $"{report.EastSigmaMeters:F2} m"
                : "the base's coordinates are put right");
        }

        if (_ruling != _told)
        {
            _told = _ruling;
            string level = report.HplMeters is { } hpl ? $"HPL {DemoStory.Meters(hpl)}" : $"{report.Reason}";
            Note(isWithdrawn && _seconds == 0 ? $"the gate withdraws the fix until its level meets the limit: {level}"
                : isWithdrawn ? $"the gate withdraws it in that same epoch, and the autopilot sees no fix: {level}"
                : $"the fix passes unchanged: {level}");
        }
    }

    public IEnumerable<string> Tell() =>
    [
        .. _events,
        $"{_wrongWithdrawn} of {_wrong} wrong fixes were withdrawn, and {_soundWithdrawn} of {_seconds + 1 - _wrong} sound ones",
    ];

    private void Note(string text) => _events.Add($"{_seconds,4} s  {text}");
}
