using System.Text.Json.Nodes;
using Receiver.Gnss;
using Receiver.Ground.Pages;

namespace Receiver.Ground.Report;

/// <summary>The positions from above, on a grid of metres, and their scatter about the truth.</summary>
internal sealed class GroundTrack
{
    private const int MaxBuckets = 1200, HeightPixels = 440;

    private readonly RunLog _log;
    private readonly Vector3D? _truth;
    private readonly Vector3D _origin;
    private readonly LocalFrame _frame;
    private readonly IEnumerable<int> _fixes;

    /// <summary>The epochs that set the view. An unchecked position may be kilometres off, so it counts only where there is no other.</summary>
    private readonly IEnumerable<int> _framed;

    /// <param name="log">It has a position.</param>
    /// <param name="truth">Null unless the antenna stood still at a known point.</param>
    public GroundTrack(RunLog log, Vector3D? truth)
    {
        (_log, _truth) = (log, truth);
        _fixes = log.Epochs.Indices.Where(i => log.Epochs[i].Position.IsFinite);
        IEnumerable<int> checkedFixes = _fixes.Where(i => log.Epochs[i].IsProtected);
        _framed = checkedFixes.Any() ? checkedFixes : _fixes;
        _origin = log.Epochs[_framed.First()].Position;
        _frame = LocalFrame.At(_origin);
    }

    /// <summary>Whether the track is so much smaller than its circles that the map cannot show its shape.</summary>
    public bool IsDwarfed => _framed.Max(i => (_log.Epochs[i].Position - _origin).Length) < 2 * RunFigures.Quantile(_log, epoch => epoch.HplMeters, 0.5);

    private IEnumerable<(double X, double Y)> FramedPlaces =>
        _framed.Select(PlaceOf).Concat(_framed.Select(OtherPlaceOf).Where(place => double.IsFinite(place.X + place.Y)));

    public Plot Map(PlotWidth width)
    {
        var origin = Geodetic.FromEcef(_origin);
        var plot = new Plot("Ground track", "metres east", "metres north")
        {
            Width = width,
            HeightPixels = HeightPixels,
            Caption = "Point at a position, or tap it, for its horizontal protection level: the circle that bounds where it truly was. "
                + $"The grid starts at latitude {origin.LatitudeDegrees:F6}, longitude {origin.LongitudeDegrees:F6}.",
        };
        double radiusMeters = DrawTrack(plot);
        Frame(plot, FramedPlaces, marginMeters: 1.15 * (radiusMeters > 0 ? radiusMeters : 1));
        return plot;
    }

    public Plot CloseUp()
    {
        var plot = new Plot("Close up", "metres east", "metres north")
        {
            Width = PlotWidth.Third,
            HeightPixels = HeightPixels,
            ShowLegend = false,
            Caption = "The same track without its circle. A level bounds the rarest errors, so the usual ones are far smaller.",
        };
        DrawTrack(plot);
        plot.FirstCircle = null;
        Frame(plot, FramedPlaces, marginMeters: 0.02);
        return plot;
    }

    /// <summary>For a run with errors in some protected epoch.</summary>
    public Plot Scatter()
    {
        (double, double) ErrorOf(int i) => (_log.Epochs[i].ErrorMeters.X, _log.Epochs[i].ErrorMeters.Y);
        double radius = RunFigures.Quantile(_log, epoch => epoch.HorizontalErrorMeters, 0.95);
        var plot = new Plot("Scatter of errors", "metres east of the truth", "metres north")
        {
            Width = PlotWidth.Third,
            HeightPixels = HeightPixels,
            ShowLegend = false,
            Caption = $"The epochs with levels. The dashed ring holds 95 % of them, within {Lengths.Text(radius)}.",
        };
        int[] shown = Thin(_framed.Where(i => _log.Epochs[i].ErrorMeters.IsFinite), ErrorOf);
        foreach (IGrouping<Standing, int> group in shown.GroupBy(i => Standing.Of(_log.Epochs[i])))
        {
            plot.Markers(group.Key.Name, group.Select(ErrorOf), group.Key.Color)["marker"]!["opacity"] = 0.6;
        }

        IEnumerable<(double, double)> ring = Enumerable.Range(0, 73).Select(step => (radius * double.SinPi(step / 36.0), radius * double.CosPi(step / 36.0)));
        plot.Line("", ring, Palette.Dark, width: 1, dash: "dash")["hoverinfo"] = "skip";
        plot.Markers("truth", [(0, 0)], Palette.Dark, size: 9, symbol: "cross");
        Frame(plot, shown.Select(ErrorOf).Concat(ring), marginMeters: 0.1 * (radius + 0.01));
        return plot;
    }

    /// <summary>Shows the points on equal scales.</summary>
    private static void Frame(Plot plot, IEnumerable<(double X, double Y)> points, double marginMeters)
    {
        (double west, double east, double south, double north) = (double.NaN, double.NaN, double.NaN, double.NaN);
        foreach ((double x, double y) in points)
        {
            (west, east) = (double.MinNumber(west, x), double.MaxNumber(east, x));
            (south, north) = (double.MinNumber(south, y), double.MaxNumber(north, y));
        }

        double margin = Math.Max(marginMeters, 0.04 * Math.Max(east - west, north - south));
        plot.XAxis["range"] = Plot.Numbers(west - margin, east + margin);
        plot.YAxis["range"] = Plot.Numbers(south - margin, north + margin);
        plot.YAxis["scaleanchor"] = "x";
        plot.XAxis["exponentformat"] = "none";
        plot.YAxis["exponentformat"] = "none";
    }

    /// <returns>The radius of the circle that shows first; NaN if no epoch has one.</returns>
    private double DrawTrack(Plot plot)
    {
        int[] shown = Thin(_fixes, PlaceOf);
        List<(double X, double Y)> path = PathThrough(shown);
        JsonObject line = plot.Line("", path, Palette.Grey, width: 1);
        line["hoverinfo"] = "skip";
        Plot.KeepMillimeters(line, path);
        DrawOtherPosition(plot);

        // The circle first shows halfway, and what is rare is drawn over what is common.
        int halfway = _framed.ElementAt(_framed.Count() / 2);
        int middle = shown.MinBy(i => (_log.Epochs[i].IsProtected ? 0 : _log.Epochs.Count) + Math.Abs(i - halfway));
        foreach (int[] epochs in shown.GroupBy(i => Standing.Of(_log.Epochs[i])).Select(group => group.ToArray()).OrderByDescending(group => group.Length))
        {
            if (Array.IndexOf(epochs, middle) is >= 0 and int point)
            {
                plot.FirstCircle = (plot.TraceCount, point);
            }

            AddPositions(plot, epochs);
        }

        if (_truth is { } truth && _frame.ToEnu(truth - _origin) is var place)
        {
            plot.Markers("truth", [(place.X, place.Y)], Palette.Dark, size: 9, symbol: "cross")["hoverinfo"] = "skip";
        }

        return _log.Epochs[middle].HplMeters;
    }

    /// <summary>Where the records describe the receiver's fix, araim's own position; and the other way round.</summary>
    private void DrawOtherPosition(Plot plot)
    {
        IEnumerable<int> both =
            _framed.Where(i => float.IsFinite(_log.Epochs[i].ReceiverOffsetMeters.East + _log.Epochs[i].ReceiverOffsetMeters.North));
        if (both.Any())
        {
            string name = _log.Epochs[both.First()].Has(Conditions.ReceiversPosition) ? "position from the ranges" : "fix of the receiver";
            (double, double)[] places = Array.ConvertAll(Thin(both, OtherPlaceOf), OtherPlaceOf);
            JsonObject trace = plot.Markers(name, places, Palette.Purple, size: 4, symbol: "diamond-open");
            trace["hoverinfo"] = "skip";
            Plot.KeepMillimeters(trace, places);
        }
    }

    /// <summary>NaN without both positions.</summary>
    private (double X, double Y) OtherPlaceOf(int epoch)
    {
        ((double x, double y), (float east, float north)) = (PlaceOf(epoch), _log.Epochs[epoch].ReceiverOffsetMeters);
        return _log.Epochs[epoch].Has(Conditions.ReceiversPosition) ? (x - east, y - north) : (x + east, y + north);
    }

    private (double X, double Y) PlaceOf(int epoch)
    {
        Vector3D place = _frame.ToEnu(_log.Epochs[epoch].Position - _origin);
        return (place.X, place.Y);
    }

    /// <summary>Of each stretch of epochs it keeps, for each standing, the first and the one farthest from that.</summary>
    private int[] Thin(IEnumerable<int> epochs, Func<int, (double X, double Y)> placeOf)
    {
        static double Distance((double X, double Y) a, (double X, double Y) b) => double.Hypot(a.X - b.X, a.Y - b.Y);
        return [.. epochs.Chunk(1 + (epochs.Count() / MaxBuckets))
            .SelectMany(bucket => bucket.GroupBy(i => Standing.Of(_log.Epochs[i])))
            .SelectMany(alike => new[] { alike.First(), alike.MaxBy(i => Distance(placeOf(alike.First()), placeOf(i))) })
            .Distinct()
            .Order()];
    }

    /// <summary>The line breaks wherever the position was lost.</summary>
    private List<(double X, double Y)> PathThrough(int[] shown)
    {
        List<(double X, double Y)> path = [];
        int previous = shown[0];
        foreach (int epoch in shown)
        {
            if (Enumerable.Range(previous + 1, epoch - previous).Any(i => !_log.Epochs[i].Position.IsFinite || _log.IsAfterGap(i)))
            {
                path.Add(TimeAxis.Gap);
            }

            path.Add(PlaceOf(epoch));
            previous = epoch;
        }

        return path;
    }

    private void AddPositions(Plot plot, int[] epochs)
    {
        Standing standing = Standing.Of(_log.Epochs[epochs[0]]);
        (double, double)[] places = Array.ConvertAll(epochs, PlaceOf);
        JsonObject trace = plot.Markers(standing.Name, places, standing.Color, size: 5);
        Plot.KeepMillimeters(trace, places);
        trace["customdata"] = Plot.Numbers(epochs.Select(i => Lengths.RoundUp(_log.Epochs[i].HplMeters)));
        trace["text"] = Plot.Texts(epochs.Select(i => $"{_log.TimeOf(i)}, {standing.Name}"));
        trace["hoverinfo"] = "text";
    }
}
