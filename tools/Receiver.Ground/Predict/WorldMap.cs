using System.Globalization;
using Receiver.Gnss;
using Receiver.Ground.Pages;

namespace Receiver.Ground.Predict;

/// <summary>A value at each place of a grid, as coloured cells under the coastline.</summary>
internal static class WorldMap
{
    /// <summary>From good to bad.</summary>
    private static readonly string[] Colors = ["#d9f0e6", "#a9dcc6", "#f9edb0", "#f5c86e", "#ec9650", "#d55e00"];

    /// <summary>The availabilities at which the colour changes.</summary>
    private static readonly double[] AvailabilitySteps = [100, 99.5, 99, 95, 75];

    public static Plot Of(string title, string unit, WorldGrid grid, IEnumerable<(Geodetic Where, double Value)> values, bool higherIsBetter)
    {
        (Geodetic Where, double Value)[] cells = [.. values];
        double[] steps = higherIsBetter ? AvailabilitySteps : LevelSteps(cells.Select(cell => cell.Value));
        int ClassOf(double value) => steps.Count(step => !(higherIsBetter ? value >= step : value <= step));
        var plot = new Plot(title, "longitude", "latitude") { HeightPixels = 600, Caption = "Coastline: Natural Earth." };
        plot.XAxis["range"] = Plot.Numbers(-180 - (grid.StepDegrees / 2), 180);
        plot.YAxis["range"] = Plot.Numbers(-90, 90);
        (plot.XAxis["dtick"], plot.YAxis["dtick"]) = (30, 30);
        foreach (IGrouping<int, (Geodetic Where, double Value)> group in cells.GroupBy(cell => ClassOf(cell.Value)).OrderBy(group => group.Key))
        {
            string name = group.Key < steps.Length
                ? $"{(higherIsBetter ? "at least" : "up to")} {steps[group.Key]} {unit}"
                : higherIsBetter ? "less" : "more, or none";
            System.Text.Json.Nodes.JsonObject trace = plot.Line(
                name, group.SelectMany(cell => Square(cell.Where, grid.StepDegrees / 2)), Colors[group.Key], width: 0);
            (trace["fill"], trace["fillcolor"], trace["hoverinfo"]) = ("toself", Colors[group.Key], "skip");
        }

        plot.Line("", Coastline(), Palette.Dark, width: 0.7)["hoverinfo"] = "skip";
        plot.Markers("", cells.Select(cell => (cell.Where.LongitudeDegrees, cell.Where.LatitudeDegrees)), "rgba(0,0,0,0)")["text"] =
            Plot.Texts(cells.Select(cell => double.IsFinite(cell.Value) ? $"{cell.Value:F1} {unit}" : "none"));
        return plot;
    }

    /// <summary>Round steps that span the levels, apart from the few worst.</summary>
    private static double[] LevelSteps(IEnumerable<double> levels)
    {
        double[] sorted = [.. levels.Where(double.IsFinite).Order().DefaultIfEmpty(0)];
        double step = Math.Max(1, Math.Ceiling((sorted[sorted.Length * 95 / 100] - sorted[0]) / (Colors.Length - 1)));
        return [.. Enumerable.Range(1, Colors.Length - 1).Select(i => Math.Floor(sorted[0]) + (i * step))];
    }

    private static (double, double)[] Square(Geodetic centre, double half)
    {
        (double x, double y) = (centre.LongitudeDegrees, centre.LatitudeDegrees);
        return [(x - half, y - half), (x + half, y - half), (x + half, y + half), (x - half, y + half), (double.NaN, double.NaN)];
    }

    private static IEnumerable<(double, double)> Coastline() =>
        Page.Resource("coastline.txt").Split('\n', StringSplitOptions.RemoveEmptyEntries).SelectMany(stretch => stretch.Split(' ')
            .Select(point => Array.ConvertAll(point.Split(','), number => double.Parse(number, CultureInfo.InvariantCulture)))
            .Select(point => (point[0], point[1])).Append((double.NaN, double.NaN)));
}
