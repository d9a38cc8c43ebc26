using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using Receiver.Gnss;

namespace Receiver.Cli.Tests;

/// <summary>Real rovers with their bases, against their truth and against RTKLIB.</summary>
public sealed class RealPairTests(ITestOutputHelper output) : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("nagoya")]
    [InlineData("simgen")]
    public void No_epoch_misleads_and_the_position_is_about_as_accurate_as_RTKLIBs(string name)
    {
        var pair = new Pair(name);
        Func<double, Vector3D> truth = pair.Truth();
        JsonElement[] records = pair.Run("--operation", "rnp0.1");
        double ours = Rms(records.Select(record => Position(record) - truth(record.Number("tow_s"))));
        double theirs = Rms(Rtklib(pair, "-p", "1").Select(fix => fix.Value - truth(fix.Key)));
        output.WriteLine($"RMS {ours:F2} m against {theirs:F2} m; worst error over level {records.Max(record => Ratio(record, truth(record.Number("tow_s")))):F2}");

        Assert.All(records, record => Assert.Equal(("ok", "differential"), (record.Text("status"), record.Text("mode"))));
        Assert.All(records, record => Assert.InRange(Ratio(record, truth(record.Number("tow_s"))), 0, 1));
        Assert.InRange(ours, 0, 1.5 * theirs);
    }

    [Fact]
    public void A_moving_rover_stays_within_its_levels_of_RTKLIBs_RTK_track()
    {
        var pair = new Pair("geonet");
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
        var pair = new Pair("nagoya");
        JsonElement[] horizontal = pair.Run("--operation", "rnp0.1")[100..], vertical = pair.Run()[100..];

        Assert.InRange(Median(horizontal, "hpl_m"), 1, 7);
        Assert.InRange(Median(horizontal, "vpl_m"), 1, 10);
        Assert.InRange(vertical.Count(record => record.GetProperty("available").GetBoolean()), 0.95 * vertical.Length, vertical.Length);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 30)]
    public void At_Nagoya_one_frequency_serves_too_and_so_does_a_base_every_30_seconds(bool isSingle, int baseStep)
    {
        var whole = new Pair("nagoya");
        string[] epochs = ReadAll(whole.Base).Split("\n>");
        var pair = new Pair("nagoya")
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
        var pair = new Pair("nagoya");
        ChildProcess run = pair.Start(pair.BasePosition + LocalFrame.At(pair.BasePosition).ToEcef(new Vector3D(east, north, up)), "--no-forecast");

        Assert.Contains("its own ranges do not put it at its stated position", run.Error);
        Assert.All(run.Lines.Select(line => JsonElement.Parse(line)), record => Assert.Equal(("ok", "standalone"), (record.Text("status"), record.Text("mode"))));
    }

    [Fact]
    public void The_RINEX_header_gives_the_position_and_inspect_shows_the_base()
    {
        var pair = new Pair("geonet");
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
        var pair = new Pair(rover);
        ChildProcess run = ChildProcess.Run(RunningProgram.Araim, ["run", pair.Rover, "--base", new Pair(station).Base, .. pair.NavigationOptions, .. Recordings.Arguments]);

        Assert.Contains("araim: the base's observations are of another day", run.Error);
        Assert.All(run.Lines, line => Assert.Contains("\"status\":\"ok\"", line));
    }

    /// <summary>Gives the header's observation types of the lower bands a band that does not exist. BeiDou calls B1I band 2.</summary>
    private static string FirstBandOnly(string line) => line.Contains("SYS / # / OBS TYPES", StringComparison.Ordinal)
        ? Regex.Replace(line[..60], " ([CLDS])(?!2I)[2-8]([A-Z])", " ${1}9$2") + line[60..]
        : line;

    private static double Median(JsonElement[] records, string name) => records.Select(record => record.Number(name)).Order().ElementAt(records.Length / 2);

    private static Vector3D Position(JsonElement record) => new(record.Number("x_m"), record.Number("y_m"), record.Number("z_m"));

    private static double Rms(IEnumerable<Vector3D> errors) => Math.Sqrt(errors.Average(error => error.Dot(error)));

    private static double Ratio(JsonElement record, Vector3D truth)
    {
        Vector3D error = LocalFrame.At(truth).ToEnu(Position(record) - truth);
        return Math.Max(double.Hypot(error.X, error.Y) / record.Number("hpl_m"), Math.Abs(error.Z) / record.Number("vpl_m"));
    }

    private static double[] Numbers(string line, char separator) =>
        [.. line.Split(separator, StringSplitOptions.RemoveEmptyEntries).Select(field => double.Parse(field, CultureInfo.InvariantCulture))];

    private static string ReadAll(string path)
    {
        using Stream file = File.OpenRead(path);
        using var reader = new StreamReader(path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        return reader.ReadToEnd();
    }

    /// <summary>Its positions by time of week, from GPS and Galileo.</summary>
    private Dictionary<double, Vector3D> Rtklib(Pair pair, params string[] mode)
    {
        string[] files = [.. ((string[])[pair.Rover, pair.Base, .. pair.Navigation]).Select((path, index) => _folder.Write($"{index}.rnx", ReadAll(path)))];
        (double x, double y, double z) = (pair.BasePosition.X, pair.BasePosition.Y, pair.BasePosition.Z);
        ChildProcess run = ChildProcess.Run(Needs.Tool("rnx2rtkp"), [.. mode, "-sys", "G,E", "-e", "-r", $"{x}", $"{y}", $"{z}", .. files]);
        return run.Lines.Where(line => !line.StartsWith('%')).Select(line => Numbers(line.Trim(), ' '))
            .ToDictionary(row => Math.Round(row[1]), row => new Vector3D(row[2], row[3], row[4]));
    }

    private sealed class Pair
    {
        private readonly JsonElement _rover;

        public Pair(string name)
        {
            JsonElement[] catalog = [.. JsonElement.Parse(File.ReadAllText(Needs.Shared("data/catalog-stations.json"))).EnumerateArray()];
            _rover = catalog.Single(entry => entry.Text("file") == $"pairs/{name}_rover.obs.gz");
            (Rover, Base) = (Needs.Shared($"data/{_rover.Text("file")}"), Needs.Shared($"data/{_rover.Text("base")}"));
            BasePosition = TrueOf(catalog.Single(entry => entry.Text("file") == _rover.Text("base")));
        }

        public string Rover { get; init; }

        public string Base { get; init; }

        public Vector3D BasePosition { get; }

        public string[] Navigation => [.. _rover.GetProperty("nav").EnumerateArray().Select(file => Needs.Shared($"data/{file}"))];

        public IEnumerable<string> NavigationOptions => Navigation.SelectMany(path => new[] { "--nav", path });

        public Func<double, Vector3D> Truth()
        {
            if (_rover.TryGetProperty("true_position_ecef_m", out _))
            {
                return _ => TrueOf(_rover);
            }

            Dictionary<long, Vector3D> track = ReadAll(Needs.Shared("data/pairs/simgen_track.csv.gz")).Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
                .Select(line => Numbers(line.Trim(), ',')).ToDictionary(row => (long)Math.Round(row[3] * 10), row => new Vector3D(row[4], row[5], row[6]));
            return seconds => track[(long)Math.Round(seconds * 10)];
        }

        public ChildProcess Start(Vector3D position, params string[] options) => ChildProcess.Run(
            RunningProgram.Araim, ["run", Rover, "--base", Base, $"--base-position={position.X},{position.Y},{position.Z}", .. NavigationOptions, .. options]);

        public JsonElement[] Run(params string[] options) => [.. Start(BasePosition, [.. options, "--no-forecast"]).Lines.Select(line => JsonElement.Parse(line))];

        private static Vector3D TrueOf(JsonElement entry)
        {
            JsonElement position = entry.GetProperty("true_position_ecef_m");
            return new Vector3D(position[0].GetDouble(), position[1].GetDouble(), position[2].GetDouble());
        }
    }
}
