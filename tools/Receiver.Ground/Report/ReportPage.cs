using Receiver.Gnss;
using Receiver.Ground.Pages;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>Lays out the report of a log. Plots for which a run has no data give way to a sentence that says why.</summary>
internal static class ReportPage
{
    /// <summary>Each takes a browser about a second to draw.</summary>
    public const int MaxDrawnRuns = 4;

    /// <param name="warnings">Of the files and the truth, as opposed to the runs' own.</param>
    /// <param name="truth">Null unless it is one point.</param>
    public static Page Of(string name, IReadOnlyList<RunLog> runs, IEnumerable<string> warnings, Vector3D? truth = null)
    {
        var page = new Page($"Integrity report: {name}");
        page.Warnings(warnings);
        if (runs is [RunLog only])
        {
            AddRun(page, only, truth);
            return page;
        }

        page.Table(
            $"This log holds {runs.Count} runs", ["Run", "From (UTC)", "To", "Epochs", "Available", "Misleading"], runs.Select(RowOf),
            caption: runs.Count > MaxDrawnRuns ? $"The {MaxDrawnRuns} longest are drawn below; --run N draws any one." : "");
        foreach ((int index, RunLog run) in runs.Index().IntersectBy(Longest(runs), one => one.Item))
        {
            page.Heading($"Run {index + 1}");
            AddRun(page, run, truth);
        }

        return page;
    }

    /// <summary>The runs that a page draws.</summary>
    public static IEnumerable<RunLog> Longest(IEnumerable<RunLog> runs) => runs.OrderByDescending(run => run.Epochs.Count).Take(MaxDrawnRuns);

    private static string[] RowOf(RunLog run, int index)
    {
        var figures = new RunFigures(run);
        return [$"{index + 1}", run.TimeOf(0), run.TimeOf(run.Epochs.Count - 1), $"{run.Epochs.Count}", figures.Share(figures.Available), figures.Judged > 0 ? $"{figures.Misleading}" : ""];
    }

    private static void AddRun(Page page, RunLog log, Vector3D? truth)
    {
        var summary = new RunFigures(log);
        page.Paragraph($"{log.TimeOf(0)} to {log.TimeOf(log.Epochs.Count - 1)}{(log.IsDated ? ". All times are UTC" : "; the run has no date")}.");
        page.Warnings(WarningsOf(log, summary));
        if (log.Epochs.Any(epoch => epoch.Position.IsFinite))
        {
            var track = new GroundTrack(log, truth);
            bool hasCompanion = summary.Judged > 0 || track.IsDwarfed;
            page.Add(track.Map(hasCompanion ? PlotWidth.TwoThirds : PlotWidth.Full));
            AddIf(page, hasCompanion, summary.Judged > 0 ? track.Scatter : track.CloseUp);
        }

        page.Facts(summary.Facts());
        page.Settings(log.Settings?.Replace("--base SOURCE", "--base (a base station was given)", StringComparison.Ordinal)
            ?? $"are not in this log. Its alert limits: {Limit(log.LimitsMeters.Horizontal)} horizontal, "
                + $"{Limit(log.LimitsMeters.Vertical)} vertical.",
            log.MadeBy);
        if (log.Explanation.Any())
        {
            page.Notes("Why little was available", log.Explanation);
        }

        AddPlots(page, log, summary);
        AddTables(page, log, summary);
        if (log.Notes.Count > 0)
        {
            page.Notes("The monitor's notes", log.Notes);
        }
    }

    private static string Limit(double meters) => double.IsFinite(meters) ? $"{meters} m" : "none";

    private static IEnumerable<string> WarningsOf(RunLog log, RunFigures summary)
    {
        string First(Func<LoggedEpoch, bool> holds) => log.TimeOf(log.Epochs.FindIndex(holds));
        if (summary.Misleading > 0)
        {
            yield return $"In {summary.Misleading} protected epochs the error was above its protection level, "
                + $"first at {First(epoch => epoch.IsMisleading)}."
                + (log.Has(Conditions.Differential | Conditions.Carrier) ? " An error in the base's stated position can cause this." : "");
        }

        string When(Conditions sign) =>
            $"in {log.Epochs.Count(epoch => epoch.Has(sign))} epochs, first at {First(epoch => epoch.Has(sign))}";
        if (log.Has(Conditions.Spoofing))
        {
            yield return $"There were signs of spoofing {When(Conditions.Spoofing)}. No protection level covers false signals.";
        }

        if (log.Has(Conditions.Jamming))
        {
            yield return $"There were signs of jamming {When(Conditions.Jamming)}.";
        }

        foreach ((Axis axis, double own) in Axis.BothOf(log).Zip([log.LimitsMeters.Horizontal, log.LimitsMeters.Vertical]))
        {
            if (!axis.LimitMeters.Equals(own))
            {
                int over = log.Epochs.Count(epoch => axis.Level(epoch) > axis.LimitMeters);
                yield return $"The plots draw your {axis.Name.ToLowerInvariant()} limit of {axis.LimitMeters} m, "
                    + $"which the {axis.LevelName} passes in {over} of {summary.Protected} epochs with levels. "
                    + $"The status and the share that is available are the run's own, and its limit was {Limit(own)}.";
            }
        }

        if (summary.Protected == 0)
        {
            string commonest = string.Concat(log.Reasons.OrderByDescending(pair => pair.Value).Take(1).Select(pair => $" The commonest reason: {pair.Key}."));
            yield return log.Epochs.Any(epoch => epoch.Position.IsFinite) ? $"No epoch of this run has protection levels.{commonest}"
                : log.WhyNoPosition is { } cause ? $"No epoch of this run has a position, so there is no track: {cause}"
                : $"No epoch of this run has a position, so there is no track.{commonest} 'araim inspect' on the raw log says what it lacks.";
        }

        foreach ((string warning, int epoch) in log.Warnings)
        {
            yield return $"First at {log.TimeOf(epoch)}: {warning}";
        }
    }

    private static void AddIf(Page page, bool hasData, Func<Plot> plot)
    {
        if (hasData)
        {
            page.Add(plot());
        }
    }

    private static void AddPlots(Page page, RunLog log, RunFigures summary)
    {
        var time = new TimePlots(log);
        Axis[] axes = Axis.BothOf(log);
        bool hasBase = log.Has(Conditions.Differential) || log.Epochs.Any(epoch => float.IsFinite(epoch.BaseAgeSeconds));
        page.Add(time.Statuses());
        if (log.Epochs.FindIndex(epoch => epoch.IsProtected) is > 0 and int first)
        {
            page.Notes(
                $"Why the first levels took {log.Epochs[first].Seconds - log.Epochs[0].Seconds:0.#} s",
                log.StartReasons.OrderByDescending(pair => pair.Value)
                    .Select(pair => $"{pair.Value} epochs: {pair.Key}. {Advice.For(pair.Key)?.Meaning}"));
        }

        AddIf(page, log.Has(~(Conditions.Differential | Conditions.Carrier | Conditions.ReceiversPosition)), time.Interference);
        AddIf(page, hasBase, time.Mode);
        Array.ForEach(axes, axis => AddIf(page, summary.Protected > 0, () => time.Levels(axis)));
        AddIf(page, summary.Judged > 0, time.Errors);
        AddIf(page, log.Epochs.Any(epoch => epoch.Position.IsFinite), time.Height);
        AddIf(page, hasBase, time.CorrectionAge);
        AddIf(page, log.Epochs.Any(epoch => float.IsFinite(epoch.BaselineMeters)), time.Baseline);
        page.Add(time.SatelliteCount());
        AddIf(page, log.Epochs.Any(epoch => float.IsFinite(epoch.MedianDbHz)), time.SignalStrength);
        Array.ForEach(axes, axis => AddIf(page, summary.Judged > 0, () => StanfordDiagram.Of(log, axis)));
        bool hasSky = HasSample(log, sample => sample.ElevationDegrees >= 0);
        AddIf(page, hasSky, () => SkyPlot.Of(log, summary.Judged > 0 ? PlotWidth.Third : PlotWidth.Full));
        if (summary is { Protected: > 0, Judged: 0 })
        {
            page.Paragraph("The errors need the true position: give --truth.");
        }

        if (summary.Protected > 0 && !hasSky)
        {
            page.Paragraph("The sky, the signal strength and the residuals need the raw log or JSON Lines; CSV does not carry them.");
        }

        AddIf(page, HasSample(log, sample => double.IsFinite(sample.ResidualMeters)), time.Residuals);
        AddIf(page, log.Epochs.Any(epoch => epoch.TestRatio > 0), time.TestRatio);
        AddIf(page, log.Satellites.Count > 0, time.Use);
    }

    private static bool HasSample(RunLog log, Predicate<SatelliteSample> match) =>
        log.Satellites.Values.Any(history => history.Samples.Exists(match));

    private static void AddTables(Page page, RunLog log, RunFigures summary)
    {
        page.Table(
            "Events", [log.IsDated ? "UTC" : "Time", "Event"], log.Events.Select(one => new[] { log.TimeOf(one.Epoch), one.Text }), PlotWidth.Half,
            log.EventCount > log.Events.Count ? $"These are the first {log.Events.Count} of {log.EventCount} events." : "");
        page.Table(
            "Why epochs were not available", ["Reason", "Epochs", "What it means"],
            log.Reasons.OrderByDescending(pair => pair.Value)
                .Select(pair =>
                    new[] { pair.Key, $"{pair.Value}", Advice.For(pair.Key) is { } advice ? $"{advice.Meaning} {advice.NextStep}" : "" }),
            PlotWidth.Half,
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
