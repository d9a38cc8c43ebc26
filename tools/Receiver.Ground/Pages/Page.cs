using System.Text;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Running.Programs;
using static System.Net.WebUtility;

namespace Receiver.Ground.Pages;

/// <summary>A headline figure, and what it means in plain words.</summary>
internal readonly record struct Fact(string Name, string Value, string Meaning);

/// <summary>One self-contained HTML page of facts, plots and tables. Every text given to it stays text.</summary>
internal sealed class Page(string title)
{
    /// <summary>
    /// Marks, in page.html, the places of the title, the style, the body, the plotting library, the figures and the script.
    /// </summary>
    private const string Slot = "<!--slot-->";

    private readonly List<string> _parts = [$"<h1>{HtmlEncode(title)}</h1>"];
    private readonly JsonArray _figures = [];
    private string _heading = "";

    /// <exception cref="UsageException">The path holds a file that is not one of these pages.</exception>
    public static void RequireReplaceable(string? path) => OutputPaths.RequireReplaceable(
        path, head => head.Contains("content=\"default-src 'none'; script-src 'unsafe-inline';", StringComparison.Ordinal), "is not a page of araim-ground");

    public void Paragraph(string text) => _parts.Add($"<p>{HtmlEncode(text)}</p>");

    public void Warning(string text) => _parts.Add($"<p class=\"warning\">{HtmlEncode(text)}</p>");

    public void Warnings(IEnumerable<string> texts)
    {
        foreach (string text in texts)
        {
            Warning(text);
        }
    }

    /// <summary>Begins a part whose plots have a time axis of their own.</summary>
    public void Heading(string text)
    {
        _heading = text;
        _parts.Add($"<h2 class=\"part\">{HtmlEncode(text)}</h2>");
    }

    /// <summary>What the page was made with.</summary>
    public void Settings(string text, string? madeBy = null)
    {
        string options = HtmlEncode(text).Replace(" --", "</span> <span>--", StringComparison.Ordinal);
        _parts.Add($"<p class=\"settings\"><b>Settings</b> <span>{options}</span></p>");
        if (madeBy is not null)
        {
            _parts.Add($"<p class=\"settings\" style=\"overflow-wrap:anywhere\"><b>Made by</b> {HtmlEncode(madeBy)}</p>");
        }
    }

    /// <summary>A row of headline figures.</summary>
    public void Facts(params IEnumerable<Fact> facts) => _parts.Add($"<dl class=\"facts\">{string.Concat(facts.Select(Tile))}</dl>");

    /// <summary>Lines of prose under a heading.</summary>
    public void Notes(string heading, IEnumerable<string> lines) =>
        Section(heading, PlotWidth.Full, $"<ul>{string.Concat(lines.Select(line => $"<li>{HtmlEncode(line)}</li>"))}</ul>", "");

    /// <summary>Adds a finished plot.</summary>
    public void Add(Plot plot)
    {
        Section(plot.Title, plot.Width, $"<div class=\"plot\" role=\"img\" style=\"height:{plot.HeightPixels}px\"></div>", plot.Caption);
        _figures.Add((JsonNode)plot.ToFigure(_heading));
    }

    /// <summary>The first cell names its row, and stays in sight when the table is scrolled.</summary>
    public void Table(string heading, string[] columns, IEnumerable<string[]> rows, PlotWidth width = PlotWidth.Full, string caption = "")
    {
        const int MaxNarrowColumns = 4;
        string head = string.Concat(columns.Select(text => Cell("th", text)));
        string body = string.Concat(
            rows.Select(row => $"<tr>{string.Concat(row.Select((text, i) => Cell(i == 0 ? "th" : "td", text)))}</tr>\n"));
        string style = columns.Length > MaxNarrowColumns ? " class=\"wide\"" : "";
        string table = $"<table{style}><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>";
        string name = HtmlEncode($"{_heading} {heading}".Trim());
        Section(heading, width, body.Length == 0
            ? "" : $"<div class=\"rows\" tabindex=\"0\" role=\"group\" aria-label=\"{name}\">{table}</div>", caption);
    }

    public string ToHtml()
    {
        // The JSON writer escapes '<', so no text can end the script element that holds the figures.
        string[] fillings =
        [
            HtmlEncode(title), Resource("look.css"), string.Join('\n', _parts), Resource("plotly.js"), _figures.ToJsonString(),
            Resource("page.js"), "",
        ];
        return string.Concat(Resource("page.html").Split(Slot).Zip(fillings, string.Concat));
    }

    public void Write(string path) => AtomicFile.Write(path, ToHtml());

    private static string Tile(Fact fact) =>
        $"<div><dt>{HtmlEncode(fact.Name)}</dt><dd>{HtmlEncode(fact.Value)}</dd><dd class=\"meaning\">{HtmlEncode(fact.Meaning)}</dd></div>";

    private static string Cell(string tag, string text) => $"<{tag}>{HtmlEncode(text)}</{tag}>";

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!, Encoding.UTF8);
        return reader.ReadToEnd();
    }

    private void Section(string heading, PlotWidth width, string content, string caption) => _parts.Add(
        $"<section class=\"{width.ToString().ToLowerInvariant()}\"><h2>{HtmlEncode(heading)}</h2>{content}{(caption.Length > 0 ? $"<p>{HtmlEncode(caption)}</p>" : "")}</section>");
}
