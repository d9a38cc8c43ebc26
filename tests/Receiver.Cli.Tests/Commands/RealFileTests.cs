using System.Text.Json;
using Receiver.Gnss;
using Receiver.Hil.Fuzzing;

namespace Receiver.Cli.Tests;

/// <summary>Files as archives, converters and power cuts leave them.</summary>
public sealed class RealFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void The_good_file_is_ok_where_it_was_recorded()
    {
        JsonElement record = Assert.Single(Records(Run(Fault("good_gps.obs"), "--nav", Fault("gps.nav"))));

        Assert.Equal(("ok", "2024-06-24T08:19:42.000Z"), (record.Text("status"), record.Text("utc")));
        Assert.InRange((PositionOf(record) - new Vector3D(-3817681.1, 3562839.4, 3650159.2)).Length, 0, 3);
    }

    [Theory]
    [InlineData("good_gps.obs gps.nav", "")]
    [InlineData("good_gps.obs --nav qzss_only.nav gps.nav", "qzss_only.nav holds no ephemeris")]
    [InlineData("good_gps.obs --nav one_bad_field.nav", "one_bad_field.nav, line 106: ")]
    [InlineData("good_gps.obs --nav last_record_cut.nav", "last_record_cut.nav, line 100: ")]
    [InlineData("good_gps.obs --nav two_headers.nav", "two_headers.nav, line 100: ")]
    [InlineData("gps.nav approx_shifted.obs", "")]
    [InlineData("end_of_file.obs gps.nav", "end_of_file.obs, line 20: ")]
    [InlineData("good_gps.obs good_gps.obs gps.nav", "good_gps.obs, line 7: the epoch of 2024-06-24T08:20:00 has been read")]
    public void Damage_beside_the_data_changes_no_record(string arguments, string warning)
    {
        ChildProcess run = Run([.. arguments.Split(' ').Select(word => word[0] == '-' ? word : Fault(word))]);

        Assert.Equal((0, Run(Fault("good_gps.obs"), "--nav", Fault("gps.nav")).Output), (run.ExitCode, run.Output));
        Assert.Equal(warning.Length > 0, run.Error.Contains("araim: ", StringComparison.Ordinal));
        Assert.Contains(warning, run.Error);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n<!doctype html>\n<title>Log in</title>", "is a web page")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "is a Git LFS pointer")]
    [InlineData(null, "is a tar archive")]
    public void A_failed_download_is_named_and_costs_no_other_file(string? content, string what)
    {
        string path = _folder.Write("day2.crx.gz", content ?? $"{new string('\0', 257)}ustar");
        ChildProcess among = Run(Fault("good_gps.obs"), path, Fault("gps.nav")), alone = Run(path);

        Assert.Equal((0, Run(Fault("good_gps.obs"), Fault("gps.nav")).Output, 1), (among.ExitCode, among.Output, alone.ExitCode));
        Assert.All([among.Error, alone.Error], error => Assert.Contains(what, error));
    }

    [Theory]
    [InlineData("duplicate_epoch.obs", "no_duplicate.obs", 42)]
    [InlineData("http_chunked.bin", "dechunked.rtcm3", 30)]
    public void A_file_gives_the_records_of_its_clean_twin(string damaged, string clean, int ok)
    {
        string[] navigation = clean.EndsWith(".obs", StringComparison.Ordinal) ? [Fault("gps.nav")] : [];
        ChildProcess run = Run([Fault(damaged), .. navigation]);

        Assert.Equal(Run([Fault(clean), .. navigation]).Output, run.Output);
        Assert.Equal(ok, Records(run).Count(record => record.Text("status") == "ok"));
    }

    [Fact]
    public void Joined_files_give_the_epochs_of_both() =>
        Assert.Equal(["ok", "ok"], Records(Run(Fault("two_headers.obs"), Fault("gps.nav"))).Select(record => record.Text("status")));

    [Fact]
    public void A_bias_between_the_receivers_bands_moves_nothing()
    {
        JsonElement biased = Records(Run(Fault("receiver_bias_164m.obs"), Fault("common.nav")))[0];

        Assert.Equal("ok", biased.Text("status"));
        Assert.InRange((PositionOf(biased) - PositionOf(Records(Run(Fault("good_l1l5.obs"), Fault("common.nav")))[0])).Length, 0, 0.01);
    }

    [Theory]
    [InlineData("doppler_sign.obs")]
    [InlineData("doppler_times_4.obs")]
    public void A_wrong_Doppler_gives_no_speed(string name) => Assert.All(["east", "north", "up"], axis =>
    {
        JsonElement speed = Records(Run(Fault(name), Fault("gps.nav")))[0].GetProperty($"unprotected_v_{axis}_mps");
        Assert.True(speed.ValueKind == JsonValueKind.Null || Math.Abs(speed.GetDouble()) < 0.05);
    });

    [Fact]
    public void Inspect_says_what_a_level_lacks_and_counts_a_long_gap()
    {
        JsonElement lone = Inspect(Fault("galileo_only.obs"), "--nav", Fault("common.nav"), "--operation", "rnp0.1");

        Assert.Contains("no protection levels (too few satellites to check", lone.GetProperty("missing")[0].GetString());
        Assert.Equal(7, Inspect(Fault("gap.obs")).Number("missed_epochs"));
    }

    [Theory]
    [InlineData("tlse001b.23o", "brdc_2023001_nav.rnx.gz", 10, 4627852.82, 119639.775, 4372994.036)]
    [InlineData("kms3_2022159_obs.crx", "kms3_2022159_nav.rnx.gz", 19, 3516213.438, 781859.86, 5246037.966)]
    [InlineData("tlse_2024001_obs.crx.gz", "brdc_2024001_nav.rnx.gz", 120, 4627852.503, 119640.216, 4372995.276)]
    [InlineData("nist_2023001_obs.crx.gz", "brdc_2023001_nav.rnx.gz", 2880, -1288398.678, -4721696.764, 4078625.218)]
    public void A_station_is_found_where_it_stands(string observations, string navigation, int epochs, double x, double y, double z)
    {
        List<JsonElement> records = Records(Run(Station(observations), Station(navigation), "--no-forecast"));

        Assert.Equal(epochs, records.Count(record => record.Text("status") == "ok"));
        Assert.InRange(Math.Sqrt(records.Average(record => Math.Pow((PositionOf(record) - new Vector3D(x, y, z)).Length, 2))), 0, 3);
    }

    [Theory]
    [InlineData("ac660270.18o.Z", 23, "2018-01-27T00:18:15")]
    [InlineData("ab430140.18o.zip", 9, "2018-01-14T00:00:00")]
    [InlineData("p433_2019001_obs.crx.bz2", 70, "2019-01-01T20:56:45")]
    [InlineData("delf0010.21d", 105, "2021-01-01T00:00:00")]
    public void An_archives_packing_is_undone(string name, int epochs, string first)
    {
        JsonElement found = Inspect(Station(name));

        Assert.Equal((epochs, first), (found.Number("epochs"), found.Text("first_gpst")));
    }

    [Fact]
    public void Compact_RINEX_2_with_its_own_navigation_files_finds_the_station()
    {
        string observations = Station("delf0010.21d"), glonass = Station("dlf10010.21g"), gps = Station("cbw10010.21n.gz");
        ChildProcess run = Run(observations, gps, glonass);
        List<JsonElement> fixes = Records(run).FindAll(record => record.Text("status") != "no_fix");

        // The navigation files have only two GPS and four GLONASS satellites of that hour, which is a poor geometry.
        Assert.Equal(31, fixes.Count);
        Assert.All(fixes, record => Assert.InRange((PositionOf(record) - new Vector3D(3924687.702, 301132.766, 5001910.775)).Length, 0, 50));

        string converted = _folder.PathOf("converted.nav");
        ChildProcess.Run(Needs.Tool("convbin"), "-r", "rinex", "-v", "3.04", "-n", converted, glonass);
        Assert.All(fixes.Zip(Records(Run(observations, gps, converted))), pair => Assert.InRange((PositionOf(pair.First) - PositionOf(pair.Second)).Length, 0, 0.01));
    }

    [Fact]
    public void RINEX_2_gives_the_positions_of_its_conversion_by_convbin()
    {
        string old = Station("tlse001b.23o"), navigation = Station("brdc_2023001_nav.rnx.gz"), converted = _folder.PathOf("converted.obs");
        ChildProcess.Run(Needs.Tool("convbin"), "-r", "rinex", "-v", "3.04", "-f", "6", "-od", "-os", "-o", converted, old);
        List<JsonElement> ours = Records(Run(old, navigation)), theirs = Records(Run(converted, navigation));

        Assert.Equal((10, 10), (ours.Count, theirs.Count));
        Assert.All(ours.Zip(theirs), pair => Assert.InRange((PositionOf(pair.First) - PositionOf(pair.Second)).Length, 0, 0.002));
    }

    [Fact]
    public void An_archive_of_a_whole_day_is_sorted_by_content()
    {
        byte[] archive = Packers.Zip(("a", File.ReadAllBytes(Fault("gps.nav"))), ("b", Packers.Gzip(File.ReadAllBytes(Fault("good_gps.obs")))), ("readme", [65]));

        Assert.Equal(Run(Fault("good_gps.obs"), Fault("gps.nav")).Output, Run(_folder.Write("day.zip", archive)).Output);
    }

    public void Dispose() => _folder.Dispose();

    private static string Fault(string name) => Needs.Shared($"data/faults/{name}");

    private static string Station(string name) => Needs.Shared($"data/stations/{name}");

    private static ChildProcess Run(params string[] arguments) => ChildProcess.Run(RunningProgram.Araim, ["run", "--operation", "rnp0.1", .. arguments]);

    private static JsonElement Inspect(params string[] arguments) =>
        JsonElement.Parse(ChildProcess.Run(RunningProgram.Araim, ["inspect", "--format", "json", .. arguments]).Output);

    private static List<JsonElement> Records(ChildProcess run) => [.. run.Lines.Select(line => JsonElement.Parse(line))];

    private static Vector3D PositionOf(JsonElement record) => new(record.Number("x_m"), record.Number("y_m"), record.Number("z_m"));
}
