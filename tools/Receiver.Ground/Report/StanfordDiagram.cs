using System.Text.Json.Nodes;
using Receiver.Ground.Pages;

namespace Receiver.Ground.Report;

/// <summary>Protection level against true error. Every epoch should lie above the diagonal.</summary>
internal static class StanfordDiagram
{
    private const int Cells = 70;

    public static Plot Of(RunLog log, Axis axis)
    {
        (double Error, double Level)[] points =
            [.. log.Epochs.Where(epoch => epoch.IsProtected).Select(epoch => (axis.Error(epoch), axis.Level(epoch))).Where(point => double.IsFinite(point.Item1 + point.Item2))];
        double size = Math.Max(1, 1.25 * double.MaxNumber(axis.LimitMeters, RunFigures.Quantile(log, axis.Level, 0.99)));
        double limit = double.IsFinite(axis.LimitMeters) ? axis.LimitMeters : double.PositiveInfinity;
        var plot = new Plot($"{axis.Name} Stanford diagram", "error, metres", $"{axis.LevelName}, metres")
        {
            Width = PlotWidth.Third,
            HeightPixels = 360,
            ShowLegend = false,
        };
        plot.XAxis["range"] = Plot.Numbers(0, size);
        plot.YAxis["range"] = Plot.Numbers(0, size);

        double edge = Math.Min(limit, size);
        plot.Area("#e3f4ee", (0, 0), (edge, edge), (0, edge));
        plot.Area("#fdf3dc", (0, edge), (edge, edge), (size, size), (0, size));
        plot.Area("#fbe4d8", (0, 0), (size, size), (size, 0));
        plot.Area("#f3b79b", (edge, 0), (edge, edge), (size, edge), (size, 0));
        plot.Label($"normal: {points.Count(p => p.Error <= p.Level && p.Level <= limit)}", 0.5 * edge, 0.92 * edge);
        plot.Label($"misleading: {points.Count(p => p.Error > p.Level)}", 0.95 * edge, 0.25 * edge, "right");
        if (limit < size)
        {
            plot.Label($"unavailable: {points.Count(p => p.Error <= p.Level && p.Level > limit)}", 0.5 * edge, (edge + size) / 2);
            plot.Label($"hazardous: {points.Count(p => p.Error > limit && p.Level <= limit)}", 0.99 * size, 0.08 * edge, "right");
        }

        AddCells(plot, points, size);
        return plot;
    }

    /// <summary>Epochs are counted in cells, so that a day draws as fast as a minute. Those past the axes go in the last cell.</summary>
    private static void AddCells(Plot plot, (double Error, double Level)[] points, double size)
    {
        double Centre(double meters) => (Math.Min(Cells - 1, Math.Floor(meters / size * Cells)) + 0.5) * size / Cells;
        KeyValuePair<(double, double), int>[] cells = [.. points.CountBy(point => (Centre(point.Error), Centre(point.Level)))];
        JsonObject trace = plot.Markers("", cells.Select(cell => cell.Key), Palette.Blue, size: 5, symbol: "square");
        trace["marker"]!["color"] = Plot.Numbers(cells.Select(cell => Math.Log10(cell.Value)));
        trace["marker"]!["colorscale"] = "Viridis";
        trace["text"] = Plot.Texts(cells.Select(cell => $"{cell.Value} epochs"));
    }
}
