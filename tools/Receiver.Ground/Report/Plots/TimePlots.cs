using Receiver.Gnss;
using Receiver.Ground.Pages;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>The plots of a run against time.</summary>
internal sealed class TimePlots(RunLog log)
{
    /// <summary>Each satellite's residual line is thinned further, since there may be a hundred of them.</summary>
    private const int MaxResidualPoints = 40_000;

    private readonly TimeAxis _time = new(log);

    public static string ColorOf(string satellite) =>
        satellite[0] switch { 'G' => Palette.Blue, 'E' => Palette.Green, 'C' => Palette.Amber, _ => Palette.Purple };

    public Plot Statuses() => Rows(
        "Status",
        string.Join(' ', Standing.All.Select(one => $"{char.ToUpperInvariant(one.Name[0])}{one.Name[1..]}: {one.Meaning}")),
        [.. Standing.All.Select(standing => new Row(standing.Name, standing.Color, epoch => Standing.Of(epoch) == standing))]);

    public Plot Levels(Axis axis)
    {
        double top = double.MaxNumber(axis.TopMeters(log), 1.25 * RunFigures.Quantile(log, axis.Error, 1));
        string far = axis.LimitMeters > top ? $" The alert limit, {axis.LimitMeters} m, is far above this plot." : "";
        double largest = RunFigures.Quantile(log, axis.Level, 1);
        string cut = largest > top
            ? $" Triangles mark levels above the plot. The largest is {Lengths.Level(largest)}, "
                + $"at {log.TimeOf(log.Epochs.FindIndex(epoch => axis.Level(epoch) == largest))}."
            : "";
        Plot plot = _time.New($"{axis.Name} protection level ({axis.LevelName})", "metres", 210,
            $"The bound on the {axis.Name.ToLowerInvariant()} error. "
                + $"The error should stay under it, and it under any alert limit.{far}{cut}");
        plot.YAxis["range"] = Plot.Numbers(0, top);
        plot.Line(axis.LevelName, _time.Envelope(axis.Level), Palette.Blue);
        if (largest > top)
        {
            plot.Markers("", _time.Envelope(epoch => axis.Level(epoch) > top ? 0.97 * top : double.NaN), Palette.Blue, 9, "triangle-up")
                ["hoverinfo"] = "skip";
        }

        if (log.Epochs.Any(epoch => double.IsFinite(axis.Error(epoch))))
        {
            plot.Line("error", _time.Envelope(epoch => epoch.IsProtected ? axis.Error(epoch) : double.NaN), Palette.Green);
        }

        if (axis.LimitMeters <= top)
        {
            plot.Line($"alert limit {axis.LimitMeters} m", _time.Across(axis.LimitMeters), Palette.Red, dash: "dash");
        }

        return plot;
    }

    public Plot Errors()
    {
        Plot plot = _time.New("Error", "metres", 200, "The position minus the truth, in the epochs with levels, on a scale of its own.");
        plot.Line("east", _time.Envelope(epoch => epoch.IsProtected ? epoch.ErrorMeters.X : double.NaN), Palette.Blue);
        plot.Line("north", _time.Envelope(epoch => epoch.IsProtected ? epoch.ErrorMeters.Y : double.NaN), Palette.Green);
        plot.Line("up", _time.Envelope(epoch => epoch.IsProtected ? epoch.ErrorMeters.Z : double.NaN), Palette.Amber);
        return plot;
    }

    public Plot Height()
    {
        static double HeightOf(LoggedEpoch epoch) => epoch.Position.IsFinite ? Geodetic.FromEcef(epoch.Position).HeightMeters : double.NaN;
        Plot plot = _time.New("Height", "metres", 200, "Above the WGS 84 ellipsoid, which is up to 100 m from sea level.");
        (double, double)[] heights = [.. _time.Envelope(epoch => epoch.IsProtected ? HeightOf(epoch) : double.NaN)];
        Plot.KeepMillimeters(plot.Line("with levels", heights, Palette.Blue), heights);
        plot.Line("without", _time.Envelope(epoch => epoch.IsProtected ? double.NaN : HeightOf(epoch)), Palette.Purple);

        // An unchecked position may be kilometres off.
        (double least, double most) = (RunFigures.Quantile(log, HeightOf, 0), RunFigures.Quantile(log, HeightOf, 1));
        double margin = Math.Max(0.1, (most - least) / 4);
        plot.YAxis["range"] = double.IsFinite(least) ? Plot.Numbers(least - margin, most + margin) : null;
        return plot;
    }

    public Plot SatelliteCount()
    {
        Plot plot = _time.New("Satellites", "", 180, "A satellite is used once it has two frequencies and an orbit. More of them give lower levels.");
        plot.YAxis["rangemode"] = "tozero";
        plot.Line("tracked", _time.Envelope(epoch => epoch.Tracked), Palette.Grey);
        plot.Line("used", _time.Envelope(epoch => epoch.Used), Palette.Blue);
        return plot;
    }

    public Plot SignalStrength()
    {
        Plot plot = _time.New("Signal strength (C/N0)", "dB-Hz", 180, "An open sky gives a median near 40 or above. A drop on all satellites at once is cover or jamming.");
        plot.Line("median", _time.Envelope(epoch => epoch.MedianDbHz), Palette.Blue);
        plot.Line("weakest", _time.Envelope(epoch => epoch.WeakestDbHz), Palette.Grey);
        return plot;
    }

    public Plot Mode() => Rows(
        "Solution in force", "Differential positions and levels are relative to the base's stated position: an error in that moves them all, unseen.",
        new("carrier", Palette.Green, epoch => epoch.Has(Conditions.Carrier)),
        new("differential", Palette.Green, epoch => epoch.Has(Conditions.Differential)),
        new("standalone", Palette.Blue, epoch => !epoch.Has(Conditions.Differential | Conditions.Carrier) && epoch.Position.IsFinite));

    public Plot CorrectionAge()
    {
        Plot plot = _time.New("Age of the base's corrections", "seconds", 150, "Older corrections give higher levels, and then the standalone solution takes over.", legend: false);
        plot.YAxis["rangemode"] = "tozero";
        plot.Line("age", _time.Envelope(epoch => epoch.BaseAgeSeconds), Palette.Blue);
        return plot;
    }

    public Plot Baseline()
    {
        Plot plot = _time.New("Distance to the base", "metres", 150, "The levels grow with it.", legend: false);
        plot.YAxis["rangemode"] = "tozero";
        plot.Line("baseline", _time.Envelope(epoch => epoch.BaselineMeters), Palette.Blue);
        return plot;
    }

    public Plot Interference() => Rows(
        "Interference", "The first two rows are araim's finding. The rows marked 'rx' are the receiver's own flags, as it sent them. No level covers spoofing.",
        new("jamming", Palette.Amber, epoch => epoch.Has(Conditions.Jamming)),
        new("spoofing", Palette.Red, epoch => epoch.Has(Conditions.Spoofing)),
        new("rx jamming", Palette.Dark, epoch => epoch.Has(Conditions.ReceiverFlagsJamming)),
        new("rx spoofing", Palette.Dark, epoch => epoch.Has(Conditions.ReceiverFlagsSpoofing)));

    public Plot TestRatio()
    {
        Plot plot = _time.New("Fault test", "ratio", 190, "The largest test statistic over its threshold. Above 1, the satellites disagree by more than noise explains.");
        plot.YAxis["type"] = "log";
        plot.YAxis["dtick"] = 1;
        plot.Line("all satellites in view", _time.Envelope(epoch => epoch.TestRatio), Palette.Blue);
        plot.Line("detection", _time.Across(1), Palette.Red, dash: "dash");
        return plot;
    }

    public Plot Use()
    {
        Plot plot = _time.New("Use of each satellite", "", 90 + (12 * log.Satellites.Count), "Rejected satellites never reached the solution; the last table says why. Excluded ones failed a test.");
        TimeAxis.NameRows(plot, log.Satellites.Keys);
        foreach ((SatelliteUse use, string color) in new[] { (SatelliteUse.Rejected, Palette.Grey), (SatelliteUse.Used, Palette.Blue), (SatelliteUse.Excluded, Palette.Red) })
        {
            IEnumerable<(double, double)> bars = log.Satellites.Values.SelectMany(
                (history, row) =>
                    _time.Bars(history.Samples.Where(sample => sample.Had(use)).Select(sample => (sample.FirstEpoch, sample.LastEpoch)), row));
            plot.Line(use.ToString().ToLowerInvariant(), bars, color, width: 7);
        }

        return plot;
    }

    public Plot Residuals()
    {
        Plot plot = _time.New("Residual of each satellite", "metres", 280,
            "Its range minus what the others predict for it. GPS is blue, Galileo green, BeiDou amber, GLONASS purple; satellites that were ever excluded are red.",
            legend: false);
        int join = 1 + (log.Satellites.Values.Sum(history => history.Samples.Count) / MaxResidualPoints);
        foreach ((string id, SatelliteHistory history) in log.Satellites.OrderBy(pair => pair.Value.EpochsAs(SatelliteUse.Excluded)))
        {
            bool excluded = history.EpochsAs(SatelliteUse.Excluded) > 0;
            var points = new List<(double, double)>();
            int previous = -1;
            foreach (SatelliteSample sample in history.Samples.Chunk(join).Select(chunk => chunk.Aggregate((a, b) => a.Join(b))))
            {
                points.AddRange(sample.FirstEpoch > previous + 1 || log.IsAfterGap(sample.FirstEpoch) ? [TimeAxis.Gap] : []);
                points.Add((_time.X(log.Epochs[sample.PeakEpoch].Seconds), sample.ResidualMeters));
                previous = sample.LastEpoch;
            }

            plot.Line(id, points, excluded ? Palette.Red : ColorOf(id), excluded ? 2 : 0.8);
        }

        return plot;
    }

    /// <summary>A bar in each row for as long as it holds.</summary>
    private Plot Rows(string title, string caption, params Row[] rows)
    {
        Plot plot = _time.New(title, "", 52 + (17 * rows.Length), caption, legend: false);
        TimeAxis.NameRows(plot, rows.Select(row => row.Name));
        foreach ((int index, Row row) in rows.Index())
        {
            IEnumerable<(int, int)> epochs = log.Epochs.Indices.Where(i => row.Holds(log.Epochs[i])).Select(i => (i, i));
            plot.Line(row.Name, _time.Bars(epochs, index), row.Color, width: 12);
        }

        return plot;
    }

    private sealed record Row(string Name, string Color, Func<LoggedEpoch, bool> Holds);
}
