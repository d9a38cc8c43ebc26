using System.Text.Json;
using Receiver.Gnss;
using static Receiver.Cli.Tests.RealPair;

namespace Receiver.Cli.Tests;

/// <summary>Real rovers with their bases, against their truth and against RTKLIB.</summary>
public sealed class RealPairTests(ITestOutputHelper output) : IDisposable
{
    private static readonly string[] Carriers = ["--operation", "rnp0.1", "--base-accuracy", "0", "--carrier"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("nagoya", 1)]
    [InlineData("simgen", 1.5)] // It has no noise, so both errors are millimetres.
    public void No_epoch_misleads_and_the_position_is_about_as_accurate_as_RTKLIBs(string name, double timesTheirs)
    {
        var pair = new RealPair(name);
        Func<double, Vector3D> truth = pair.Truth();
        JsonElement[] records = pair.Run("--operation", "rnp0.1");
        double ours = Rms(records.Select(record => Position(record) - truth(record.Number("tow_s"))));
        double theirs = Rms(Rtklib(pair, "-p", "1").Select(fix => fix.Value - truth(fix.Key)));
        output.WriteLine($"RMS {ours:F2} m against {theirs:F2} m; worst error over level {records.Max(record => Ratio(record, truth(record.Number("tow_s")))):F2}");

        Assert.All(records, record => Assert.Equal(("ok", "differential"), (record.Text("status"), record.Text("mode"))));
        Assert.All(records, record => Assert.InRange(Ratio(record, truth(record.Number("tow_s"))), 0, 1));
        Assert.InRange(ours, 0, timesTheirs * theirs);
    }

    [Fact]
    public void A_moving_rover_stays_within_its_levels_of_RTKLIBs_RTK_track()
    {
        var pair = new RealPair("geonet");
        Dictionary<double, Vector3D> track = Rtklib(pair, "-p", "2");
        JsonElement[] records = [.. pair.Run("--operation", "rnp0.1").Where(record => track.ContainsKey(record.Number("tow_s")))];
        double[] ratios = [.. records.Select(record => Ratio(record, track[record.Number("tow_s")]))];
        output.WriteLine($"{ratios.Length} epochs; worst {ratios.Max():F2}; RMS {Rms(records.Select(record => Position(record) - track[record.Number("tow_s")])):F2} m");

        Assert.InRange(ratios.Length, 300, 360);
        Assert.All(records, record => Assert.Equal("differential", record.Text("mode")));
        Assert.InRange(ratios.Max(), 0, 1);
    }

    [Fact]
    public void At_Nagoya_the_levels_are_metres_and_LPV_200_is_available()
    {
        var pair = new RealPair("nagoya");
        JsonElement[] horizontal = pair.Run("--operation", "rnp0.1")[100..], vertical = pair.Run()[100..];

        Assert.InRange(Median(horizontal, "hpl_m"), 1, 3.7);
        Assert.InRange(Median(horizontal, "vpl_m"), 1, 7);
        Assert.InRange(vertical.Count(record => record.GetProperty("available").GetBoolean()), 0.95 * vertical.Length, vertical.Length);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 30)]
    public void At_Nagoya_one_frequency_serves_too_and_so_does_a_base_every_30_seconds(bool isSingle, int baseStep)
    {
        var whole = new RealPair("nagoya");
        string[] epochs = ReadAll(whole.Base).Split("\n>");
        var pair = new RealPair("nagoya")
        {
            Rover = isSingle ? _folder.Write("rover.obs", string.Join('\n', ReadAll(whole.Rover).Split('\n').Select(FirstBandOnly))) : whole.Rover,
            Base = _folder.Write("base.obs", string.Join("\n>", epochs.Where((_, index) => index == 0 || (index - 1) % baseStep == 0)) + "\n"),
        };
        JsonElement[] records = pair.Run("--operation", "rnp0.1")[100..];
        Vector3D truth = pair.Truth()(0);
        output.WriteLine($"RMS {Rms(records.Select(record => Position(record) - truth)):F2} m; worst {records.Max(record => Ratio(record, truth)):F2}; "
            + $"median levels {Median(records, "hpl_m"):F1} m and {Median(records, "vpl_m"):F1} m");

        Assert.All(records, record => Assert.Equal(("ok", "differential"), (record.Text("status"), record.Text("mode"))));
        Assert.All(records, record => Assert.InRange(Ratio(record, truth), 0, 0.3));
        Assert.Equal(baseStep - 1, records.Max(record => record.Number("base_age_s")));
        Assert.Equal(isSingle, ChildProcess.Run(RunningProgram.Araim, ["run", pair.Rover, .. pair.NavigationOptions, "--no-forecast"]).Error.Contains("one frequency only"));
    }

    [Theory]
    [InlineData(200, 0, 0)]
    [InlineData(0, 0, -200)]
    public void A_base_position_that_is_200_metres_wrong_is_named_and_never_used(double east, double north, double up)
    {
        var pair = new RealPair("nagoya");
        ChildProcess run = pair.Start(pair.BasePosition + LocalFrame.At(pair.BasePosition).ToEcef(new Vector3D(east, north, up)), "--no-forecast");

        Assert.Contains("its own ranges do not put it at its stated position", run.Error);
        Assert.All(run.Lines.Select(line => JsonElement.Parse(line)), record => Assert.Equal(("ok", "standalone"), (record.Text("status"), record.Text("mode"))));
    }

    [Theory]
    [InlineData("nagoya", 5.1, 9.1)]
    [InlineData("geonet", 6.9, 22)]
    public void A_base_that_is_stated_rightly_gets_no_warning_and_keeps_its_levels(string name, double hpl, double vpl)
    {
        var pair = new RealPair(name);
        ChildProcess run = pair.Start(pair.BasePosition, "--operation", "rnp0.1", "--algorithm", "tuned", "--no-forecast");
        JsonElement[] records = [.. run.Lines.Skip(100).Select(line => JsonElement.Parse(line))];

        Assert.DoesNotContain("araim:", run.Error);
        Assert.InRange(Median(records, "hpl_m") / hpl, 0.9, 1.1);
        Assert.InRange(Median(records, "vpl_m") / vpl, 0.9, 1.1);
    }

    [Theory]
    [InlineData(-2.4, 0)]
    [InlineData(-3.3, 0)]
    [InlineData(0, 2.7)]
    public void At_Nagoya_an_offset_that_is_too_small_to_be_told_stays_within_a_regions_levels(double east, double north)
    {
        var pair = new RealPair("nagoya");
        Vector3D offset = LocalFrame.At(pair.BasePosition).ToEcef(new Vector3D(east, north, 0)), truth = pair.Truth()(0);
        ChildProcess run = pair.Start(pair.BasePosition + offset, "--operation", "rnp0.1", "--no-forecast");
        double worst = run.Lines.Max(line => Ratio(JsonElement.Parse(line), truth));
        output.WriteLine($"worst {worst:F2}");

        Assert.InRange(worst, 0, 1);
    }

    /// <summary>The first rows lie opposite to the errors of the base's own position, which hide most there.</summary>
    [Theory]
    [InlineData(false, -4.5, 0, 0)]
    [InlineData(false, 0, 4.5, 0)]
    [InlineData(false, 0, 0, -4.5)]
    [InlineData(false, 5, -5, 4)]
    [InlineData(false, 0, 0, 12)]
    [InlineData(true, 0, 9, 0)]
    [InlineData(true, 0, 0, 18)]
    [InlineData(true, 0, 0, -18)]
    [InlineData(true, 0, 0, 35)]
    public void At_Nagoya_an_offset_is_told_and_added_to_the_levels(bool isSingle, double east, double north, double up)
    {
        var whole = new RealPair("nagoya");
        string Cut(string name, string path) =>
            _folder.Write(name, isSingle ? string.Join('\n', ReadAll(path).Split('\n').Select(FirstBandOnly)) : ReadAll(path));
        var pair = new RealPair("nagoya") { Rover = Cut("rover.obs", whole.Rover), Base = Cut("base.obs", whole.Base) };
        Vector3D offset = LocalFrame.At(pair.BasePosition).ToEcef(new Vector3D(east, north, up)), truth = pair.Truth()(0);
        ChildProcess run = pair.Start(pair.BasePosition + offset, Recordings.Arguments);

        Assert.Contains("that offset is added to the levels", run.Error);
        Assert.Equal(301, run.Lines.Length);
        Assert.All(run.Lines, line => Assert.InRange(Ratio(JsonElement.Parse(line), truth), 0, 1));
    }

    [Fact]
    public void The_RINEX_header_gives_the_position_and_inspect_shows_the_base()
    {
        var pair = new RealPair("geonet");
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim, ["inspect", pair.Rover, "--base", pair.Base, .. pair.NavigationOptions, "--format", "json"]);
        JsonElement found = JsonElement.Parse(run.Output).GetProperty("base");

        Assert.Equal((360, 360, 1), (found.Number("epochs"), found.Number("differential_epochs"), found.Number("interval_s")));
        Assert.Equal(4.4, (Position(found) - pair.BasePosition).Length, 0.3);
        Assert.Equal(5300, found.Number("baseline_m"), 100.0);
    }

    [Theory]
    [InlineData("nagoya", "geonet")]
    [InlineData("geonet", "nagoya")]
    public void A_base_of_another_day_is_named_and_standalone_monitoring_goes_on(string rover, string station)
    {
        var pair = new RealPair(rover);
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim,
            ["run", pair.Rover, "--base", new RealPair(station).Base, .. pair.NavigationOptions, .. Recordings.Arguments]);

        Assert.Contains("araim: the base's observations are of another day", run.Error);
        Assert.All(run.Lines, line => Assert.Contains("\"status\":\"ok\"", line));
    }

    /// <summary>Its positions by time of week, from GPS and Galileo.</summary>
    [Theory]
    [InlineData("nagoya", 0.85, 0.25, 0.5)]
    [InlineData("domingo", 0.5, 0.4, 0.8)]
    public void Proved_carriers_give_centimetres_and_agree_with_RTKLIBs_fixes(string name, double share, double hpl, double vpl)
    {
        var pair = new RealPair(name);
        JsonElement[] records = pair.Run(Carriers), proved = [.. records.Where(record => record.Text("mode") == "carrier")];
        Dictionary<double, Vector3D> fixes = Rtklib(pair, fixedOnly: true, "-p", "2");
        (double Apart, double Ratio)[] both =
        [
            .. from record in proved
               where fixes.ContainsKey(Math.Round(record.Number("tow_s")))
               let fix = fixes[Math.Round(record.Number("tow_s"))]
               let apart = LocalFrame.At(fix).ToEnu(Position(record) - fix)
               select (double.Hypot(apart.X, apart.Y), Ratio(record, fix)),
        ];
        output.WriteLine($"{proved.Length} of {records.Length}; median {Median(proved, "hpl_m")} / {Median(proved, "vpl_m")} m; "
            + $"{both.Length} fixes, at most {both.Max(one => one.Apart):F3} m apart and {both.Max(one => one.Ratio):F2} of the level");

        Assert.InRange((double)proved.Length / records.Length, share, 1);
        Assert.InRange(Median(proved, "hpl_m"), 0, hpl);
        Assert.InRange(Median(proved, "vpl_m"), 0, vpl);
        Assert.InRange(both.Length, 100, proved.Length);
        Assert.All(both, one => Assert.True(one is { Apart: <= 0.03, Ratio: <= 1 }, $"{one}"));
    }

    [Theory]
    [InlineData("nagoya", false)]
    [InlineData("nagoya", true)]
    public void No_carrier_level_misleads_against_the_truth(string name, bool isSingle)
    {
        var pair = new RealPair(name);
        pair = !isSingle ? pair
            : new(name) { Rover = _folder.Write("rover.obs", string.Join('\n', ReadAll(pair.Rover).Split('\n').Select(FirstBandOnly))) };
        Func<double, Vector3D> truth = pair.Truth();
        JsonElement[] records = [.. pair.Run(Carriers).Where(record => record.Text("mode") == "carrier")];
        double[] ratios = [.. records.Select(record => Ratio(record, truth(record.Number("tow_s"))))];
        output.WriteLine($"{ratios.Length} epochs; worst {ratios.DefaultIfEmpty().Max():F2}");

        Assert.InRange(ratios.Max(), 0, 1);
    }

    private Dictionary<double, Vector3D> Rtklib(RealPair pair, params string[] mode) => Rtklib(pair, fixedOnly: false, mode);

    private Dictionary<double, Vector3D> Rtklib(RealPair pair, bool fixedOnly, params string[] mode)
    {
        string[] files = [.. ((string[])[pair.Rover, pair.Base, .. pair.Navigation]).Select((path, index) => _folder.Write($"{index}.rnx", ReadAll(path)))];
        (double x, double y, double z) = (pair.BasePosition.X, pair.BasePosition.Y, pair.BasePosition.Z);
        ChildProcess run = ChildProcess.Run(Needs.Tool("rnx2rtkp"), [.. mode, "-sys", "G,E", "-e", "-r", $"{x}", $"{y}", $"{z}", .. files]);
        return run.Lines.Where(line => !line.StartsWith('%')).Select(line => Numbers(line.Trim(), ' '))
            .Where(row => !fixedOnly || row[5] == 1).ToDictionary(row => Math.Round(row[1]), row => new Vector3D(row[2], row[3], row[4]));
    }
}
