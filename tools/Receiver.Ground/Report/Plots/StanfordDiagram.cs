using System.Text.Json.Nodes;
using Receiver.Ground.Pages;

namespace Receiver.Ground.Report;

/// <summary>Protection level against true error. Every epoch should lie above the diagonal.</summary>
internal static class StanfordDiagram
{
    private const int Cells = 70;

    public static Plot Of(RunLog log, Axis axis)
    {
        IEnumerable<(double Error, double Level)> points =
            log.Epochs.Where(epoch => epoch.IsProtected).Select(epoch => (axis.Error(epoch), axis.Level(epoch))).Where(point => double.IsFinite(point.Item1 + point.Item2));
        double top = axis.TopMeters(log), limit = double.IsFinite(axis.LimitMeters) ? axis.LimitMeters : double.PositiveInfinity;

        // Errors are a small part of their levels, and have a scale of their own.
        double right = Math.Clamp(2 * points.Select(point => point.Error).DefaultIfEmpty().Max(), top / 10, top);
        var plot = new Plot($"{axis.Name} level against error", "error, metres", $"{axis.LevelName}, metres")
        {
            Width = PlotWidth.Third,
            HeightPixels = 340,
            ShowLegend = false,
            Caption = $"A Stanford diagram. Green is normal ({points.Count(p => p.Error <= p.Level && p.Level <= limit)} epochs), yellow is over the limit "
                + $"({points.Count(p => p.Error <= p.Level && p.Level > limit)}), and red is an error above its level: misleading "
                + $"({points.Count(p => p.Error > p.Level)}), and hazardous if it also passes the limit unannounced ({points.Count(p => p.Error > limit && p.Level <= limit)}).",
        };
        plot.XAxis["range"] = Plot.Numbers(0, right);
        plot.YAxis["range"] = Plot.Numbers(0, top);

        double edge = Math.Min(limit, top);
        plot.Area("#e3f4ee", (0, 0), (edge, edge), (0, edge));
        plot.Area("#fdf3dc", (0, edge), (edge, edge), (top, top), (0, top));
        plot.Area("#fbe4d8", (0, 0), (top, top), (top, 0));
        plot.Area("#f3b79b", (edge, 0), (edge, edge), (top, edge), (top, 0));
        AddCells(plot, points, right, top);
        return plot;
    }

    /// <summary>Epochs are counted in cells, so that a day draws as fast as a minute. Those past the axes go in the last cell.</summary>
    private static void AddCells(Plot plot, IEnumerable<(double Error, double Level)> points, double right, double top)
    {
        static double Centre(double meters, double size) => (Math.Min(Cells - 1, Math.Floor(meters / size * Cells)) + 0.5) * size / Cells;
        KeyValuePair<(double, double), int>[] cells = [.. points.CountBy(point => (Centre(point.Error, right), Centre(point.Level, top)))];
        JsonObject trace = plot.Markers("", cells.Select(cell => cell.Key), Palette.Blue, size: 5, symbol: "square");
        trace["marker"]!["color"] = Plot.Numbers(cells.Select(cell => Math.Log10(cell.Value)));
        trace["marker"]!["colorscale"] = "Viridis";
        trace["text"] = Plot.Texts(cells.Select(cell => $"{cell.Value} epochs"));
    }
}
