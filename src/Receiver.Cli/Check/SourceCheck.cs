using Receiver.Cli.Inspect;
using Receiver.Cli.Run;
using Receiver.Devices.Outputs;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Running;
using Receiver.Running.Base;
using Receiver.Running.Gate;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Check;

/// <summary>Monitors the source until it is available or the time is up, and judges what came. A recording is read to its end.</summary>
internal sealed class SourceCheck(RunSettings settings, Surroundings around, Checklist list)
{
    /// <summary>Enough to know the receiver's rate.</summary>
    private const int LeastEpochs = 3;

    /// <summary>The search for a line's speed goes round in 12 s.</summary>
    private static readonly TimeSpan EpochWait = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan LevelsWait = TimeSpan.FromSeconds(10);

    private readonly StreamSurvey _survey = new();
    private readonly Dictionary<string, int> _reasons = [];
    private readonly PreflightCheck _preflight = new();
    private LiveGate? _gate;
    private (double Hpl, double? Vpl)? _levels;
    private readonly long _start = around.Clock.GetTimestamp();
    private long? _firstLevelsAt;
    private long _lastEpochAt = around.Clock.GetTimestamp();

    /// <returns>The time between epochs, if any came.</returns>
    public static double? Run(RunSettings settings, TimeSpan patience, Surroundings around, Checklist list)
    {
        SourceCheck? check = null;
        try
        {
            check = new SourceCheck(FileSorter.Sort(settings, around.Warn), around, list);
            check.Judge(SourceSetup.IsLive(settings) ? check.Listen(patience) : check.Read());
        }
        catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException or InvalidDataException)
        {
            list.Fail("source", error.Message);
        }

        return check?._survey.IntervalSeconds;
    }

    private (MonitorRun Run, int? Baud) Read()
    {
        using var publisher = new Publisher { Observer = Observe };
        var replay = new Replay(settings with { RecordFolder = null, Format = OutputFormat.None }, publisher, around);
        _survey.Follow(replay.Core);
        replay.Run();
        return (replay.Core, null);
    }

    private (MonitorRun Run, int? Baud) Listen(TimeSpan patience)
    {
        var run = new MonitorRun(settings.Monitor, Observe);
        _survey.Follow(run);
        list.Tell("source", $"listening to {settings.Sources[0]} for up to {patience.TotalSeconds} s");
        int? baud = Listening.Listen(settings, run, patience, around, enough: () => HasHeardEnough(run.Summary), gate => _gate = gate);
        if (_gate is not null)
        {
            GateCheck.Judge(_gate, list);
        }

        if (settings.Monitor.Position == PositionSource.Receiver)
        {
            GateCheck.AskTimeMode(settings, baud, around, list);
        }

        return (run, baud);
    }

    private bool HasHeardEnough(RunSummary summary)
    {
        // Levels that are over a limit are worth waiting on only where they would withhold the fix.
        bool levelsSuffice = settings.FixWhen != FixRule.Available && _firstLevelsAt is { } then && around.Clock.GetElapsedTime(then) > LevelsWait;
        bool awaitsBase = summary.Base is { DifferentialEpochs: 0 } && settings.BaseSources is not [BaseSetup.Gate];

        // An autopilot that searches for its receiver comes to our rate within some seconds.
        bool awaitsAutopilot = _gate is { FromAutopilot.Frames: 0, AutopilotLine.Port.Trouble: null }
            && around.Clock.GetElapsedTime(_start) < LevelsWait;
        return (!awaitsBase && !awaitsAutopilot && (summary.AvailableEpochs >= LeastEpochs || levelsSuffice))
            || around.Clock.GetElapsedTime(_lastEpochAt) > EpochWait;
    }

    private void Observe(EpochReport report)
    {
        _lastEpochAt = around.Clock.GetTimestamp();
        _preflight.Observe(report);
        if (report.HplMeters is { } hpl)
        {
            _firstLevelsAt ??= _lastEpochAt;
            _levels = (hpl, report.VplMeters);
        }

        if (report is { Position: not null, Reason: { } reason })
        {
            _reasons[reason] = _reasons.GetValueOrDefault(reason) + 1;
        }
    }

    private void Judge((MonitorRun Run, int? Baud) heard)
    {
        (MonitorRun run, int? baud) = heard;
        if (run.Summary.WhyNoPosition() is { } cause)
        {
            list.Fail("source", run.Monitor.Decoder.Statistics.Bytes + _survey.Epochs > 0
                ? cause
                : "nothing arrives; check the receiver's cable and power, and stop the araim service or gpsd if it has the port");
            return;
        }

        list.Pass("source", $"{_survey.Epochs} epochs{(baud is null ? "" : $" at {baud} baud")}, with a position");
        foreach (string missing in new Inspection(_survey, run, baud).Missing())
        {
            list.Warn("source", missing);
        }

        JudgeRate();
        JudgeLevels(run.Summary);
        _preflight.Judge(settings, list);
        foreach (string warning in run.Monitor.Warnings.SoFar.Intersect([MonitorWarnings.SurveyedFix, MonitorWarnings.OldCorrections]))
        {
            list.Warn("receiver", warning);
        }

        if (run.Summary.Base is { DifferentialEpochs: > 0 and var epochs })
        {
            list.Pass("base", $"{epochs} epochs were differential");
        }
        else if (settings.BaseSources is [BaseSetup.Gate])
        {
            list.Warn("base", "not tried: a check relays nothing, and an autopilot sends corrections only to a receiver that it has found");
        }
        else if (run.Summary.Base?.MainObstacle is { } obstacle)
        {
            list.Fail("base", obstacle);
        }
    }

    private void JudgeRate()
    {
        if (_survey.IntervalSeconds is not { } interval)
        {
            return;
        }

        if (interval >= settings.StaleAfter.TotalSeconds && SourceSetup.IsLive(settings))
        {
            list.Fail("rate", $"epochs are {interval} s apart, so each expires before the next; raise the receiver's rate, or stale-after");
        }
        else if (settings.FeedsAutopilot && interval >= LiveWarnings.SlowIntervalSeconds)
        {
            list.Warn("rate", LiveWarnings.TooSlow);
        }
        else
        {
            list.Pass("rate", $"{1 / interval:0.##} Hz");
        }
    }

    private void JudgeLevels(RunSummary summary)
    {
        string? reason = _reasons.Count > 0 ? _reasons.MaxBy(entry => entry.Value).Key : null;
        if (_levels is not var (hpl, vpl))
        {
            list.Fail("levels", $"no epoch had any: {reason}");
            return;
        }

        string levels = $"the last were HPL {Math.Ceiling(hpl)} m and VPL {Math.Ceiling(vpl ?? double.NaN)} m";
        string never = $"no epoch was available ({reason}); {levels}. They fall over the first minutes; otherwise choose another operation, hal or val";
        if (summary.AvailableEpochs > 0)
        {
            list.Pass("levels", $"{summary.AvailableEpochs} of {summary.Epochs} epochs were available; {levels}");
        }
        else if (settings.FixWhen == FixRule.Available)
        {
            list.Fail("levels", never);
        }
        else
        {
            list.Warn("levels", never);
        }
    }
}
