using Receiver.Ground.Pages;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>Lays out the report of a run. Plots for which the run has no data give way to a sentence that says why.</summary>
internal static class ReportPage
{
    public static Page Of(string name, RunLog log, RunFigures summary)
    {
        var page = new Page($"Integrity report: {name}");
        page.Paragraph($"{log.TimeOf(0)} to {log.TimeOf(log.Epochs.Count - 1)}{(log.IsDated ? ", GPS time" : "; the run has no date")}.");
        page.Facts(summary.Facts());
        if (summary.Misleading > 0)
        {
            page.Warning($"In {summary.Misleading} protected epochs the error was above its protection level, first at {log.TimeOf(log.Epochs.FindIndex(epoch => epoch.IsMisleading))}.");
        }

        if (summary.Protected == 0)
        {
            page.Warning($"No epoch of this run has protection levels.{string.Concat(log.Reasons.OrderByDescending(pair => pair.Value).Take(1).Select(pair => $" The commonest reason: {pair.Key}."))}");
        }

        AddPlots(page, log, summary);
        AddTables(page, log, summary);
        return page;
    }

    private static void AddPlots(Page page, RunLog log, RunFigures summary)
    {
        var time = new TimePlots(log);
        Axis[] axes = Axis.BothOf(log);
        page.Add(time.Statuses());
        Array.ForEach(summary.Protected > 0 ? axes : [], axis => page.Add(time.Levels(axis)));
        Array.ForEach(summary.Judged > 0 ? axes : [], axis => page.Add(StanfordDiagram.Of(log, axis)));
        if (summary is { Protected: > 0, Judged: 0 })
        {
            page.Paragraph("The errors and the Stanford diagrams need the true position: give --truth.");
        }

        if (HasSample(log, sample => sample.ElevationDegrees >= 0))
        {
            page.Add(SkyPlot.Of(log, summary.Judged > 0 ? PlotWidth.Third : PlotWidth.Full));
        }

        if (HasSample(log, sample => double.IsFinite(sample.ResidualMeters)))
        {
            page.Add(time.Residuals());
        }

        if (log.Epochs.Exists(epoch => epoch.TestRatio > 0))
        {
            page.Add(time.TestRatio());
        }

        if (log.Satellites.Count > 0)
        {
            page.Add(time.Use());
        }
    }

    private static bool HasSample(RunLog log, Predicate<SatelliteSample> match) =>
        log.Satellites.Values.Any(history => history.Samples.Exists(match));

    private static void AddTables(Page page, RunLog log, RunFigures summary)
    {
        page.Table(
            "Events", ["Time", "Event"], log.Events.Select(one => new[] { log.TimeOf(one.Epoch), one.Text }), PlotWidth.Half,
            log.EventCount > log.Events.Count ? $"These are the first {log.Events.Count} of {log.EventCount} events." : "");
        page.Table(
            "Why epochs were not available", ["Reason", "Epochs"],
            log.Reasons.OrderByDescending(pair => pair.Value).Select(pair => new[] { pair.Key, $"{pair.Value}" }), PlotWidth.Half,
            summary.Available == log.Epochs.Count ? "Every epoch was available." : "");
        page.Table("Satellites", ["Satellite", "Epochs used", "Excluded", "Rejected", "RMS residual in use", "Reasons for rejection"],
            log.Satellites.Select(pair => new[]
        {
            pair.Key,
            $"{pair.Value.EpochsAs(SatelliteUse.Used)}",
            $"{pair.Value.EpochsAs(SatelliteUse.Excluded)}",
            $"{pair.Value.EpochsAs(SatelliteUse.Rejected)}",
            double.IsFinite(pair.Value.RmsResidualMeters) ? $"{pair.Value.RmsResidualMeters:F2} m" : "",
            string.Join(", ", pair.Value.Rejections.OrderByDescending(reason => reason.Value).Select(reason => $"{reason.Key} ({reason.Value})")),
        }));
    }
}
