using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Running.Settings;

namespace Receiver.Cli.Run;

/// <summary>
/// Tells what goes wrong in a live run while it runs, since a service never reaches its closing summary. Each thing is told
/// once, and nothing is allocated.
/// </summary>
internal sealed class LiveWarnings(RunSettings settings, IntegrityMonitor monitor, Notices notices)
{
    public const string NoFixChoice = "choose --fix-when: by default NMEA and MAVLink show a fix even over the alert limits. 'available' withholds it";

    public const string TooSlow = "epochs come at under 5 Hz, too slowly for an autopilot to arm; run 'araim configure PORT --rate 5'";

    /// <summary>ArduPilot calls a receiver unhealthy from this mean interval on.</summary>
    public const double SlowIntervalSeconds = 0.215;

    /// <summary>This many slow steps in a row are the receiver's rate, and not lost epochs.</summary>
    private const int SlowSteps = 3;

    /// <summary>Levels settle within this time of the start.</summary>
    private const int SettlingSeconds = 60;

    /// <summary>More than there are reasons, warnings and satellites, so that the tables never grow.</summary>
    private const int MostSubjects = 128 + SatelliteId.Count;

    private readonly Dictionary<string, int> _secondsOf = new(MostSubjects);
    private readonly HashSet<string> _told = new(MostSubjects);
    private readonly SecondTicker _seconds = new();
    private readonly bool _feedsAutopilot = settings.FeedsAutopilot;
    private double? _lastTagSeconds;
    private int _slowSteps;

    public void Observe(EpochReport report)
    {
        bool isNewSecond = _seconds.IsDue(report);
        WatchAvailability(report, isNewSecond);
        WatchExclusions(report);
        WatchRate(report);
        if (monitor.Ranges.HasAssumedHealth(Constellation.Gps))
        {
            Tell("GPS L5 is not broadcast as healthy, and is used on the health of L1");
        }

        if (report is { Position: not null, Week: null })
        {
            TellAfter(SettlingSeconds, isNewSecond, "the stream does not give its full week", "give the day with --date");
        }
    }

    private void WatchAvailability(EpochReport report, bool isNewSecond)
    {
        if (Advice.For(report, monitor.Decoder.Statistics) is { } advice)
        {
            TellAfter(advice.PatienceSeconds, isNewSecond, advice.Waiting, advice.Remedy);
        }
        else if (report is { Status: EpochStatus.Alert or EpochStatus.Stale, Reason: { } failure })
        {
            Tell(failure, report.Status == EpochStatus.Alert ? "the status is alert" : "the status is stale");
        }
        else if (report.Reason is { } reason)
        {
            TellAfter(SettlingSeconds, isNewSecond, reason, Shortfall.Hint(reason, settings.Monitor.Operation) ?? "that has made a minute of epochs unavailable");
        }
    }

    private void WatchExclusions(EpochReport report)
    {
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use == SatelliteUse.Excluded)
            {
                Tell(satellite.Id, "excluded as faulty");
            }
        }
    }

    private void WatchRate(EpochReport report)
    {
        if (!_feedsAutopilot || report.TimeOfWeekSeconds is not { } tag)
        {
            return;
        }

        _slowSteps = tag - _lastTagSeconds >= SlowIntervalSeconds ? _slowSteps + 1 : 0;
        _lastTagSeconds = tag;
        if (_slowSteps >= SlowSteps)
        {
            Tell(TooSlow);
        }
    }

    /// <summary>Tells of the subject once it has held for so many seconds in all.</summary>
    private void TellAfter(int seconds, bool isNewSecond, string subject, string detail)
    {
        int held = _secondsOf[subject] = _secondsOf.GetValueOrDefault(subject) + (isNewSecond ? 1 : 0);
        if (held >= seconds)
        {
            Tell(subject, detail);
        }
    }

    private void Tell(string subject, string? detail = null)
    {
        if (_told.Add(subject))
        {
            notices.Post(subject, detail);
        }
    }
}
