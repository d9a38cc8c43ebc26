using Receiver.Gnss;
using Receiver.Hil.Campaign;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Carrier;
using Receiver.Monitor.Differential;
using Receiver.Running;
using Receiver.Running.Base;

namespace Receiver.Hil.Tests;

/// <summary>What a report said, and how its position stood to the truth.</summary>
/// <param name="Ratio">The error over the level; zero without levels.</param>
internal sealed record Moment(
    double Seconds, EpochStatus Status, string? Reason, PositionMode Mode, InterferenceState Interference, double Ratio, double? Hpl,
    double? BaseAge, BaseState Base, SatelliteReport[] Satellites)
{
    public bool? GpsChecked { get; init; }

    public CarrierState Carrier { get; init; }

    public string Excluded => string.Join(' ', Satellites.Where(satellite => satellite.Use == SatelliteUse.Excluded).Select(satellite => satellite.Id));

    public override string ToString() =>
        $"{Seconds} s: {Status} {Mode} {Interference} {Reason} {Base} {Carrier} {Excluded} ratio {Ratio:F2}";
}

/// <summary>A simulated run with faults, played through the monitor in this process.</summary>
internal sealed class Playback
{
    public static readonly MonitorOptions Rnp = new() { Operation = Operation.Rnp01, Forecast = false };

    /// <param name="sky">The options of simulate, as "key=value" with spaces between.</param>
    public Playback(MonitorOptions options, string sky, params string[] faults)
        : this(options, sky, baseLead: _ => 0, faults)
    {
    }

    /// <param name="baseLead">By how many seconds the base is heard ahead of the rover's epoch of each second of the run.</param>
    public Playback(MonitorOptions options, string sky, Func<double, double> baseLead, params string[] faults)
    {
        var plan = new RunPlan("test", options, [.. sky.Split(' ').Select(entry => entry.Split('=', 2)).Select(entry => (entry[0], entry[1]))]) { Events = faults };
        Scenario scenario = plan.ToScenario();
        var log = new MemoryStream(scenario.BaseLog() ?? []);
        options = options with { Base = log.Length > 0 ? options.Base ?? new() : null };
        using var run = new MonitorRun(options, report => Keep(scenario, report));
        IntegrityMonitor monitor = run.Monitor;
        run.Base = log.Length > 0 ? new LoggedBase(log.Read, log, monitor, null, Assert.Fail) : null;
        Action<ObservationEpoch>? catchUp = monitor.BeforeEpoch;
        monitor.BeforeEpoch = epoch =>
        {
            GpsTime time = epoch.Time;
            epoch.Time += baseLead(GpsTime.SecondsBetween(time.SecondsOfWeek, scenario.Sky!.Settings.Start.SecondsOfWeek));
            catchUp?.Invoke(epoch);
            epoch.Time = time;
        };
        foreach (Burst burst in scenario.Bursts())
        {
            monitor.Feed(burst.Bytes);
        }

        Warnings = monitor.Warnings.SoFar;
        Margin = monitor.Base?.Ranges.Margin;
    }

    public List<Moment> Moments { get; } = [];

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What the last differential solution added to its levels.</summary>
    public ProtectionLevels? Margin { get; }

    /// <summary>East, north and up, from the truth to the last protected position.</summary>
    public Vector3D LastError { get; private set; }

    public Moment At(double seconds) => Moments.Single(moment => moment.Seconds == seconds);

    private void Keep(Scenario scenario, EpochReport report)
    {
        double seconds = Math.Round(GpsTime.SecondsBetween(report.TimeOfWeekSeconds ?? 0, scenario.Sky!.Settings.Start.SecondsOfWeek), 2);
        double ratio = 0;
        if (report is { Position: { } position, HplMeters: { } hpl, VplMeters: { } vpl })
        {
            Vector3D reported = new(position.XMeters, position.YMeters, position.ZMeters), truth = scenario.TruthAt(seconds);
            (ratio, LastError) = (Misleading.ErrorRatio(reported, truth, hpl, vpl), LocalFrame.At(truth).ToEnu(reported - truth));
        }

        Moments.Add(new Moment(
            seconds, report.Status, report.Reason, report.Mode, report.Interference, ratio, report.HplMeters, report.BaseAgeSeconds,
            report.Base, report.Satellites.ToArray())
        {
            GpsChecked = report.GpsChecked,
            Carrier = report.Carrier,
        });
    }
}
