using System.Text.Json;
using CsCheck;
using Receiver.Gnss;
using Receiver.Ground.Report;
using Receiver.Reporting.Tables;
using Receiver.Reporting.Truths;

namespace Receiver.Ground.Tests;

public sealed class LongLogTests : IDisposable
{
    private static readonly double[] Spreads = [0, 1e-13, 1e-6, 1, 1e9];

    private readonly ScratchFolder _folder = new();

    private string Page => _folder.PathOf("page.html");

    [Fact]
    public void A_log_and_a_truth_larger_than_the_heap_give_exact_figures_and_keep_each_bad_epoch()
    {
        const int Epochs = 400_000;
        static string Row(int t) => t switch
        {
            1001 => $"2300,{t},ok,true,6378137,{t + 60},0,55.5,9,",
            200_002 => $"2300,{t},alert,false,6378137,{t},0,,,",
            300_003 => $"2300,{t},excluded,true,6378137,{t},0,70,9,G07",
            _ => $"2300,{t},ok,true,6378137,{t},0,{10 + (t / 1e4)},9,",
        };
        string log = _folder.PathOf("log.csv"), truth = _folder.PathOf("truth.csv"), spill = Directory.CreateDirectory(_folder.PathOf("spill")).FullName;
        File.WriteAllLines(log, Enumerable.Range(0, Epochs).Select(Row).Prepend("week,tow_s,status,available,x_m,y_m,z_m,hpl_m,vpl_m,excluded"));
        File.WriteAllLines(truth, Enumerable.Range(0, Epochs).Select(t => $"2300,{Epochs - 1 - t},6378137,{Epochs - 1 - t},0").Prepend("week,tow_s,x,y,z"));

        // The epochs alone take 50 MB.
        ChildProcess run = ReportWith(["DOTNET_GCHeapHardLimit=0x2800000", $"TMPDIR={spill}"], log, "--truth", truth, "--geojson", "/dev/null", "--kml", _folder.PathOf("track.kml"));
        Assert.True(run.ExitCode == 0, run.Error);
        JsonElement report = JsonElement.Parse(run.Output);

        Assert.Equal((Epochs, Epochs - 1, 1, 30), (report.Number("epochs"), report.Number("judged"), report.Number("misleading"), report.Number("median_hpl_m")));
        Assert.All(
            ["first at 2024-02-04 00:16:23", "</th><td>alert", "G07 is excluded"], text => Assert.Contains(text, File.ReadAllText(Page)));
        Assert.Empty(Directory.GetFiles(spill, "*.tmp"));
    }

    [Theory]
    [InlineData(15_000, 0)]
    [InlineData(20_000, 1)]
    public void Only_a_long_log_needs_a_temporary_folder(int epochs, int status)
    {
        string log = _folder.Write("log.csv", "week,tow_s,status,available\n" + string.Concat(Enumerable.Range(0, epochs).Select(t => $"2300,{t},no_fix,false\n")));
        ChildProcess run = ReportWith([$"TMPDIR={_folder.PathOf("absent")}"], log);
        Assert.Equal((status, status == 1), (run.ExitCode, run.Error.Contains("set TMPDIR", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_run_too_short_to_be_drawn_still_counts_and_can_be_chosen()
    {
        string healthy = string.Concat(Enumerable.Repeat(SimulatedLog.Json.Replace("G11", "G31", StringComparison.Ordinal), 4));
        string log = _folder.Write("log", SimulatedLog.Json[..(SimulatedLog.Json.TrimEnd().LastIndexOf('\n') + 1)] + healthy);

        Assert.Equal("""["G11","G31"]""", GroundProgram.Json("report", log, "-o", Page).GetProperty("excluded").GetRawText());
        Assert.Equal((1, 5), (File.ReadAllText(Page).Split("G11 is excluded").Length, File.ReadAllText(Page).Split("G31 is excluded").Length));
        GroundProgram.Json("report", log, "--run", "1", "-o", Page);
        Assert.Contains("G11 is excluded", File.ReadAllText(Page));
    }

    [Fact]
    public void A_spilled_list_holds_what_a_list_holds() => Gen.Select(Gen.Int[1, 30_000], Gen.Int[0, 29_999].Array[0, 60]).Check(20, sample =>
    {
        (List<long> expected, SpilledList<long> list) = ([], new SpilledList<long>(maxPages: 2));
        for (int index = 0; index < sample.Item1; index++)
        {
            expected.Add(index);
            list.Add(index);
            foreach (int place in index % 3000 == 0 ? sample.Item2 : [])
            {
                (expected[place % list.Count], list[place % list.Count]) = (expected[index] + place, list[index] + place);
            }
        }

        Assert.Equal(expected, list);
    });

    [Fact]
    public void Selection_finds_the_value_that_sorting_does() =>
        Gen.Select(Gen.Int[1, 40_000], Gen.Int[0, 4].Select(pick => Spreads[pick]), Gen.Int[-1, 1].Select(sign => 25.0 * sign), Gen.Double[0, 1]).Check(60, sample =>
        {
            (int count, double spread, double centre, double share) = sample;
            double[] values = [.. Enumerable.Range(0, count).Select(index => centre + (spread * Math.Sin(index)))];
            int rank = (int)(share * (count - 1));
            Assert.Equal(values.Order().ElementAt(rank), Selection.Find(values, _ => rank));
        });

    [Fact]
    public void A_true_track_may_come_in_any_order_and_its_last_row_for_an_instant_holds() => Gen.Int[0, 40].Array[1, 100].Check(100, times =>
    {
        var track = new TrueTrack(times.Select((time, row) => ((double)time, new Vector3D(row, 0, 0))));
        double? Row(int time) => times.Contains(time) ? Array.LastIndexOf(times, time) : null;
        Assert.All(Enumerable.Range(-1, 43), time => Assert.Equal((Row(time), (Row(time) + Row(time + 1)) / 2), (track.At(time)?.X, track.At(time + 0.5)?.X)));
    });

    public void Dispose() => _folder.Dispose();

    private ChildProcess ReportWith(string[] environment, params string[] arguments) => ChildProcess.Run(
        Needs.Tool("env"), [.. environment, Path.Combine(AppContext.BaseDirectory, "araim-ground"), "report", .. arguments, "--output", Page, "--format", "json"]);
}
