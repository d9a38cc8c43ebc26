using Receiver.Gnss;
using Receiver.Ground.Pages;
using Receiver.Monitor;
using Receiver.Monitor.Encoders;

namespace Receiver.Ground.Report;

/// <summary>The plots of a run against time. Long runs are thinned to what a screen can show, keeping the extremes.</summary>
internal sealed class TimePlots(RunLog log)
{
    private const int MaxBuckets = 1500;

    /// <summary>Each satellite's residual line is thinned further, since there may be a hundred of them.</summary>
    private const int MaxResidualPoints = 40_000;

    private static readonly (double, double) Gap = (double.NaN, double.NaN);
    private static readonly double GpsEpochSeconds = (new GpsTime(0, 0).ToDateTime() - DateTime.UnixEpoch).TotalSeconds;

    private readonly double _startSeconds = log.Epochs.Min(epoch => epoch.Seconds);
    private readonly double _endSeconds = log.Epochs.Max(epoch => epoch.Seconds) + log.IntervalSeconds;

    public static string ColorOf(string satellite) =>
        satellite[0] switch { 'G' => Palette.Blue, 'E' => Palette.Green, 'C' => Palette.Amber, _ => Palette.Purple };

    public Plot Levels(Axis axis)
    {
        Plot plot = New($"{axis.Name} protection level and error", "metres", 230);
        plot.YAxis["rangemode"] = "tozero";
        plot.Line(axis.LevelName, Envelope(axis.Level), Palette.Blue);
        if (log.Epochs.Exists(epoch => double.IsFinite(axis.Error(epoch))))
        {
            plot.Line("error", Envelope(epoch => epoch.IsProtected ? axis.Error(epoch) : double.NaN), Palette.Green);
        }

        if (double.IsFinite(axis.LimitMeters))
        {
            plot.Line($"alert limit {axis.LimitMeters} m", [(X(_startSeconds), axis.LimitMeters), (X(_endSeconds), axis.LimitMeters)], Palette.Red,
                dash: "dash");
        }

        // One epoch of poor geometry can have a level of kilometres, which would flatten the rest.
        double top = 1.25 * double.MaxNumber(
            double.MaxNumber(RunFigures.Quantile(log, axis.Level, 0.99), RunFigures.Quantile(log, axis.Error, 1)), axis.LimitMeters);
        plot.YAxis["range"] = double.IsFinite(top) ? Plot.Numbers(0, top) : null;
        return plot;
    }

    public Plot Statuses()
    {
        (string Name, string Color, Func<LoggedEpoch, bool> Holds)[] rows =
        [
            ("available", Palette.Green, epoch => epoch.Available),
            Row(EpochStatus.Ok, Palette.Blue), Row(EpochStatus.Excluded, Palette.Amber), Row(EpochStatus.Alert, Palette.Red),
            Row(EpochStatus.Unmonitored, Palette.Purple), Row(EpochStatus.NoFix, Palette.Grey), Row(EpochStatus.Stale, Palette.Dark),
        ];
        Plot plot = New("Status", "", 170, legend: false);
        NameRows(plot, rows.Select(row => row.Name));
        foreach ((int index, (string name, string color, Func<LoggedEpoch, bool> holds)) in rows.Index())
        {
            IEnumerable<(int, int)> epochs = Enumerable.Range(0, log.Epochs.Count).Where(i => holds(log.Epochs[i])).Select(i => (i, i));
            plot.Line(name, Bars(epochs, index), color, width: 12);
        }

        return plot;

        static (string, string, Func<LoggedEpoch, bool>) Row(EpochStatus status, string color) =>
            (status.Name(), color, epoch => epoch.Status == status);
    }

    public Plot TestRatio()
    {
        Plot plot = New("Largest test statistic over its threshold", "ratio", 190);
        plot.YAxis["type"] = "log";
        plot.YAxis["dtick"] = 1;
        plot.Line("all satellites in view", Envelope(epoch => epoch.TestRatio), Palette.Blue);
        plot.Line("detection", [(X(_startSeconds), 1), (X(_endSeconds), 1)], Palette.Red, dash: "dash");
        return plot;
    }

    public Plot Use()
    {
        Plot plot = New("Use of each satellite", "", 90 + (12 * log.Satellites.Count));
        NameRows(plot, log.Satellites.Keys);
        foreach ((SatelliteUse use, string color) in new[] { (SatelliteUse.Rejected, Palette.Grey), (SatelliteUse.Used, Palette.Blue), (SatelliteUse.Excluded, Palette.Red) })
        {
            IEnumerable<(double, double)> bars = log.Satellites.Values.SelectMany(
                (history, row) =>
                    Bars(history.Samples.Where(sample => sample.Had(use)).Select(sample => (sample.FirstEpoch, sample.LastEpoch)), row));
            plot.Line(use.ToString().ToLowerInvariant(), bars, color, width: 7);
        }

        return plot;
    }

    public Plot Residuals()
    {
        Plot plot = New("Residual of each satellite", "metres", 280, legend: false,
            "Its range minus what the others predict for it. GPS is blue, Galileo green, BeiDou amber, GLONASS purple; satellites that were ever excluded are red.");
        int join = 1 + (log.Satellites.Values.Sum(history => history.Samples.Count) / MaxResidualPoints);
        foreach ((string id, SatelliteHistory history) in log.Satellites.OrderBy(pair => pair.Value.EpochsAs(SatelliteUse.Excluded)))
        {
            bool excluded = history.EpochsAs(SatelliteUse.Excluded) > 0;
            var points = new List<(double, double)>();
            int previous = -1;
            foreach (SatelliteSample sample in history.Samples.Chunk(join).Select(chunk => chunk.Aggregate((a, b) => a.Join(b))))
            {
                points.AddRange(sample.FirstEpoch > previous + 1 || log.IsAfterGap(sample.FirstEpoch) ? [Gap] : []);
                points.Add((X(log.Epochs[sample.PeakEpoch].Seconds), sample.ResidualMeters));
                previous = sample.LastEpoch;
            }

            plot.Line(id, points, excluded ? Palette.Red : ColorOf(id), excluded ? 2 : 0.8);
        }

        return plot;
    }

    private static void NameRows(Plot plot, IEnumerable<string> names)
    {
        int count = names.Count();
        plot.YAxis["tickvals"] = Plot.Numbers(Enumerable.Range(0, count).Select(row => (double)row));
        plot.YAxis["ticktext"] = Plot.Texts(names);
        plot.YAxis["range"] = Plot.Numbers(count - 0.4, -0.6);
        plot.YAxis["fixedrange"] = true;
        plot.YAxis["tickfont"] = new System.Text.Json.Nodes.JsonObject { ["size"] = 10 };
    }

    private Plot New(string title, string unit, int heightPixels, bool legend = true, string caption = "")
    {
        var plot = new Plot(title, log.IsDated ? "" : "seconds from the start", unit)
        {
            HeightPixels = heightPixels,
            SharesTime = true,
            ShowLegend = legend,
            Caption = caption,
        };
        plot.XAxis["type"] = log.IsDated ? "date" : "linear";
        plot.XAxis["range"] = Plot.Numbers(X(_startSeconds), X(_endSeconds));
        return plot;
    }

    /// <summary>A date axis takes milliseconds since 1970.</summary>
    private double X(double seconds) => log.IsDated ? Math.Round((seconds + GpsEpochSeconds) * 1000) : seconds;

    /// <summary>The least and the greatest value of each bucket of epochs, in their order.</summary>
    private IEnumerable<(double, double)> Envelope(Func<LoggedEpoch, double> value)
    {
        foreach (int[] bucket in Enumerable.Range(0, log.Epochs.Count).Chunk(1 + (log.Epochs.Count / MaxBuckets)))
        {
            int[] known = Array.FindAll(bucket, i => double.IsFinite(value(log.Epochs[i])));
            if (known.Length == 0 || Array.Exists(bucket, log.IsAfterGap))
            {
                yield return Gap;
            }

            int[] extremes = known.Length == 0 ? [] : [known.MinBy(i => value(log.Epochs[i])), known.MaxBy(i => value(log.Epochs[i]))];
            foreach (int i in extremes.Distinct().Order())
            {
                yield return (X(log.Epochs[i].Seconds), value(log.Epochs[i]));
            }
        }
    }

    /// <summary>Stretches of epochs as bars in a row. Each is drawn wide enough to see, and those that then touch are joined.</summary>
    private List<(double, double)> Bars(IEnumerable<(int First, int Last)> stretches, int row)
    {
        double leastSeconds = (_endSeconds - _startSeconds) / MaxBuckets;
        var bars = new List<(double Start, double End)>();
        foreach ((int first, int last) in stretches)
        {
            double start = log.Epochs[first].Seconds;
            double end = Math.Max(log.Epochs[last].Seconds + log.IntervalSeconds, start + leastSeconds);
            if (bars is [.., var open] && start >= open.Start && start <= open.End + (log.IntervalSeconds / 2))
            {
                bars[^1] = (open.Start, Math.Max(open.End, end));
            }
            else
            {
                bars.Add((start, end));
            }
        }

        return [.. bars.SelectMany(bar => new[] { (X(bar.Start), row), (X(bar.End), row), Gap })];
    }
}
