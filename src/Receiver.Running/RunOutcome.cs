using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Running.Live;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running;

/// <summary>What a run leaves for its closing summary.</summary>
/// <param name="Interrupted">It was stopped before its input ended, so the lack of a position says nothing about the input.</param>
internal sealed record RunOutcome(MonitorRun Run, WorkMeter Work, long StaleRecords, bool Interrupted)
{
    /// <summary>A log begins and ends inside a frame, and weak signals spoil a page now and then.</summary>
    private const double UsualShare = 0.01;

    /// <summary>More lines for the summary.</summary>
    public IEnumerable<string> Notes { get; init; } = [];

    /// <summary>The number of epochs of each status, then the monitor's notes.</summary>
    public static IEnumerable<string> Describe(RunSummary summary)
    {
        IEnumerable<string> counts = Enum.GetValues<EpochStatus>().Reverse().Where(status => summary.CountOf(status) > 0)
            .Select(status => $"{summary.CountOf(status)} {status.Name()}");
        if (summary.Epochs == 0)
        {
            yield break;
        }

        yield return $"{summary.Epochs} epochs: {string.Join(", ", counts)}; {summary.AvailableEpochs} available";
        if (summary.Shortfall.TypicalLevels() is { } levels)
        {
            yield return summary.StartingEpochs > 0 ? $"{levels}; they began after {summary.StartingEpochs} epochs of start-up" : levels;
        }

        foreach (string note in summary.Notes())
        {
            yield return note;
        }
    }

    /// <summary>Prints the summary.</summary>
    /// <returns>The exit status.</returns>
    public int Conclude(RunSettings settings, TextWriter error)
    {
        foreach (string note in Describe(Run.Summary).Concat(Notes).Concat(StreamProblems(Run.Monitor))
            .Concat(Run.Summary.Shortfall.Explain()))
        {
            error.WriteLine(note);
        }

        if (Run.Summary.Epochs > 0)
        {
            error.WriteLine($"settings: {settings.Monitor.InWords()}\nmade by {settings.Monitor.Makers()}");
        }

        if (StaleRecords > 0)
        {
            error.WriteLine($"the watchdog wrote {StaleRecords} stale records");
        }

        if (settings.Timing)
        {
            error.WriteLine(
                $"timing: {Work.Total.TotalMilliseconds:F1} ms of work, at most {Work.Longest.TotalMilliseconds:F2} ms on one read; "
                + $"after the first read, the epoch thread allocated {Work.AllocatedBytes} bytes and there were {Work.Collections} garbage collections");
        }

        if (Run.Summary.WhyNoPosition() is not { } cause)
        {
            return Run.HasLostBase ? ExitCode.Failed : ExitCode.Done;
        }

        error.WriteLine($"araim: {cause}");
        return Interrupted ? ExitCode.Done : ExitCode.Failed;
    }

    public static IEnumerable<string> StreamProblems(IntegrityMonitor monitor)
    {
        StreamStatistics statistics = monitor.Decoder.Statistics;
        List<string> skipped = [.. statistics.Errors().Select(error => $"{error.Count} x {error.Reason}")];
        skipped.AddRange(statistics.SkippedBytes > 0 ? [$"{statistics.SkippedBytes} bytes in no frame"] : []);
        if (skipped.Count > 0)
        {
            bool isUsual = statistics.SkippedBytes <= UsualShare * statistics.Bytes && statistics.DamagedMessages <= UsualShare * statistics.Frames;
            yield return $"skipped{(isUsual ? ", as is usual" : "")}: {string.Join(", ", skipped)}";
        }

        if (statistics.ReceiverWarnings > 0)
        {
            yield return $"the receiver sent {statistics.ReceiverWarnings} warnings, the last: {statistics.LastReceiverWarning}";
        }
    }
}
