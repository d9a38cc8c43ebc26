using System.Text.Json.Nodes;
using Receiver.Gnss;
using Receiver.Ground.Report;
using Receiver.Monitor;

namespace Receiver.Ground.Watch;

/// <summary>
/// All that the pages show: the latest record, how old it is, and the history. Pages ask for it, and nothing is queued for them, so a
/// slow page costs no memory and never sees a backlog.
/// </summary>
internal sealed class LiveBoard(TimeProvider clock)
{
    /// <summary>As the monitor's own watchdog: it rides out one lost epoch at 1 Hz.</summary>
    public const double StaleSeconds = 2.5;

    /// <summary>
    /// A monitor whose receiver falls silent says so after the same time, and its record should not race an event of ours.
    /// </summary>
    private const double GraceSeconds = 0.4;

    private static readonly double GpsStartUnixSeconds = (default(GpsTime).ToDateTime() - DateTime.UnixEpoch).TotalSeconds;

    private readonly Lock _lock = new();
    private readonly long _start = clock.GetTimestamp();
    private readonly History _history = new();
    private readonly Lateness _lateness = new();
    private readonly EventFinder _finder = new();
    private TaskCompletionSource _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _change, _badLines, _badInARow;
    private LoggedRecord? _latest;

    /// <summary>Null while the latest record is current.</summary>
    private Trouble? _trouble = Trouble.Waiting;
    private bool _isTroubleTold;

    /// <summary>On our clock: when the latest record would have come, had it been on time.</summary>
    private double _dueSeconds;

    /// <summary>The records' own time, less our clock. It dates what has no time tag.</summary>
    private double _unixOffsetSeconds = double.NaN;

    private double NowSeconds => clock.GetElapsedTime(_start).TotalSeconds;

    /// <param name="isLive">False for a record that was already in its file.</param>
    public void Add(LoggedRecord record, bool isLive)
    {
        record.Doubt();
        lock (_lock)
        {
            double now = NowSeconds, tag = record.Epoch.Status == EpochStatus.Stale ? double.NaN : UnixSecondsOf(record);
            if (!isLive || record.Settings is not null)
            {
                _lateness.Reset();
            }

            double late = isLive && double.IsFinite(tag) ? _lateness.Measure(now, tag) : 0;
            _unixOffsetSeconds = double.IsFinite(tag) ? tag - now : _unixOffsetSeconds;
            (_latest, _dueSeconds, _badInARow) = (record, now - late, 0);
            Change();
            SetTrouble(!isLive ? Trouble.Stored : late > StaleSeconds ? Trouble.Late : null);
            double time = double.IsFinite(tag) ? tag : now + _unixOffsetSeconds;
            foreach (string text in _finder.Next(record).Concat(record.Warnings.Take(MonitorWarnings.MaxWarnings)))
            {
                _history.AddEvent(_change, time, LiveView.Shown(text));
            }

            if (double.IsFinite(time))
            {
                _history.AddLevels(_change, time, record.Epoch);
            }
        }
    }

    public void SkipLine()
    {
        lock (_lock)
        {
            (_badLines, _badInARow) = (_badLines + 1, _badInARow + 1);
        }
    }

    public void Reconnect()
    {
        lock (_lock)
        {
            _lateness.Reset();
            if (_trouble == Trouble.Unreachable || _trouble == Trouble.Unreadable)
            {
                (_trouble, _isTroubleTold, _dueSeconds) = (Trouble.Waiting, false, NowSeconds);
            }
        }
    }

    /// <summary>The source is known to be gone, so the last record need not be waited out.</summary>
    public void Lose(Trouble trouble)
    {
        lock (_lock)
        {
            SetTrouble(trouble);
            _isTroubleTold = true;
        }
    }

    /// <summary>Notes that the records have stopped. A page does not wait for this to go stale.</summary>
    /// <returns>A trouble that the user has not been told of.</returns>
    public Trouble? Expire()
    {
        lock (_lock)
        {
            if (NowSeconds - _dueSeconds <= StaleSeconds + GraceSeconds)
            {
                return null;
            }

            if (_trouble is null || _trouble == Trouble.Waiting || _trouble == Trouble.Silent)
            {
                SetTrouble(_badInARow > 1 ? Trouble.Foreign : _trouble ?? Trouble.Silent);
            }

            (Trouble? news, _isTroubleTold) = (_isTroubleTold ? null : _trouble, true);
            return news;
        }
    }

    /// <summary>Ends when there is a change after the given one.</summary>
    public Task ChangeAfter(long seen)
    {
        lock (_lock)
        {
            return seen == _change ? _changed.Task : Task.CompletedTask;
        }
    }

    /// <inheritdoc cref="History.Since"/>
    public JsonObject Since(long seen)
    {
        lock (_lock)
        {
            double now = NowSeconds, life = StaleSeconds - (now - _dueSeconds);
            Trouble? trouble = _trouble ?? (life > 0 ? null : Trouble.Silent);
            JsonObject news = _history.Since(seen);
            (news["change"], news["bad_lines"], news["life_ms"]) = (_change, _badLines, trouble is null ? Math.Floor(1000 * life) : 0);
            news["time"] = ResultFormat.Finite(now + _unixOffsetSeconds);
            news["hal"] = ResultFormat.Finite(_latest?.LimitsMeters.Horizontal ?? double.NaN);
            news["val"] = ResultFormat.Finite(_latest?.LimitsMeters.Vertical ?? double.NaN);
            news["view"] = trouble is null ? LiveView.Of(_latest!) : LiveView.Of(trouble);
            return news;
        }
    }

    /// <summary>Without a week only the time of day is right, and that is all the page shows.</summary>
    private static double UnixSecondsOf(LoggedRecord record)
    {
        double dated = record.Epoch.DatedSeconds;
        return GpsStartUnixSeconds + (double.IsFinite(dated)
            ? dated - (record.LeapSeconds ?? LeapSeconds.At(new GpsTime(0, dated)))
            : record.Epoch.TimeOfWeekSeconds - LeapSeconds.Latest);
    }

    private void SetTrouble(Trouble? trouble)
    {
        if (trouble == _trouble)
        {
            return;
        }

        Change();
        if (_trouble is null || (trouble is null && _trouble != Trouble.Waiting && _trouble != Trouble.Stored))
        {
            _history.AddEvent(_change, NowSeconds + _unixOffsetSeconds, trouble is null
                ? "the records are back" : $"stale: {trouble.Meaning}");
        }

        (_trouble, _isTroubleTold) = (trouble, false);
    }

    private void Change()
    {
        _change++;
        _changed.SetResult();
        _changed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
