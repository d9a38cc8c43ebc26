using Receiver.Files;
using Receiver.Monitor;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Report;

/// <summary>Sorts records into the runs that wrote them, since a restarted monitor adds to its log.</summary>
/// <param name="chosenRun">The only one that will be drawn, counting from 1; null for the longest.</param>
internal sealed class RunSeries(int? chosenRun = null)
{
    /// <summary>Over eleven days at 10 Hz.</summary>
    public const int MaxRecords = 10_000_000;

    public const int MaxRuns = 2000;

    /// <summary>A receiver's tags may stumble by a few seconds, and a running monitor is never silent for an hour.</summary>
    private const double MaxStepBackSeconds = 10, MaxSilenceSeconds = 3600;

    /// <summary>About 16,000 epochs stay in memory.</summary>
    private const int MaxPages = 72;

    private readonly List<RunLog> _runs = [];
    private readonly SpilledList<LoggedEpoch> _epochs = new(MaxPages);

    /// <summary>The finished runs that may yet be drawn.</summary>
    private readonly List<RunLog> _detailed = [];
    private bool _isNewRunDue = true;
    private double _firstSeconds, _lastSeconds, _lastStepSeconds;

    public long SkippedLines { get; set; }

    /// <summary>Has the next record begin a run.</summary>
    public void BeginRun() => _isNewRunDue = true;

    public void Add(LoggedRecord record)
    {
        if (_isNewRunDue || BeginsRun(record, _runs[^1]))
        {
            if (_runs.Count == MaxRuns)
            {
                throw new InputException($"there are more runs than the limit of {MaxRuns}; split the log");
            }

            FinishLastRun();
            _runs.Add(new RunLog(record, new RunEpochs(_epochs)));
            (_isNewRunDue, _firstSeconds, _lastSeconds, _lastStepSeconds) = (false, double.NaN, double.NaN, double.NaN);
        }

        _runs[^1].Add(_epochs.Count < MaxRecords ? record : throw new InputException($"there are more records than the limit of {MaxRecords}; split the log"));
        if (record.Epoch is { Status: not EpochStatus.Stale, DatedSeconds: > 0 and var seconds })
        {
            (_firstSeconds, _lastStepSeconds, _lastSeconds) = (double.MinNumber(_firstSeconds, seconds), seconds - _lastSeconds, seconds);
        }
    }

    public List<RunLog> Finish()
    {
        FinishLastRun();
        return _runs;
    }

    private void FinishLastRun()
    {
        if (_runs is not [.., var last])
        {
            return;
        }

        last.Finish();
        _detailed.Add(last);
        bool IsDrawn(RunLog run) => chosenRun is { } number ? run == _runs.ElementAtOrDefault(number - 1) : ReportPage.Longest(_detailed).Contains(run);
        foreach (RunLog run in _detailed.FindAll(run => !IsDrawn(run)))
        {
            run.DropDetails();
            _detailed.Remove(run);
        }
    }

    /// <summary>A run's first epoch names its settings. Where none does, as in CSV and in release 0.1.0, the limits and the time must tell.</summary>
    private bool BeginsRun(LoggedRecord record, RunLog current)
    {
        if (record.Settings is not null)
        {
            return current.Epochs.Any(epoch => epoch.Status != EpochStatus.Stale);
        }

        if (!record.LimitsMeters.Equals(current.LimitsMeters))
        {
            return true;
        }

        double seconds = record.Epoch.Status == EpochStatus.Stale ? double.NaN : record.Epoch.DatedSeconds, step = seconds - _lastSeconds;
        bool wentBack = step < -MaxStepBackSeconds || (step < 0 && seconds == _firstSeconds);
        bool wasSilent = step > MaxSilenceSeconds && step > 10 * _lastStepSeconds && current.Epochs[^1].Status != EpochStatus.Stale;
        return wentBack || (wasSilent && current.Settings is null);
    }
}
