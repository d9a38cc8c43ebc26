using System.Text;
using System.Text.RegularExpressions;
using Receiver.Files;
using Receiver.Ground.Report;
using Receiver.Monitor;
using Receiver.Monitor.Encoders;
using Receiver.Simulation;

namespace Receiver.Ground.Tests;

public sealed class ReportTests : IDisposable
{
    private const string AtTheEquator = """{"week":2300,"tow_s":100.5,"status":"ok","available":true,"x_m":6378140,"y_m":4,"z_m":0,"hpl_m":5,"vpl_m":2.5,"used":["G01"]}""";

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData(false, 9)]
    [InlineData(true, 2)]
    public void Chromium_draws_every_plot_with_no_script_error_and_no_request(bool noFix, int plots)
    {
        string chromium = Needs.Tool("chromium"), page = _folder.PathOf("page.html"), requests = _folder.PathOf("requests.json");
        string run = Simulate(new SimulationSettings { Constellations = "GE", Signals = noFix ? SignalPlan.L1 : SignalPlan.L1L2, RangeFaultMeters = (id, t) => id.Name == "G11" && t > 30 ? 80 : 0 });
        Assert.Equal(
            noFix ? 0 : 1, GroundProgram.Json("report", run, "--truth", "47,8,500", "--output", page).GetProperty("excluded").GetArrayLength());

        ChildProcess browser = ChildProcess.Run(chromium,
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            $"--user-data-dir={_folder.PathOf("profile")}", "--enable-logging=stderr", $"--log-net-log={requests}", "--virtual-time-budget=20000", "--dump-dom", $"file://{page}",
        ]);

        // The page's policy turns any attempt at a request into a console message. The browser's own have no initiator.
        Assert.DoesNotContain("CONSOLE", browser.Error);
        Assert.DoesNotMatch("\"initiator\":\"(null|file)", File.ReadAllText(requests));
        Assert.Contains("<body data-drawn-ms=", browser.Output);
        string[] drawn = browser.Output[..browser.Output.IndexOf("</main>", StringComparison.Ordinal)].Split("class=\"plot js-plotly-plot\"")[1..];
        Assert.Equal(plots, drawn.Length);
        Assert.All(drawn, plot => Assert.Matches("<path class=\"(js-line|point)\"[^>]* d=\"M", plot));
    }

    [Theory]
    [InlineData("0,0,0", 1)]
    [InlineData("6378137, 0, 0", 1)]
    [InlineData("0,0,1", 0)]
    public void An_error_above_its_level_is_counted_as_misleading(string truth, int misleading)
    {
        RunLog log = Read(AtTheEquator);
        Truth.Parse(truth).Judge(log);
        Assert.Equal((4, misleading), (Math.Round(log.Epochs[0].HorizontalErrorMeters, 6), new RunFigures(log).Misleading));
    }

    [Theory]
    [InlineData("gps_week,tow_s,x_m,y_m,z_m\n2300,100,6378137,0.5,0\n2300,101,6378137,1.5,0")]
    [InlineData("My track\r\n\"Z_M\";note;Y_M;X_M;TOW_S;Week\r\n\r\n0;\"a;b\";1,5;6378137;101;2300\r\n;;;;;\r\n0;;0,5;6378137;100;2300\r\n")]
    public void A_track_is_interpolated_however_it_was_saved(string track)
    {
        RunLog log = Read(AtTheEquator);
        Truth.Parse(_folder.Write("track.csv", track)).Judge(log);
        Assert.Equal(3, log.Epochs[0].HorizontalErrorMeters, 1e-3);
    }

    [Theory]
    [InlineData("week,tow_s", "not a JSON record")]
    [InlineData("[1]", "not a JSON record")]
    [InlineData("""{"status":"fine"}""", "'status' must be one of")]
    [InlineData("""{"status":"ok","hpl_m":"5"}""", "'hpl_m' cannot be")]
    [InlineData("""{"status":"ok","version":2}""", "reads version 1")]
    [InlineData("""{"status":"ok","used":["<b>"]}""", "is not a satellite")]
    public void A_bad_record_is_refused_with_its_line(string line, string cause) =>
        Assert.Matches($"line 2: .*{Regex.Escape(cause)}", Assert.Throws<InputException>(() => Read($"{AtTheEquator}\n{line}\n")).Message);

    [Fact]
    public void A_run_that_was_killed_in_mid_line_is_still_reported()
    {
        RunLog log = Read($"{AtTheEquator}\n{AtTheEquator[..50]}");
        Assert.Equal((1, true), (log.Epochs.Count, log.LastLineWasCut));
    }

    [Fact]
    public void Text_from_the_run_stays_text()
    {
        const string Markup = "</script><img src=x><!--slot-->";
        RunLog log = Read($$$"""{"status":"no_fix","reason":"{{{Markup}}}","rejected":{"G01":"{{{Markup}}}"}}""");
        string html = ReportPage.Of(Markup, log, new RunFigures(log)).ToHtml();
        Assert.DoesNotContain("<img src=x>", html);
        Assert.Contains("&lt;/script&gt;&lt;img src=x&gt;", html);
    }

    [Fact]
    public void A_day_at_one_hertz_makes_a_small_page_that_keeps_a_single_bad_epoch()
    {
        string Line(int t) => t != 50_001
            ? $$$$"""{"week":2300,"tow_s":{{{{t}}}},"status":"ok","hpl_m":{{{{10 + (t % 7)}}}},"used":["G01"],"satellites":{"G01":{"residual_m":1}}}"""
            : """{"week":2300,"tow_s":50001,"status":"excluded","hpl_m":777.25,"excluded":["G01"],"satellites":{"G01":{"residual_m":-333.25}}}""";
        RunLog log = Read(string.Join('\n', Enumerable.Range(0, 86_400).Select(Line)));
        string html = ReportPage.Of("day", log, new RunFigures(log)).ToHtml();
        string figures = html[html.IndexOf("<script id=\"plots\"", StringComparison.Ordinal)..];
        Assert.InRange(figures.Length, 10_000, 300_000);
        Assert.All(["777.25", "-333.25"], peak => Assert.Contains(peak, figures));
        Assert.Single(log.Satellites["G01"].Samples, sample => sample.Had(SatelliteUse.Excluded));
    }

    [Fact]
    public void The_run_is_never_overwritten_by_its_report()
    {
        string run = _folder.Write("run.jsonl", AtTheEquator);
        Assert.Equal((2, AtTheEquator), (GroundProgram.Run("report", run, "--output", run).ExitCode, File.ReadAllText(run)));
    }

    public void Dispose() => _folder.Dispose();

    private static RunLog Read(string text)
    {
        using TextFile file = TextFile.FromBytes(Encoding.UTF8.GetBytes(text));
        return RunLogReader.Read(file);
    }

    private string Simulate(SimulationSettings settings)
    {
        var options = new MonitorOptions { Operation = Operation.Rnp01, Forecast = false };
        var encoder = new JsonEncoder(OperationLimits.Of(options));
        var records = new MemoryStream();
        new IntegrityMonitor(options, report => records.Write(encoder.Encode(report))).Feed(SimulatedReceiver.Record(settings, 60));
        return _folder.Write("run.jsonl", records.ToArray());
    }
}
