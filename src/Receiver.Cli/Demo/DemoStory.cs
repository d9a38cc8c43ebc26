using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Simulation;

namespace Receiver.Cli.Demo;

/// <summary>The demo's script, and an account of what the monitor made of it, checked against the simulated truth.</summary>
internal sealed class DemoStory : IStory
{
    private const int FaultStartSeconds = 100;
    private const int FaultEndSeconds = 180;
    private const int EndSeconds = 300;
    private const int BaseEndSeconds = 270;
    private const double RampMetersPerSecond = 0.5;

    private readonly SimulatedReceiver _receiver;
    private readonly SimulatedReceiver? _base;
    private readonly List<string> _events = [];
    private int _seconds = -1;
    private string? _victim;
    private bool _excluded;
    private EpochStatus _status;
    private PositionMode _mode;
    private int _protected;
    private int _misleading;
    private double _worstErrorMeters;

    /// <param name="withBase">A base station sends corrections until near the end. The fault is then the rover's own, which they do not cancel.</param>
    /// <param name="isForCarriers">It is near enough for those.</param>
    public DemoStory(bool withBase = false, bool isForCarriers = false)
    {
        var sky = new SimulationSettings { Constellations = "GEC", Site = withBase ? Site.Rover : Site.Alone };
        _receiver = new SimulatedReceiver(sky with { RangeFaultMeters = FaultMeters });
        _base = withBase ? new SimulatedReceiver(sky.BaseAt(BaselineMeters(isForCarriers))) : null;
    }

    public bool IsOver => _seconds >= EndSeconds;

    private string Culprit => _base is null ? $"the clock of {_victim}" : $"the rover's channel for {_victim}";

    public static double BaselineMeters(bool isForCarriers) => isForCarriers ? 300 : 2000;

    /// <summary>Metres, to the centimetre where that matters.</summary>
    public static string Meters(double? meters) => meters < 1 ? $"{meters:F2} m" : $"{meters:F1} m";

    /// <summary>The UBX bytes of the next second.</summary>
    public ReadOnlySpan<byte> NextEpoch()
    {
        _seconds++;
        return _receiver.NextEpoch();
    }

    /// <summary>The base's RTCM bytes of the next second.</summary>
    public ReadOnlySpan<byte> NextBaseEpoch() => _base is not null && _seconds < BaseEndSeconds ? _base.NextEpoch() : [];

    public void Observe(EpochReport report)
    {
        if (_base is not null)
        {
            ObserveBase(report);
        }

        if (_seconds == FaultStartSeconds && (_victim = Highest(report)) is not null)
        {
            Note($"{Culprit} starts to run off by {RampMetersPerSecond} m a second, and nothing in its signal says so");
        }

        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Id == _victim && satellite.Use != SatelliteUse.Rejected && _excluded != (satellite.Use == SatelliteUse.Excluded))
            {
                _excluded = !_excluded;
                Note(_excluded ? $"the fault is {RampMeters(_seconds)} m: it is detected, and {_victim} is excluded" : $"{_victim} has passed the tests for long enough, and is used again");
            }
        }

        if (report.Status == EpochStatus.Alert && _status != EpochStatus.Alert)
        {
            Note("a fault is detected that cannot be excluded: alert");
        }

        if (_seconds == FaultEndSeconds && _victim is not null)
        {
            Note($"{Culprit} is repaired");
        }

        _status = report.Status;
        Judge(report);
    }

    public IEnumerable<string> Tell() =>
    [
        .. _events,
        $"against the simulated truth: {_protected} protected epochs, the largest error {_worstErrorMeters:F1} m, {_misleading} above their protection level",
    ];

    private static double RampMeters(double seconds) =>
        seconds is > FaultStartSeconds and < FaultEndSeconds ? RampMetersPerSecond * (seconds - FaultStartSeconds) : 0;

    /// <summary>The highest satellite, whose fault moves the height most.</summary>
    private static string? Highest(EpochReport report) =>
        report.Satellites.ToArray().Where(satellite => satellite.Use == SatelliteUse.Used).OrderByDescending(satellite => satellite.ElevationDegrees)
            .FirstOrDefault().Id;

    private void ObserveBase(EpochReport report)
    {
        string levels = report.HplMeters is { } hpl ? $"HPL {Meters(hpl)}, VPL {Meters(report.VplMeters)}" : "no levels";
        if (report.Mode != _mode)
        {
            Note(report.Mode switch
            {
                PositionMode.Carrier => $"the carriers' integers are proved, even if any two satellites are faulty: {levels}",
                PositionMode.Differential => $"the position is differential, from a base {report.BaselineMeters:F0} m away: {levels}",
                _ => $"the standalone monitor takes over: {levels}",
            });
        }

        if (_seconds == FaultStartSeconds - 1 || _seconds == BaseEndSeconds)
        {
            Note(_seconds == BaseEndSeconds ? "the base falls silent" : $"the smoothing has settled: {levels}");
        }

        _mode = report.Mode;
    }

    private double FaultMeters(SatelliteId satellite, double seconds) => satellite.Name == _victim ? RampMeters(seconds) : 0;

    private void Note(string text) => _events.Add($"{_seconds,4} s  {text}");

    private void Judge(EpochReport report)
    {
        if (report is { Position: { } position, HplMeters: { } hpl, VplMeters: { } vpl })
        {
            Vector3D error = LocalFrame.At(_receiver.TruePosition)
                .ToEnu(new Vector3D(position.XMeters, position.YMeters, position.ZMeters) - _receiver.TruePosition);
            _protected++;
            _misleading += double.Hypot(error.X, error.Y) > hpl || Math.Abs(error.Z) > vpl ? 1 : 0;
            _worstErrorMeters = Math.Max(_worstErrorMeters, error.Length);
        }
    }
}
