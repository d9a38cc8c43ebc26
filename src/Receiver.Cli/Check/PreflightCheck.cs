using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using Receiver.Running.Settings;

namespace Receiver.Cli.Check;

/// <summary>Tries the reported position against what the autopilots ask before they arm, with their default parameters.</summary>
internal sealed class PreflightCheck
{
    private const int LeastSatellites = 6;

    private readonly Autopilot[] _autopilots =
    [
        new("PX4", OutputFormat.NmeaPx4, 3, 5, 0.5, "EKF2_REQ_EPH, EKF2_REQ_EPV and EKF2_REQ_SACC"),
        new("ArduPilot", OutputFormat.Mavlink, 5, 7.5, 1, "EK3_CHECK_SCALE"),
    ];

    private long _fixes;
    private (double Horizontal, double Vertical, int Satellites) _last;

    public void Observe(EpochReport report)
    {
        if (report.Fix(FixRule.Protected) is null || report.Accuracy is not { } accuracy)
        {
            return;
        }

        _fixes++;
        _last = (double.Hypot(accuracy.EastSigmaMeters, accuracy.NorthSigmaMeters), accuracy.UpSigmaMeters, report.SatellitesInFix());
        foreach (Autopilot autopilot in _autopilots)
        {
            bool passes = _last.Horizontal <= autopilot.HorizontalMeters && _last.Vertical <= autopilot.VerticalMeters
                && _last.Satellites >= LeastSatellites && !(report.Stated?.SpeedSigmaMetersPerSecond > autopilot.SpeedMetersPerSecond);
            autopilot.Passed += passes ? 1 : 0;
        }
    }

    public void Judge(RunSettings settings, Checklist list)
    {
        bool isTheirs = settings.Monitor.Position == PositionSource.Receiver;
        bool triesBoth = settings.HasGate || (isTheirs && !settings.FeedsAutopilot);
        foreach (Autopilot autopilot in _autopilots.Where(autopilot => _fixes > 0 && (triesBoth || settings.Writes(autopilot.Format))))
        {
            string finding = $"{autopilot.Passed} of {_fixes} fixes pass its accuracy checks of {autopilot.HorizontalMeters} m and "
                + $"{autopilot.VerticalMeters} m; the last had {_last.Horizontal:0.###} m and {_last.Vertical:0.###} m, and "
                + $"{_last.Satellites} satellites";
            if (2 * autopilot.Passed > _fixes)
            {
                list.Pass($"{autopilot.Name} pre-flight", finding);
            }
            else
            {
                string remedy = isTheirs ? "give the receiver corrections or more sky"
                    : "keep the receiver's own fix with --position receiver or a gate";
                list.Warn($"{autopilot.Name} pre-flight", $"only {finding}. It will not arm: {remedy}, or raise {autopilot.Parameters}");
            }
        }
    }

    private sealed record Autopilot(
        string Name, OutputFormat Format, double HorizontalMeters, double VerticalMeters, double SpeedMetersPerSecond, string Parameters)
    {
        public long Passed { get; set; }
    }
}
