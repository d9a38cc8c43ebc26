using System.Globalization;
using System.Text.Json.Nodes;
using Receiver.Gnss;

namespace Receiver.Monitor.Tests;

/// <summary>A real recording from the catalogue, with its truth.</summary>
internal sealed class Recording
{
    private readonly JsonNode _entry;
    private readonly Dictionary<long, Vector3D>? _track;

    public Recording(string name)
    {
        _entry = ((string[])["catalog", "catalog-stations"])
            .SelectMany(catalog => JsonNode.Parse(File.ReadAllText(Needs.Shared($"data/{catalog}.json")))!.AsArray())
            .Single(entry => Path.GetFileName((string)entry!["file"]!).Split('.')[0] == name)!;
        if (_entry["receiver_track"] is { } track && ((string)_entry["truth_source"]!).Contains("RTK", StringComparison.Ordinal))
        {
            _track = File.ReadLines(Needs.Shared($"data/{track}")).Skip(1)
                .Select(line => line.Split(',').Select(field => double.Parse(field, CultureInfo.InvariantCulture)).ToArray())
                .ToDictionary(row => TrackKey(row[1]), row => new Vector3D(row[2], row[3], row[4]));
        }
    }

    public static string[] Static { get; } =
    [
        "f9p_hiroshima", "f9p_l5_simulator", "str24_msm4", "str24_msm4_week_rollover", "hiroshima_msm7", "gpsd_msm5_mixed", "gmsd_msm7_2012",
        "legacy_1004_1012", "esbc_2020177_obs",
    ];

    /// <summary>Archive files of permanent stations, in which every epoch can be protected.</summary>
    public static string[] Stations { get; } = ["nist_2023001_obs", "tlse_2024001_obs", "kms3_2022159_obs", "nagoya_rover"];

    public string FilePath => Needs.Shared($"data/{_entry["file"]}");

    /// <summary>Empty for a stream, which holds its own ephemerides.</summary>
    public string[] NavigationFiles => _entry["nav"] is JsonArray files ? [.. files.Select(file => Needs.Shared($"data/{file}"))]
        : FilePath.EndsWith("obs.crx.gz", StringComparison.Ordinal) ? [FilePath.Replace("obs.crx", "nav.rnx", StringComparison.Ordinal)]
        : [];

    public int Epochs => (int)_entry["epochs"]!;

    /// <summary>Of RTKLIB's ionosphere-free GPS and Galileo solution.</summary>
    public double RtklibRmsMeters => (double)_entry["rtklib"]![0]!["rms_3d_m"]!;

    /// <summary>From the first epoch that uses four fifths as many satellites as the last one does, up to where the signals end.</summary>
    public static List<Outcome> AfterEphemerides(List<Outcome> outcomes)
    {
        static int Usable(Outcome outcome) => outcome.Satellites.Count(satellite => satellite.Reason is null);
        int last = outcomes.FindLastIndex(outcome => outcome.Position is not null);
        return outcomes[outcomes.FindIndex(outcome => Usable(outcome) >= 0.8 * Usable(outcomes[last]))..(last + 1)];
    }

    public Vector3D? TruthAt(double timeOfWeek) => _entry["true_position_ecef_m"] is JsonArray position
        ? new Vector3D((double)position[0]!, (double)position[1]!, (double)position[2]!)
        : _track is not null && _track.TryGetValue(TrackKey(timeOfWeek), out Vector3D point) ? point : null;

    public Replay Play(MonitorOptions options, Action<ObservationEpoch, int>? tamper = null, Action<Replay>? afterEpoch = null)
    {
        var replay = new Replay(options) { TruthAt = TruthAt, Tamper = tamper, AfterEpoch = afterEpoch };
        _ = NavigationFiles.Length > 0 ? replay.RunRinex(FilePath, NavigationFiles) : replay.Run(File.ReadAllBytes(FilePath));
        return replay;
    }

    private static long TrackKey(double timeOfWeek) => (long)Math.Round(timeOfWeek * 20);
}
