using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Receiver.Reporting.Tables;
using Receiver.Simulation;

namespace Receiver.Ground.Tests;

public sealed class ReportCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Page => _folder.PathOf("page.html");

    [Fact]
    public void A_raw_log_its_JSON_and_its_CSV_give_the_same_figures()
    {
        static string Figures(JsonElement report) => report.GetRawText().Split(",\"runs\"")[0];
        JsonElement raw = Report(_folder.Write("a", SimulatedLog.Raw), "--operation", "rnp0.1", "--truth", SimulatedLog.Truth);

        Assert.Equal((60, "G11"), (raw.Number("epochs"), raw.GetProperty("excluded")[0].GetString()));
        Assert.Contains("<span>--operation rnp0.1</span>", File.ReadAllText(Page));
        Assert.Equal(Figures(raw), Figures(Report(_folder.Write("b", SimulatedLog.Json), "--truth", SimulatedLog.Truth)));
        Assert.Equal(Figures(raw), Figures(Report(_folder.Write("c", SimulatedLog.Csv), "--truth", SimulatedLog.Truth)));
    }

    [Theory]
    [InlineData("json")]
    [InlineData("released json")]
    [InlineData("csv")]
    public void Runs_in_one_log_are_told_apart_and_a_cut_line_between_them_is_counted(string format)
    {
        string run = format switch { "json" => SimulatedLog.Json, "csv" => SimulatedLog.Csv, _ => Regex.Replace(SimulatedLog.Json, ",\"settings\":[^]]*]", "") };
        string log = _folder.Write("log", run[..^150] + (format == "released json" ? "" : "\n") + run);
        JsonElement report = Report(log);

        Assert.Equal([59, 60], report.GetProperty("runs").EnumerateArray().Select(one => one.Number("epochs")));
        Assert.Equal(1, report.Number("skipped_lines"));
        Assert.Matches($"(?s)line {(format == "csv" ? 61 : 60)}: .*This log holds 2 runs", File.ReadAllText(Page));
        Assert.Equal(60, Report(log, "--run", "2").Number("epochs"));
    }

    [Fact]
    public void A_truth_far_from_every_position_is_questioned() =>
        Assert.Contains("latitude comes before longitude", Report(_folder.Write("a", SimulatedLog.Json), "--truth", "8,47,500").GetProperty("warnings")[0].GetString());

    [Fact]
    public void An_option_that_came_too_late_is_refused() =>
        Assert.Contains("--mask cannot change records", GroundProgram.Run("report", _folder.Write("a", SimulatedLog.Json), "--mask", "10").Error);

    [Fact]
    public void A_live_base_is_refused_without_its_password()
    {
        ChildProcess run = GroundProgram.Run("report", _folder.Write("a", SimulatedLog.Raw), "--base", "ntrip://me:secret@127.0.0.1:1/X");

        Assert.Equal(2, run.ExitCode);
        Assert.DoesNotContain("secret", run.Error + run.Output);
    }

    [Theory]
    [InlineData("report", "--output")]
    [InlineData("report", "--kml")]
    [InlineData("report", "--geojson")]
    [InlineData("predict", "--output")]
    [InlineData("overbound", "--output")]
    [InlineData("overbound", "--plot")]
    public void No_output_replaces_a_recording(string command, string option)
    {
        string recording = _folder.Write("recording.ubx", SimulatedLog.Raw);
        ChildProcess run = GroundProgram.Run([command, .. command == "predict" ? [] : new[] { _folder.Write("a", SimulatedLog.Json) }, option, recording]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("is not overwritten", run.Error);
        Assert.Equal(SimulatedLog.Raw, File.ReadAllBytes(recording));
    }

    [Fact]
    public void The_exports_hold_every_position_longitude_first_and_may_be_written_again()
    {
        string log = _folder.Write("<a&b>", SimulatedLog.Json), geoJson = _folder.PathOf("t.geojson"), kml = _folder.PathOf("t.kml");
        Report(log, "--geojson", geoJson, "--kml", kml);
        Report(log, "--geojson", geoJson, "--kml", kml);
        JsonElement[] fixes = [.. SimulatedLog.Json.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line)).Where(record => record.GetProperty("x_m").ValueKind == JsonValueKind.Number)];
        JsonElement[] points = [.. JsonElement.Parse(File.ReadAllText(geoJson)).GetProperty("features").EnumerateArray()
            .Where(feature => feature.GetProperty("geometry").GetProperty("type").ValueEquals("Point"))];

        Assert.Equal(fixes.Length, points.Length);
        Assert.All(fixes.Zip(points), pair =>
        {
            JsonElement place = pair.Second.GetProperty("geometry").GetProperty("coordinates");
            Assert.Equal(pair.First.Number("lon_deg"), place[0].GetDouble(), 1e-7);
            Assert.Equal(pair.First.Number("lat_deg"), place[1].GetDouble(), 1e-7);
            Assert.Equal(pair.First.GetProperty("utc").GetString(), pair.Second.GetProperty("properties").GetProperty("utc").GetString());
        });

        XNamespace space = "http://www.opengis.net/kml/2.2";
        XDocument document = XDocument.Load(kml);
        Assert.Equal(["<a&b>", "available", "excluded"], document.Descendants(space + "name").Select(name => name.Value).Where(name => name != "unmonitored"));
        Assert.Equal(fixes.Length, document.Descendants(space + "coordinates").Sum(list => list.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length));
    }

    [Fact]
    public void The_base_and_interference_are_shown()
    {
        string records = SimulatedLog.Json.Replace("\"standalone\"", "\"differential\"", StringComparison.Ordinal)
            .Replace("\"base_age_s\":null", "\"base_age_s\":1", StringComparison.Ordinal)
            .Replace("\"interference\":\"none\"", "\"interference\":\"spoofing\"", StringComparison.Ordinal)
            .Replace("\"receiver_jamming\":null", "\"receiver_jamming\":\"warning\"", StringComparison.Ordinal);
        JsonElement report = Report(_folder.Write("a", records));

        Assert.Equal((60, 60, 0), (report.Number("differential"), report.Number("spoofing"), report.Number("jamming")));
        Assert.All(["relative to the base&#39;s stated position", "signs of spoofing", "own jamming flag begins"], text => Assert.Contains(text, File.ReadAllText(Page)));
    }

    [Fact]
    public void A_solution_that_RTKLIB_wrote_serves_as_the_truth()
    {
        string observations = Needs.Shared("data/faults/no_duplicate.obs"), navigation = Needs.Shared("data/faults/gps.nav"), truth = _folder.PathOf("truth.pos");
        ChildProcess.Run(Needs.Tool("rnx2rtkp"), "-p", "0", "-t", "-u", "-o", truth, observations, navigation);
        JsonElement report = Report(observations, navigation, "--operation", "rnp0.1", "--truth", truth);

        Assert.Equal((42, 0), (report.Number("judged"), report.Number("misleading")));
        Assert.InRange(report.Number("horizontal_error_95_m"), 0.01, 10);
        Assert.Contains("neither RTK-fixed nor PPP", report.GetProperty("warnings")[0].GetString());
    }

    [Fact]
    public void A_prediction_says_what_it_missed_and_its_page_has_its_settings_and_warnings()
    {
        string isd = _folder.Write("thin.toml", "# The samples vouch for tail probabilities down to about 1.0e-1.\nversion = 1\n");
        JsonElement json = GroundProgram.Json("predict", "--at", "47,8", "--hours", "0.1", "--val", "5", "--constellations", "gps,galileo", "--isd", isd, "-o", Page);

        Assert.Contains(json.GetProperty("shortfall").EnumerateArray(), line => line.GetString()!.Contains("VPL was over its limit of 5 m in 6 of 6", StringComparison.Ordinal));
        Assert.All(["--isd thin.toml", "--operation lpv200", "too few samples"], text => Assert.Contains(text, File.ReadAllText(Page)));
    }

    [Theory]
    [InlineData("Total,5", "'Total' sums up")]
    [InlineData(",SUM", "the sum of the others")]
    [InlineData("a,NaN\nb,n/a", "2 values are marked as missing")]
    public void A_sheets_totals_and_gaps_are_no_samples(string lastRows, string warning)
    {
        double[] values = [.. Enumerable.Range(1, 2000).Select(i => Math.Round(Math.Sin(i * i), 3))];
        string sheet = $"id,error\n{string.Concat(values.Select(value => $"x,{value}\n"))}";
        ChildProcess Fit(string text) => GroundProgram.Run("overbound", _folder.Write("sheet.csv", text), "--column", "error");
        ChildProcess run = Fit((sheet + lastRows.Replace("SUM", $"{values.Sum():F3}", StringComparison.Ordinal)).Replace('-', '\u2212'));

        Assert.Equal((0, Fit(sheet).Output), (run.ExitCode, run.Output));
        Assert.Contains(warning, run.Error);
    }

    [Theory]
    [InlineData("2020-06-25 13:30")]
    [InlineData("2020/06/25 13:30:00")]
    [InlineData("25.06.2020 13:30:00")]
    [InlineData("25/06/2020 13:30")]
    [InlineData("6/25/2020 1:30:00 PM")]
    [InlineData("25-Jun-2020 13:30")]
    [InlineData("44007.5625")]
    public void A_spreadsheets_dates_are_read(string text) => Assert.Equal("2020-06-25T13:30:00", SheetTimes.TryParse(text).ToString());

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("araim", "fix of the receiver")]
    [InlineData("receiver", "position from the ranges")]
    public void The_track_shows_both_positions(string position, string otherName)
    {
        var sky =
            new SimulationSettings { Constellations = "GE", Fix = Protocols.Fixes.FixKind.Fixed, FixFaultMeters = _ => new(100, 0, 0) };
        Report(_folder.Write("a", SimulatedReceiver.Record(sky, 5)), "--operation", "rnp0.1", "--position", position);
        string page = File.ReadAllText(Page);
        int start = page.IndexOf("\"x\":[", page.IndexOf(otherName, StringComparison.Ordinal), StringComparison.Ordinal);
        Assert.Equal(position == "araim" ? 100 : -100, double.Parse(page[(start + 5)..page.IndexOf(',', start)], null), 3.0);
    }

    private JsonElement Report(params string[] arguments) => GroundProgram.Json(["report", .. arguments, "--output", Page]);
}
