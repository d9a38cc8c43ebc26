using Receiver.Ground.Pages;

namespace Receiver.Ground.Report;

/// <summary>A run's time, in UTC, as the axis of its plots. Long runs are thinned to what a screen can show, keeping the extremes.</summary>
internal sealed class TimeAxis(RunLog log)
{
    private const int MaxBuckets = 1500;

    private readonly double _startSeconds = log.Epochs.Min(epoch => epoch.Seconds);
    private readonly double _endSeconds = log.Epochs.Max(epoch => epoch.Seconds) + log.IntervalSeconds;

    public static (double, double) Gap => (double.NaN, double.NaN);

    public static void NameRows(Plot plot, IEnumerable<string> names)
    {
        int count = names.Count();
        plot.YAxis["tickvals"] = Plot.Numbers(Enumerable.Range(0, count).Select(row => (double)row));
        plot.YAxis["ticktext"] = Plot.Texts(names);
        plot.YAxis["range"] = Plot.Numbers(count - 0.4, -0.6);
        plot.YAxis["fixedrange"] = true;
        plot.YAxis["tickfont"] = new System.Text.Json.Nodes.JsonObject { ["size"] = 10 };
    }

    public Plot New(string title, string unit, int heightPixels, string caption, bool legend = true)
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
    public double X(double seconds) => log.IsDated ? Math.Round((log.UtcAt(seconds) - DateTime.UnixEpoch).TotalMilliseconds) : seconds;

    public (double, double)[] Across(double value) => [(X(_startSeconds), value), (X(_endSeconds), value)];

    /// <summary>The least and the greatest value of each bucket of epochs, in their order.</summary>
    public IEnumerable<(double, double)> Envelope(Func<LoggedEpoch, double> value)
    {
        foreach (int[] bucket in log.Epochs.Indices.Chunk(1 + (log.Epochs.Count / MaxBuckets)))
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
    public List<(double, double)> Bars(IEnumerable<(int First, int Last)> stretches, int row)
    {
        double leastSeconds = (_endSeconds - _startSeconds) / MaxBuckets;
        var bars = new List<(double Start, double End)>();
        foreach ((int first, int last) in stretches)
        {
            double start = log.Epochs[first].Seconds;
            double end = Math.Max(log.Epochs[last].Seconds + log.IntervalSeconds, start + leastSeconds);
            if (bars is [.., var open] && end >= open.Start && start <= open.End + (log.IntervalSeconds / 2))
            {
                bars[^1] = (Math.Min(open.Start, start), Math.Max(open.End, end));
            }
            else
            {
                bars.Add((start, end));
            }
        }

        return [.. bars.SelectMany(bar => new[] { (X(bar.Start), row), (X(bar.End), row), Gap })];
    }
}
