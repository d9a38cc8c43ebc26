using System.Net;
using System.Text.Json.Nodes;

namespace Receiver.Ground.Pages;

internal enum PlotWidth
{
    Full,
    Half,
    Third,
    TwoThirds,
}

/// <summary>
/// One plotly.js figure. The methods cover the common traces, and return them so that a caller can set any other attribute.
/// A value that is not finite leaves a gap.
/// </summary>
internal sealed class Plot(string title, string xTitle, string yTitle)
{
    private const int SignificantDigits = 5;

    /// <summary>Larger values are times in milliseconds, which must keep every digit.</summary>
    private const double MaxRounded = 1e5;

    private readonly List<JsonNode> _traces = [];
    private readonly List<JsonNode> _shapes = [];
    private readonly List<JsonNode> _labels = [];

    public string Title => title;

    public string Caption { get; init; } = "";

    public PlotWidth Width { get; init; }

    public int HeightPixels { get; init; } = 300;

    /// <summary>Whether zooming it zooms the other plots under its heading that share time.</summary>
    public bool SharesTime { get; init; }

    /// <summary>For a map whose points carry a radius as "customdata": the trace and point whose circle shows until the pointer picks another.</summary>
    public (int Trace, int Point)? FirstCircle { get; set; }

    public int TraceCount => _traces.Count;

    public bool ShowLegend { get; init; } = true;

    /// <summary>Plotly's attributes of the axis, such as ["type"] = "log".</summary>
    public JsonObject XAxis { get; } = Axis(xTitle);

    public JsonObject YAxis { get; } = Axis(yTitle);

    public static JsonArray Numbers(params IEnumerable<double> values) => new([.. values.Select(Number)]);

    /// <summary>Gives a trace's points to the millimetre, however far they lie from the origin.</summary>
    public static void KeepMillimeters(JsonObject trace, IReadOnlyList<(double X, double Y)> points)
    {
        static JsonArray Exact(IEnumerable<double> values) => new([.. values.Select(value => double.IsFinite(value) ? (JsonNode)Math.Round(value, 3) : null)]);
        (trace["x"], trace["y"]) = (Exact(points.Select(point => point.X)), Exact(points.Select(point => point.Y)));
    }

    /// <summary>Plotly reads tags in its texts, so they are escaped as for HTML.</summary>
    public static JsonArray Texts(params IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode?)Escape(text))]);

    /// <param name="dash">"solid", "dot" or "dash".</param>
    public JsonObject Line(string name, IEnumerable<(double X, double Y)> points, string color, double width = 1.5, string dash = "solid") =>
        Trace(name, points, "lines", "line", new JsonObject { ["color"] = color, ["width"] = width, ["dash"] = dash });

    public JsonObject Markers(string name, IEnumerable<(double X, double Y)> points, string color, double size = 4, string symbol = "circle") =>
        Trace(name, points, "markers", "marker", new JsonObject { ["color"] = color, ["size"] = size, ["symbol"] = symbol });

    /// <summary>A filled polygon under the traces.</summary>
    public void Area(string color, params IEnumerable<(double X, double Y)> corners) => _shapes.Add(new JsonObject
    {
        ["type"] = "path",
        ["path"] = $"M{string.Join('L', corners.Select(corner => FormattableString.Invariant($"{corner.X:F4},{corner.Y:F4}")))}Z",
        ["fillcolor"] = color,
        ["line"] = new JsonObject { ["width"] = 0 },
        ["layer"] = "below",
    });

    /// <param name="anchor">Which side of the text is at the point: "left", "center" or "right".</param>
    public void Label(string text, double x, double y, string anchor = "center", string color = Palette.Dark) => _labels.Add(new JsonObject
    {
        ["text"] = Escape(text),
        ["x"] = x,
        ["y"] = y,
        ["xanchor"] = anchor,
        ["showarrow"] = false,
        ["font"] = new JsonObject { ["size"] = 11, ["color"] = color },
    });

    /// <summary>To be called once: the figure takes this plot's nodes.</summary>
    /// <param name="timeGroup">Names the plots that it zooms with, if it <see cref="SharesTime"/>.</param>
    public JsonObject ToFigure(string timeGroup) => new()
    {
        ["title"] = title,
        ["timeGroup"] = SharesTime ? timeGroup : null,
        ["circle"] = FirstCircle is var (trace, point) ? Numbers(trace, point) : null,
        ["data"] = new JsonArray([.. _traces]),
        ["layout"] = new JsonObject
        {
            ["margin"] = new JsonObject { ["l"] = Width == PlotWidth.Full ? 84 : 56, ["r"] = 16, ["t"] = ShowLegend ? 28 : 8, ["b"] = 46 },
            ["font"] = new JsonObject { ["family"] = "system-ui, sans-serif", ["size"] = 12, ["color"] = Palette.Dark },
            ["showlegend"] = ShowLegend,
            ["legend"] = new JsonObject { ["orientation"] = "h", ["x"] = 0, ["y"] = 1, ["yanchor"] = "bottom" },
            ["hovermode"] = "closest",
            ["xaxis"] = XAxis,
            ["yaxis"] = YAxis,
            ["shapes"] = new JsonArray([.. _shapes]),
            ["annotations"] = new JsonArray([.. _labels]),
        },
    };

    private static string Escape(string text) => text.Any(c => c is '<' or '>' or '&') ? WebUtility.HtmlEncode(text) : text;

    private static JsonNode? Number(double value) =>
        !double.IsFinite(value) ? null : Math.Abs(value) < MaxRounded ? double.Parse(value.ToString($"G{SignificantDigits}", null), null) : value;

    private static JsonObject Axis(string title) =>
        new()
        {
            ["title"] = new JsonObject { ["text"] = Escape(title) },
            ["gridcolor"] = "#e8ecf0",
            ["zeroline"] = false,
            ["exponentformat"] = "e",
            ["ticklabelstandoff"] = 5,
        };

    private JsonObject Trace(string name, IEnumerable<(double X, double Y)> points, string mode, string styleName, JsonObject style)
    {
        List<(double X, double Y)> all = [.. points];
        var trace = new JsonObject
        {
            ["name"] = Escape(name),
            ["showlegend"] = name.Length > 0,
            ["mode"] = mode,
            ["x"] = Numbers(all.Select(point => point.X)),
            ["y"] = Numbers(all.Select(point => point.Y)),
            [styleName] = style,
        };
        _traces.Add(trace);
        return trace;
    }
}
