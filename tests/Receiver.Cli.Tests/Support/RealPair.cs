using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using Receiver.Gnss;

namespace Receiver.Cli.Tests;

/// <summary>A real rover with its base, from the catalogue, and the measures that judge its records.</summary>
internal sealed class RealPair
{
    private readonly JsonElement _rover;

    public RealPair(string name)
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

        Dictionary<long, Vector3D> track =
            ReadAll(Needs.Shared("data/pairs/simgen_track.csv.gz")).Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(line => Numbers(line.Trim(), ',')).ToDictionary(
                row => (long)Math.Round(row[3] * 10), row => new Vector3D(row[4], row[5], row[6]));
        return seconds => track[(long)Math.Round(seconds * 10)];
    }

    public ChildProcess Start(Vector3D position, params string[] options) => ChildProcess.Run(
        RunningProgram.Araim,
        ["run", Rover, "--base", Base, $"--base-position={position.X},{position.Y},{position.Z}", .. NavigationOptions, .. options]);

    public JsonElement[] Run(params string[] options) =>
        [.. Start(BasePosition, [.. options, "--no-forecast"]).Lines.Select(line => JsonElement.Parse(line))];

    /// <summary>Gives the header's observation types of the lower bands a band that does not exist. BeiDou calls B1I band 2.</summary>
    public static string FirstBandOnly(string line) => line.Contains("SYS / # / OBS TYPES", StringComparison.Ordinal)
        ? Regex.Replace(line[..60], " ([CLDS])(?!2I)[2-8]([A-Z])", " ${1}9$2") + line[60..]
        : line;

    public static double Median(JsonElement[] records, string name) =>
        records.Select(record => record.Number(name)).Order().ElementAt(records.Length / 2);

    public static Vector3D Position(JsonElement record) => new(record.Number("x_m"), record.Number("y_m"), record.Number("z_m"));

    public static double Rms(IEnumerable<Vector3D> errors) => Math.Sqrt(errors.Average(error => error.Dot(error)));

    public static double Ratio(JsonElement record, Vector3D truth)
    {
        Vector3D error = LocalFrame.At(truth).ToEnu(Position(record) - truth);
        return Math.Max(double.Hypot(error.X, error.Y) / record.Number("hpl_m"), Math.Abs(error.Z) / record.Number("vpl_m"));
    }

    public static double[] Numbers(string line, char separator) =>
        [.. line.Split(separator, StringSplitOptions.RemoveEmptyEntries).Select(
            field => double.Parse(field, CultureInfo.InvariantCulture))];

    public static string ReadAll(string path)
    {
        using Stream file = File.OpenRead(path);
        using var reader =
            new StreamReader(path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        return reader.ReadToEnd();
    }

    private static Vector3D TrueOf(JsonElement entry)
    {
        JsonElement position = entry.GetProperty("true_position_ecef_m");
        return new Vector3D(position[0].GetDouble(), position[1].GetDouble(), position[2].GetDouble());
    }
}
