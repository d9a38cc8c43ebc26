using System.Text;
using System.Text.RegularExpressions;
using Receiver.Files;
using Receiver.Ground.Report;
using Receiver.Monitor;
using Receiver.Reporting.Truths;

namespace Receiver.Ground.Tests;

public sealed class ReportTests : IDisposable
{
    private const string AtTheEquator = """{"week":2300,"tow_s":100.5,"status":"ok","available":true,"x_m":6378140,"y_m":4,"z_m":0,"hpl_m":5,"vpl_m":2.5,"used":["G01"]}""";

    private readonly ScratchFolder _folder = new();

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
    [InlineData("Time (UTC),Latitude,Longitude,Height (m)\n2024-02-04T00:01:22Z,0,0.00000449158,0\n2024-02-04T00:01:23Z,0,0.00001347473,0")]
    [InlineData("gpst;lat;lon;h\n04.02.2024 00:01:40;0;0,00000449158;0\n04.02.2024 00:01:41;0;0,00001347473;0")]
    [InlineData("time,lat,lon,h\n2024-02-04T09:01:22+09:00,0,0.00000449158,0\n2024-02-03 20:31:23.0 -0330,0,0.00001347473,0")]
    [InlineData("time,lat,lon,h\n2024-02-04 00:01:22+00:00,0,0.00000449158,0\n2024-02-04 00:01:23+00:00,0,0.00001347473,0")]
    [InlineData("utc,lat,lon,h\n1707004882,0,0.00000449158,0\n1707004883.0,0,0.00001347473,0")]
    [InlineData("x,y,z\n\"6,378,137\",1,0")]
    [InlineData("x;y;z\n6.378.137,00;1,000;0")]
    [InlineData("x;y;z\n6 378 137,0;1;0")]
    [InlineData("lat,lon,height\n0,0.00000898315,0")]
    [InlineData("% program : RTKLIB\n%  GPST  x-ecef(m) y-ecef(m) z-ecef(m) Q ns\n2300 100.000 6378137 0.5 0 1 9\n2300 101.000 6378137 1.5 0 1 9")]
    [InlineData("%  UTC ,latitude(deg),longitude(deg),height(m),Q\n2024/02/04 00:01:22.000,0,0.00000449158,0,1\n2024/02/04 00:01:23.000,0,0.00001347473,0,1")]
    [InlineData("%  JST latitude(d'\") longitude(d'\") height(m) Q\n2024/02/04 09:01:22 0 00 00 0 00 00.01617 0 1\n2024/02/04 09:01:23 0 00 00 0 00 00.04851 0 1")]
    public void A_track_is_interpolated_however_it_was_saved(string track)
    {
        RunLog log = Read(AtTheEquator);
        Truth.Parse(_folder.Write("track.csv", track)).Judge(log);
        Assert.Equal(3, log.Epochs[0].HorizontalErrorMeters, 1e-3);
    }

    [Theory]
    [InlineData("time,lat,lon,height\n2024-02-04 00:01:22,0,0,1", "UTC or GPS time")]
    [InlineData("utc,lat,lon,height\n02/04/2024 00:01:22,0,0,1", "day or the month")]
    [InlineData("utc,lat,lon,altitude\n2024-02-04 00:01:22,0,0,0", "above the ellipsoid")]
    [InlineData("lat,lon,height\n4\0\0\0,8,500", "zeros")]
    [InlineData("% GPST x-ecef(m)\n2300 100 6378137 1\0\0 0 1", "zeros")]
    [InlineData("lat,lon,height\n0,0,1\n0,1,0", "need their times")]
    [InlineData("% (lat/lon/height=WGS84/geodetic,Q=1:fix)", "ellipsoidal")]
    [InlineData("%  GPST e-baseline(m) n-baseline(m)", "a baseline is no position")]
    public void A_truth_that_could_mean_two_things_is_refused(string track, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Truth.Parse(_folder.Write("track", track))).Message);

    [Theory]
    [InlineData("week tow_s lat lon height\n2300 100 47 8 500\n2300 101 47 8 500")]
    [InlineData("A walk\r\n#  week   tow  lat (deg)  lon [deg]  height\r\n\r\n  2300 100\t47 8 500 \r\n  2300 101  47,0 8 500\r\n")]
    [InlineData("gpst lat lon height note\n2024-02-04 00:01:40 47 8 500 \"at the gate\"\n2024-02-04T00:01:41 47 8 500 -")]
    [InlineData("week,tow_s,lat,lon,height\n2300,100,47,8,500\n2300,100.5,0,0.0,0\n2300,101,47,8,500")]
    [InlineData("week;tow_s;lat;lon;height\n2300;100;47;8;500\n2300;100,5;0,0;0,0;0,0\n2300;101;47;8;500")]
    public void A_truth_may_be_parted_by_blanks_and_its_rows_of_zeros_are_no_positions(string track)
    {
        Truth truth = Truth.Parse(_folder.Write("track", track), Assert.Fail);
        Gnss.Vector3D? found = truth.At((2300 * Gnss.GpsTime.SecondsPerWeek) + 100.5);
        Assert.Equal(0, (found!.Value - Gnss.Geodetic.FromDegrees(47, 8, 500).ToEcef()).Length, tolerance: 1e-6);
    }

    [Theory]
    [InlineData("104.6", 1)]
    [InlineData("10\n", 1)]
    [InlineData("10", 0)]
    public void A_truth_that_was_cut_in_its_last_number_loses_that_row(string end, int judged)
    {
        List<string> warnings = [];
        Truth truth = Truth.Parse(_folder.Write("track", $"week,tow_s,lat,lon,height\n2300,100,0,0,104.5\n2300,101,0,0,{end}"), warnings.Add);
        Assert.Equal((judged, 1 - judged), (truth.Judge(Read(AtTheEquator)), warnings.Count));
    }

    [Theory]
    [InlineData("week,tow_s", "not a JSON record")]
    [InlineData("[1]", "not a JSON record")]
    [InlineData("""{"status":"fine"}""", "'status' must be one of")]
    [InlineData("""{"status":"ok","hpl_m":"5"}""", "'hpl_m' cannot be")]
    [InlineData("""{"status":"ok","version":2}""", "reads version 1")]
    [InlineData("""{"status":"ok","used":["<b>"]}""", "is not a satellite")]
    public void A_bad_record_is_refused_with_its_line(string line, string cause) =>
        Assert.Matches($"line 2: .*{Regex.Escape(cause)}", Assert.ThrowsAny<InputException>(() => Read($"{AtTheEquator}\n{line}\n")).Message);

    [Fact]
    public void A_run_that_was_killed_in_mid_line_is_still_reported()
    {
        List<string> warnings = [];
        RunLog log = Read($"{AtTheEquator}\n{AtTheEquator[..50]}", warnings.Add);
        Assert.Equal((1, 1), (log.Epochs.Count, warnings.Count));
    }

    [Fact]
    public void Records_from_the_journal_lose_nothing_and_raise_no_warning()
    {
        List<string> warnings = [];
        RunLog log = Read(SimulatedLog.Json.Replace("{\"version", "Jun 02 12:00:00 pi araim[12]: {\"version", StringComparison.Ordinal), warnings.Add);
        Assert.Equal((60, 0), (log.Epochs.Count, warnings.Count));
    }

    [Fact]
    public void Text_from_the_run_stays_text()
    {
        const string Markup = "</script><img src=x><!--slot-->";
        RunLog log = Read($$$"""{"status":"no_fix","settings":"{{{Markup}}}","warnings":["{{{Markup}}}"],"reason":"{{{Markup}}}","rejected":{"G01":"{{{Markup}}}"}}""");
        string html = ReportPage.Of(Markup, [log], [Markup]).ToHtml();
        Assert.DoesNotContain("<img src=x>", html);
        Assert.Contains("&lt;/script&gt;&lt;img src=x&gt;", html);
    }

    [Fact]
    public void A_day_at_one_hertz_makes_a_small_page_that_keeps_a_single_bad_epoch()
    {
        string Line(int t) => t != 50_001
            ? $$$$"""{"week":2300,"tow_s":{{{{t}}}},"x_m":6378137,"y_m":{{{{t}}}},"z_m":0,"status":"ok","hpl_m":{{{{10 + (t % 7)}}}},"used":["G01"],"satellites":{"G01":{"residual_m":1}}}"""
            : """{"week":2300,"tow_s":50001,"x_m":6378137,"y_m":50001,"z_m":4321.5,"status":"excluded","hpl_m":777.25,"excluded":["G01"],"satellites":{"G01":{"residual_m":-333.25}}}""";
        RunLog log = Read(string.Join('\n', Enumerable.Range(0, 86_400).Select(Line)));
        string html = ReportPage.Of("day", [log], []).ToHtml();
        string figures = html[html.IndexOf("<script id=\"plots\"", StringComparison.Ordinal)..];
        Assert.InRange(figures.Length, 10_000, 700_000);
        Assert.All(["777.25", "-333.25", "4321.5"], peak => Assert.Contains(peak, figures));
        Assert.Single(log.Satellites["G01"].Samples, sample => sample.Had(SatelliteUse.Excluded));
    }

    [Fact]
    public void The_run_is_never_overwritten_by_its_report()
    {
        string run = _folder.Write("run.jsonl", AtTheEquator);
        Assert.Equal((2, AtTheEquator), (GroundProgram.Run("report", run, "--output", run).ExitCode, File.ReadAllText(run)));
    }

    public void Dispose() => _folder.Dispose();

    private static RunLog Read(string text, Action<string>? warn = null)
    {
        using TextFile file = TextFile.FromBytes(Encoding.UTF8.GetBytes(text));
        file.Warn = warn;
        var runs = new RunSeries();
        new RunLogReader(file, runs).ReadJsonLines();
        return Assert.Single(runs.Finish());
    }
}
