using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using CsCheck;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Products;
using Receiver.Ground.Sisre;
using Receiver.Monitor;
using Receiver.Protocols.Rinex;

namespace Receiver.Ground.Tests.GroundSegment;

public sealed class SisreTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private static string Navigation => Needs.Shared("data/rinex/esbc_2020177_nav.rnx.gz");

    private static string Code => Needs.Shared("data/products/cod_2020177_05m.sp3");

    private static string Grg => Needs.Shared("data/products/grg_2020177_15m.sp3.gz");

    private static string GrgClocks => Needs.Shared("data/products/grg_2020177_30s.clk.gz");

    private static string Antennas => Needs.Shared("data/products/igs20_gps_satellites.atx");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_real_day_has_errors_of_the_published_size_and_two_products_agree()
    {
        Dictionary<string, JsonElement> code = Satellites("--nav", Navigation, "--sp3", Code, "--antex", Antennas);
        Dictionary<string, JsonElement> grg = Satellites("--nav", Navigation, "--sp3", Grg, "--clk", GrgClocks, "--antex", Antennas);

        // Yan's largest standard deviations are 1.31 m for GPS, on the vehicle that was G28, and 0.27 m is his smallest for Galileo.
        Assert.Equal((31, 22), (code.Keys.Count(id => id[0] == 'G'), code.Keys.Count(id => id[0] == 'E')));
        Assert.All(code,
            entry => Assert.InRange(entry.Value.Number("std_m"), 0.04, entry.Key == "G28" ? 1.31 : entry.Key[0] == 'G' ? 0.6 : 0.27));
        Assert.All(
            code, entry => Assert.Equal(entry.Key[0] == 'G' ? "applied" : "missing", entry.Value.GetProperty("antenna").GetString()));
        Assert.Equal("G044", code["G28"].GetProperty("vehicle").GetString());
        Assert.All(grg, entry =>
        {
            Assert.Equal(code[entry.Key].Number("std_m"), entry.Value.Number("std_m"), 0.03);
            Assert.Equal(code[entry.Key].Number("mean_m"), entry.Value.Number("mean_m"), 0.25);
        });
    }

    [Theory]
    [InlineData("narrow", "G05")]
    [InlineData("wide", "G05", "G07")]
    public void A_clock_ramp_in_the_navigation_file_is_found_with_its_start_and_length(string kind, params string[] satellites)
    {
        // The sets dated 02:00 are broadcast from midnight. They get a clock error that grows from zero then, at 3 mm/s.
        string[] lines = [.. Lines(Navigation)
            .Select(line => satellites.Any(id => line.StartsWith($"{id} 2020 06 25 02 00 00", StringComparison.Ordinal))
            ? FormattableString.Invariant(
                $"{line[..23]}{Field(line, 0) + 7.2e-8,19:0.000000000000E+00}{Field(line, 1) + 1e-11,19:0.000000000000E+00}{line[61..]}")
            : line)];
        string changed = _folder.Write("ramp.rnx", string.Join('\n', lines));

        JsonElement[] faults = [.. GroundProgram.Json(
            "sisre", "--nav", changed, "--sp3", Grg, "--clk", GrgClocks, "--antex", Antennas, "--faults", _folder.PathOf("faults.csv"))
            .GetProperty("faults")
            .EnumerateArray()];

        // The ramp passes 4.42 x 2.4 m after 3540 s, and ends with the next set at 02:00.
        Assert.Equal(satellites.Order(), faults.Select(fault => fault.GetProperty("id").GetString()).Order());
        Assert.All(faults, fault =>
        {
            double startSeconds = fault.GetProperty("start").GetDateTime().TimeOfDay.TotalSeconds;
            Assert.Equal(kind, fault.GetProperty("kind").GetString());
            Assert.Equal(3540, startSeconds, 200.0);
            Assert.Equal(7200, startSeconds + fault.Number("duration_s"), 60.0);
        });
        Assert.Equal(satellites.Length, FaultLog.Read(_folder.PathOf("faults.csv")).Count);
    }

    [Fact]
    public void Orbit_files_become_an_ISD_that_never_misleads_on_that_days_observations()
    {
        GroundProgram.Json("sisre", "--nav", Navigation, "--sp3", Code, "--antex", Antennas, "-o", _folder.PathOf("errors.csv"));
        GroundProgram.Json("overbound", _folder.PathOf("errors.csv"), "-o", _folder.PathOf("isd.toml"));
        Assert.True(GroundProgram.Json("overbound", _folder.PathOf("errors.csv"), "--isd", _folder.PathOf("isd.toml"))
            .GetProperty("inside_isd")
            .GetBoolean());

        var truth = new Vector3D(3582104.899, 532590.198, 5232755.343);
        int protectedEpochs = 0;
        var options =
            new MonitorOptions { SupportData = IsdFile.Read(_folder.PathOf("isd.toml")), Constellations = "GE", Forecast = false };
        var monitor = new IntegrityMonitor(options, report =>
        {
            if (report is { Position: { } position, HplMeters: { } hpl, VplMeters: { } vpl })
            {
                Vector3D error = LocalFrame.At(truth).ToEnu(new Vector3D(position.XMeters, position.YMeters, position.ZMeters) - truth);
                Assert.True(double.Hypot(error.X, error.Y) <= hpl && Math.Abs(error.Z) <= vpl, $"misleading at {report.TimeOfWeekSeconds}");
                protectedEpochs++;
            }
        });
        var navigation = RinexNavigation.Load(Navigation);
        using var file = TextFile.Open(Needs.Shared("data/rinex/esbc_2020177_obs.crx.gz"));
        for (var reader = new RinexObservationReader(file); reader.TryRead(); monitor.Process(reader.Epoch))
        {
            navigation.Advance(reader.Epoch.Time, monitor.Decoder.Ephemerides);
        }

        Assert.InRange(protectedEpochs, 2850, 2880);
    }

    [Fact]
    public void Several_days_in_any_order_add_up()
    {
        // A week later the same Earth-fixed orbits and the same times of week are valid again.
        string laterNavigation =
            _folder.Write("later.rnx", string.Join('\n', Lines(Navigation).Select(line => NextWeek(line, "2020 06 2{0}", "2020 07 0{0}"))));
        string laterOrbits =
            _folder.Write("later.sp3", string.Join('\n', Lines(Code).Select(line => NextWeek(line, "2020  6 2{0}", "2020  7  {0}"))));

        JsonElement one = Satellites("--nav", Navigation, "--sp3", Code)["G05"];
        JsonElement two = Satellites("--nav", laterNavigation, Navigation, "--sp3", laterOrbits, Code)["G05"];

        Assert.Equal(2 * one.Number("samples"), two.Number("samples"));
        Assert.Equal(one.Number("std_m"), two.Number("std_m"), 0.002);
    }

    [Theory]
    [InlineData("--sp3", "cut short")]
    [InlineData("--clk", "cut short")]
    [InlineData("--nav", "cut short")]
    [InlineData("--antex", "cut short")]
    public void A_truncated_file_is_named_and_leaves_no_output(string option, string message)
    {
        Dictionary<string, string> files = new() { ["--nav"] = Navigation, ["--sp3"] = Grg, ["--clk"] = GrgClocks, ["--antex"] = Antennas };
        string text = string.Join('\n', Lines(files[option]));
        files[option] = _folder.Write("cut", text[..(text.IndexOf('\n', text.Length / 20) + 35)]);

        ChildProcess result =
            GroundProgram.Run(["sisre", "-o", _folder.PathOf("errors.csv"), .. files.SelectMany(file => new[] { file.Key, file.Value })]);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(files[option], result.Error);
        Assert.Contains(message, result.Error);
        Assert.Equal([files[option]], Directory.GetFiles(_folder.Root));
    }

    [Theory]
    [InlineData(false, "navigation data")]
    [InlineData(true, "clock files")]
    public void Products_of_the_next_day_are_refused(bool withClocks, string culprit)
    {
        string orbits =
            _folder.Write("next.sp3", string.Join('\n', Lines(Grg)).Replace("2020  6 25", "2020  6 26", StringComparison.Ordinal));

        ChildProcess result =
            GroundProgram.Run(["sisre", "--nav", Navigation, "--sp3", orbits, .. withClocks ? new[] { "--clk", GrgClocks } : []]);

        Assert.Equal(1, result.ExitCode);
        Assert.Matches($"{culprit}.*different days", result.Error);
    }

    [Fact]
    public void Interpolating_a_sparse_product_meets_a_dense_one()
    {
        (Sp3File sparse, Sp3File dense) = (Sp3File.Read(Grg), Sp3File.Read(Code));

        Assert.All(dense.Epochs.Skip(12).SkipLast(15),
            time => Assert.InRange(
                (sparse.PositionAt(SatelliteId.Parse("G05"), time) - dense.PositionAt(SatelliteId.Parse("G05"), time))!.Value.Length,
                0, 0.1));
    }

    [Fact]
    public void The_worst_user_bounds_all_200_and_is_nearly_one_of_them() =>
        Gen.Select(Gen.Double[-80, 80], Gen.Double[-180, 180], Gen.Double[-5, 5].Array[4]).Check(200, sample =>
        {
            var (latitude, longitude, parts) = sample;
            Vector3D position = Geodetic.FromDegrees(latitude, longitude, 20_200e3).ToEcef();
            var orbit = new Vector3D(parts[0], parts[1], parts[2]);
            var error = new SignalError(default, default, "", position, orbit,
                SatelliteFrames.ToOrbitFrame(orbit, position, new Vector3D(0, 0, 3000)), parts[3], 2.4);

            Assert.InRange(error.UserErrorsMeters().Max(Math.Abs), error.WorstMeters - 0.1, error.WorstMeters + 1e-3);
            Assert.InRange(error.UserErrorsMeters().Count(), 60, 75);
        });

    [Fact]
    public void At_noon_on_the_June_solstice_the_Sun_stands_over_the_tropic_near_Greenwich()
    {
        Vector3D sun = SatelliteFrames.SunDirection(GpsTime.FromUtc(new DateTime(2020, 6, 21, 12, 0, 0)));

        Assert.Equal(23.44, double.RadiansToDegrees(Math.Asin(sun.Z)), 0.02);
        Assert.Equal(0.48, double.RadiansToDegrees(Math.Atan2(sun.Y, sun.X)), 0.1);
    }

    private static double Field(string line, int index) => double.Parse(line.AsSpan(23 + (19 * index), 19), CultureInfo.InvariantCulture);

    private static string NextWeek(string line, string june, string july) => Enumerable.Range(4, 3).Aggregate(line, (text, day) =>
        text.Replace(string.Format(CultureInfo.InvariantCulture, june, day), string.Format(CultureInfo.InvariantCulture, july, day - 3),
            StringComparison.Ordinal));

    private static string[] Lines(string path)
    {
        using Stream stream = path.EndsWith(".gz", StringComparison.Ordinal)
            ? new GZipStream(File.OpenRead(path), CompressionMode.Decompress)
            : File.OpenRead(path);
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd().Split('\n');
    }

    private static Dictionary<string, JsonElement> Satellites(params string[] arguments) =>
        GroundProgram.Json(["sisre", .. arguments])
            .GetProperty("satellites")
            .EnumerateArray()
            .ToDictionary(satellite => satellite.GetProperty("id").GetString()!);
}
