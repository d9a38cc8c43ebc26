using Receiver.Devices.Base;
using Receiver.Gnss;
using Receiver.Hil.Campaign;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using Receiver.Monitor;

namespace Receiver.Hil.Tests;

/// <summary>What a report said, and how its position stood to the truth.</summary>
/// <param name="Ratio">The error over the level; zero without levels.</param>
internal sealed record Moment(
    double Seconds, EpochStatus Status, string? Reason, PositionMode Mode, InterferenceState Interference, double Ratio, double? Hpl,
    double? BaseAge, string? Obstacle, SatelliteReport[] Satellites)
{
    public string Excluded => string.Join(' ', Satellites.Where(satellite => satellite.Use == SatelliteUse.Excluded).Select(satellite => satellite.Id));

    public override string ToString() => $"{Seconds} s: {Status} {Mode} {Interference} {Reason} {Obstacle} {Excluded} ratio {Ratio:F2}";
}

/// <summary>A simulated run with faults, played through the monitor in this process.</summary>
internal sealed class Playback
{
    public static readonly MonitorOptions Rnp = new() { Operation = Operation.Rnp01, Forecast = false };

    /// <param name="sky">The options of simulate, as "key=value" with spaces between.</param>
    public Playback(MonitorOptions options, string sky, params string[] faults)
    {
        var plan = new RunPlan("test", options, [.. sky.Split(' ').Select(entry => entry.Split('=', 2)).Select(entry => (entry[0], entry[1]))]) { Events = faults };
        Scenario scenario = plan.ToScenario();
        var log = new MemoryStream(scenario.BaseLog() ?? []);
        var monitor = new IntegrityMonitor(options with { Base = log.Length > 0 ? options.Base ?? new() : null }, report => Keep(scenario, report));
        using BaseInput? station = log.Length > 0 ? new LoggedBase(log.Read, log, monitor, null, Assert.Fail) : null;
        foreach (Burst burst in scenario.Bursts())
        {
            monitor.Feed(burst.Bytes);
        }

        Warnings = monitor.Warnings.SoFar;
    }

    public List<Moment> Moments { get; } = [];

    public IReadOnlyList<string> Warnings { get; }

    public Moment At(double seconds) => Moments.Single(moment => moment.Seconds == seconds);

    private void Keep(Scenario scenario, EpochReport report)
    {
        double seconds = Math.Round(GpsTime.SecondsBetween(report.TimeOfWeekSeconds ?? 0, scenario.Sky!.Settings.Start.SecondsOfWeek), 2);
        double ratio = report is { Position: { } position, HplMeters: { } hpl, VplMeters: { } vpl }
            ? Misleading.ErrorRatio(new Vector3D(position.XMeters, position.YMeters, position.ZMeters), scenario.TruthAt(seconds), hpl, vpl)
            : 0;
        Moments.Add(new Moment(
            seconds, report.Status, report.Reason, report.Mode, report.Interference, ratio, report.HplMeters, report.BaseAgeSeconds, report.BaseObstacle,
            report.Satellites.ToArray()));
    }
}
