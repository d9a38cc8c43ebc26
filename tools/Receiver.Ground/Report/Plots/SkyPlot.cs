using Receiver.Ground.Pages;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>The satellites' tracks across the sky, with north up and the zenith in the middle.</summary>
internal static class SkyPlot
{
    private const int MaxPointsPerTrack = 150;

    /// <summary>With more satellites than this, names would hide the tracks.</summary>
    private const int MaxNamed = 45;

    /// <summary>A longer step between two points of a track is a satellite that set and rose again.</summary>
    private const double MaxStepDegrees = 12;

    public static Plot Of(RunLog log, PlotWidth width)
    {
        var tracks = log.Satellites.Select(pair =>
            (Id: pair.Key,
                Samples: pair.Value.Samples.FindAll(sample => sample.ElevationDegrees >= 0 && double.IsFinite(sample.AzimuthDegrees))))
            .Where(track => track.Samples.Count > 0).ToList();
        string[] unplaced = [.. log.Satellites.Keys.Except(tracks.Select(track => track.Id))];
        var plot = new Plot("Sky", "", "")
        {
            Width = width,
            HeightPixels = 340,
            ShowLegend = false,
            Caption = "Where the satellites were, with the horizon at the rim."
                + (tracks.Exists(track => IsUnused(track.Samples)) ? " Grey ones were never used." : "")
                + (log.Excluded.Count > 0 ? " Crosses mark exclusions." : "")
                + (unplaced.Length > 0 ? $" These were tracked, but never ranged, so they have no place: {string.Join(' ', unplaced)}."
                    : ""),
        };
        DrawGrid(plot);
        foreach ((string id, List<SatelliteSample> samples) in tracks)
        {
            string color = IsUnused(samples) ? Palette.Grey : TimePlots.ColorOf(id);
            List<SatelliteSample> shown = [.. samples.Chunk(1 + (samples.Count / MaxPointsPerTrack))
                .Select(chunk => chunk.Aggregate((a, b) => a.Join(b)))];
            plot.Line(id, Track(shown), color, width: tracks.Count > MaxNamed ? 1 : 2)["hoverinfo"] = "name";
            (double x, double y) = Place(shown[^1]);
            if (tracks.Count <= MaxNamed)
            {
                plot.Markers(id, [(x, y)], color, size: 7)["hoverinfo"] = "name";
                plot.Label(id, x, y + 7);
            }

            if (shown.FindAll(sample => sample.Had(SatelliteUse.Excluded)) is { Count: > 0 } excluded)
            {
                plot.Markers($"{id} excluded", excluded.Select(Place), Palette.Red, size: 8, symbol: "x")["hoverinfo"] = "name";
            }
        }

        return plot;
    }

    private static bool IsUnused(List<SatelliteSample> samples) =>
        samples.TrueForAll(sample => sample.Uses == 1 << (int)SatelliteUse.Rejected);

    private static void DrawGrid(Plot plot)
    {
        foreach (System.Text.Json.Nodes.JsonObject axis in new[] { plot.XAxis, plot.YAxis })
        {
            axis["visible"] = false;
            axis["range"] = Plot.Numbers(-102, 102);
        }

        plot.YAxis["scaleanchor"] = "x";
        foreach (int elevation in new[] { 0, 30, 60 })
        {
            plot.Line("", Enumerable.Range(0, 73).Select(step => Place(5 * step, elevation)), Palette.Grey, width: 0.7)["hoverinfo"] = "skip";
        }

        foreach ((int quarter, char letter) in "NESW".Index())
        {
            plot.Line("", [(0, 0), Place(90 * quarter, 0)], Palette.Grey, width: 0.7)["hoverinfo"] = "skip";
            (double x, double y) = Place(90 * quarter, -7);
            plot.Label($"{letter}", x, y);
        }
    }

    private static List<(double X, double Y)> Track(List<SatelliteSample> samples)
    {
        var points = new List<(double X, double Y)>();
        foreach ((double x, double y) in samples.Select(Place))
        {
            points.AddRange(points is [.., var last] && double.Hypot(x - last.X, y - last.Y) > MaxStepDegrees ? [(double.NaN, double.NaN)] : []);
            points.Add((x, y));
        }

        return points;
    }

    private static (double X, double Y) Place(SatelliteSample sample) => Place(sample.AzimuthDegrees, sample.ElevationDegrees);

    private static (double X, double Y) Place(double azimuthDegrees, double elevationDegrees)
    {
        (double sin, double cos) = double.SinCosPi(azimuthDegrees / 180);
        return ((90 - elevationDegrees) * sin, (90 - elevationDegrees) * cos);
    }
}
