using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Ground.Pages;
using Receiver.Reporting.Truths;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Ground.Report;

/// <summary>"araim-ground report": one HTML page about a log, and its track for other maps.</summary>
internal sealed class ReportCommand : Command
{
    private readonly Option<string> _truth = new("--truth")
    {
        Description = "The true position as X,Y,Z or LAT,LON,HEIGHT, or a track: CSV, or RTKLIB's .pos.",
        HelpName = "POINT|FILE",
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The page [standard output, or LOG.html if that is a terminal].",
        HelpName = "FILE",
    };
    private readonly Option<string> _geoJson = new("--geojson") { Description = "Also write the track as GeoJSON.", HelpName = "FILE" };
    private readonly Option<string> _kml = new("--kml") { Description = "Also write the track as KML.", HelpName = "FILE" };
    private readonly Option<int?> _run = new("--run") { Description = "Take one of the log's runs, counting from 1 [all].", HelpName = "N" };
    private readonly ResultFormat _format = new();
    private readonly ReportInput _input;

    public ReportCommand()
        : base("report", "Make one self-contained HTML page from a recording, or from the records of 'araim run'.")
    {
        Array.ForEach<Option>([_truth, _output, _geoJson, _kml, _run, _format.Option], Add);
        _input = new ReportInput(this);
        SetAction(Execute);
    }

    private static void Judge(Truth truth, List<RunLog> runs, Action<string> warn)
    {
        if (runs.Sum(truth.Judge) == 0 && runs.Exists(run => run.Epochs.Any(epoch => epoch.Position.IsFinite)))
        {
            throw new InputException(
                $"the truth has no position at any time of the run, which goes from {runs[0].TimeOf(0)} to {runs[^1].TimeOf(runs[^1].Epochs.Count - 1)} UTC");
        }

        if (TrueErrors.Doubt(runs) is { } doubt)
        {
            warn(doubt);
        }
    }

    private static JsonObject ToJson(RunLog run)
    {
        JsonObject json = new RunFigures(run).ToJson();
        (json["first_utc"], json["last_utc"], json["settings"]) = (run.IsoTimeOf(0), run.IsoTimeOf(run.Epochs.Count - 1), run.Settings);
        json["made_by"] = run.MadeBy;
        return json;
    }

    private void Execute(ParseResult parsed)
    {
        var warnings = new Warnings(parsed);
        RunSettings settings = _input.Settings(parsed, warnings.Add);
        Targets targets = TargetsOf(parsed, settings);
        Truth? truth = parsed.GetValue(_truth) is { } given ? TrueErrors.ReadTruth(given, warnings.Add) : null;
        (List<RunLog> runs, long skippedLines) = _input.Read(parsed, settings, parsed.GetValue(_run), warnings.Add);
        string name = settings.Sources[0] == InputFile.StandardInputPath ? "standard input" : Path.GetFileName(settings.Sources[0]);
        if (parsed.GetValue(_run) is { } chosen)
        {
            runs = chosen >= 1 && chosen <= runs.Count ? [runs[chosen - 1]] : throw new UsageException($"--run must be from 1 to {runs.Count}, the runs of this log");
            name += $", run {chosen}";
        }

        if (truth is not null)
        {
            Judge(truth, runs, warnings.Add);
        }

        string[] monitorWarnings = [.. runs.SelectMany(run => run.Warnings.Keys).Distinct().Select(InputException.Printable)];
        Array.ForEach(monitorWarnings, parsed.InvocationConfiguration.Error.WriteLine);
        Page Page() => ReportPage.Of(name, runs, warnings.All, truth?.Point);
        if (targets is (null, null, null) && !_format.IsJson(parsed))
        {
            parsed.InvocationConfiguration.Output.Write(Page().ToHtml());
            return;
        }

        targets.Write(name, runs, Page);
        Print(parsed, runs, targets, skippedLines, [.. warnings.All, .. monitorWarnings]);
    }

    private void Print(ParseResult parsed, List<RunLog> runs, Targets targets, long skippedLines, string[] warnings)
    {
        var figures = new RunFigures(runs);
        JsonObject json = figures.ToJson();
        json["skipped_lines"] = skippedLines;
        json["warnings"] = ResultFormat.List(warnings.Select(warning => (JsonNode)warning));
        json["runs"] = ResultFormat.List(runs.Select(ToJson));
        (string Name, string? Value)[] rows =
        [
            ("Runs", runs.Count > 1 ? $"{runs.Count}" : null),
            .. figures.Facts().Select(fact => (fact.Name, fact.Value)),
            ("Page", targets.Page),
            ("GeoJSON", targets.GeoJson),
            ("KML", targets.Kml),
        ];
        IEnumerable<string> explanation = runs is [RunLog only] ? only.Explanation.Append(only.WhyNoPosition).OfType<string>().Select(InputException.Printable) : [];
        _format.Print(parsed, json, rows.Where(row => row.Value is not null).Select(row => $"{row.Name,-17}{row.Value}").Concat(explanation));
    }

    /// <exception cref="UsageException">One of them would destroy something.</exception>
    private Targets TargetsOf(ParseResult parsed, RunSettings settings)
    {
        var targets = new Targets(parsed.GetValue(_output), parsed.GetValue(_geoJson), parsed.GetValue(_kml));
        targets = Path.GetExtension(targets.Page)?.ToLowerInvariant() switch
        {
            ".geojson" when targets.GeoJson is null => targets with { Page = null, GeoJson = targets.Page },
            ".kml" when targets.Kml is null => targets with { Page = null, Kml = targets.Page },
            null when !Console.IsOutputRedirected && !_format.IsJson(parsed) => targets with { Page = PageBeside(settings.Sources[0]) },
            _ => targets,
        };
        IEnumerable<string> inputs = [.. settings.Sources, .. settings.NavigationFiles, .. settings.BaseSources];
        OutputPaths.RequireDistinct([.. inputs.Select(path => ZipMembers.Split(path).Stored), parsed.GetValue(_truth)], targets.Page, targets.GeoJson, targets.Kml);
        Page.RequireReplaceable(targets.Page);
        TrackExport.RequireReplaceable(targets.GeoJson);
        TrackExport.RequireReplaceable(targets.Kml);
        return targets;

        static string PageBeside(string log) => log == InputFile.StandardInputPath ? "report.html" : Path.ChangeExtension(ZipMembers.Split(log).Stored, ".html");
    }

    /// <summary>The files to write; null for each that is not wanted.</summary>
    private sealed record Targets(string? Page, string? GeoJson, string? Kml)
    {
        public void Write(string name, List<RunLog> runs, Func<Page> page)
        {
            if (Page is not null)
            {
                page().Write(Page);
            }

            if (GeoJson is not null)
            {
                AtomicFile.Write(GeoJson, stream => TrackExport.WriteGeoJson(stream, runs));
            }

            if (Kml is not null)
            {
                AtomicFile.Write(Kml, stream => TrackExport.WriteKml(stream, name, runs));
            }
        }
    }
}
