using System.Globalization;
using Receiver.Files;
using Receiver.Hil.Faults;
using Receiver.Hil.Streams;
using Receiver.Running.Programs;

namespace Receiver.Hil.Rig;

/// <summary>Reads the TOML of a scenario. Each table of keys also makes the message for a key that is not in it.</summary>
internal sealed class ScenarioFile(TextFile file, string folder)
{
    private const double MaxNumber = 1e6;
    private const string Any = "any";

    private static readonly string[] Statuses = ["ok", "excluded", "alert", "unmonitored", "no_fix", "stale"];
    private static readonly string[] Tables = ["[simulate]", "[recording]", "[expect]"];

    private static readonly Dictionary<string, Func<Scenario, TomlEntry, Scenario>> TopKeys = new()
    {
        ["version"] = (read, _) => read,
        ["description"] = (read, entry) => read with { Description = entry.AsText() },
        ["options"] = (read, entry) => read with { Options = [.. Items(entry).Select(item => item.AsText())] },
        ["faults"] = (read, entry) => read with { Faults = [.. Items(entry).Select(item => Fault.Parse(item.AsText()))] },
        ["faults_may_miss"] = (read, entry) => read with { FaultsMayMiss = entry.AsBoolean() },
        ["real_time"] = (read, entry) => read with { RealTime = entry.AsBoolean() },
    };

    private static readonly Dictionary<string, Func<Expectation, TomlEntry, Expectation>> ExpectKeys = new()
    {
        ["status"] = (read, entry) => read with { Status = StatusOf(entry) },
        ["within_s"] = (read, entry) => read with { WithinSeconds = entry.AsNumber(0, MaxNumber) },
        ["excluded"] = (read, entry) => read with { Excluded = Names(entry) },
        ["may_exclude"] = (read, entry) => read with { MayExclude = Names(entry) },
        ["final_status"] = (read, entry) => read with { FinalStatus = Word(entry) == Any ? null : StatusOf(entry) },
        ["protected_percent"] = (read, entry) => read with { ProtectedPercent = entry.AsNumber(0, 100) },
        ["differential_percent"] = (read, entry) => read with { DifferentialPercent = PercentRange(entry) },
        ["interference"] = WithInterference,
        ["misleading_s"] = (read, entry) => read with { MisleadingSeconds = entry.AsNumber(0, MaxNumber) },
        ["velocity_within_mps"] = (read, entry) => read with { VelocityWithinMetersPerSecond = entry.AsNumber(0, MaxNumber) },
        ["latency_ms"] = (read, entry) => read with { LatencyMilliseconds = entry.AsNumber(0, Expectation.TimeToAlertSeconds * 1000) },
        ["age_s"] = (read, entry) => read with { AgeSeconds = entry.AsNumber(0, MaxNumber) },
    };

    private readonly Dictionary<string, string> _sky = [];

    /// <exception cref="InputException">A key or value is wrong.</exception>
    public Scenario Read()
    {
        List<TomlEntry> entries = [.. TomlFile.Read(file).Where(entry => !entry.IsHeading)];
        if (entries.Find(entry => entry.Name == "version")?.AsNumber() != Scenario.Version)
        {
            throw new InputException($"{file.Name} must say 'version = {Scenario.Version}'");
        }

        Scenario scenario = entries.Aggregate(new Scenario(Path.GetFileNameWithoutExtension(file.Name)) { Folder = folder }, With);
        string? problem = scenario switch
        {
            { Recording: not null, Sky: not null } => "[recording] does not go with [simulate]",
            { Recording.Files: [] } => "[recording] needs a file",
            { Recording: not null } when scenario.Faults.Any(fault => fault.NewEffect() is Echo) =>
                "echo needs [simulate]; for a recording, give its RTCM as both the file and the base",
            { HasBase: false } when scenario.Faults.Any(fault => fault.StrikesBase) =>
                "a fault at the base needs a baseline in [simulate], or a base in [recording]",
            _ => null,
        };
        return problem is not null ? throw new InputException($"{file.Name}: {problem}")
            : scenario.Recording is null ? scenario with { Sky = new SkyDescription(_sky, folder) }
            : scenario;
    }

    private static string Word(TomlEntry entry) => entry.AsText().Trim().ToLowerInvariant();

    private static string[] Names(TomlEntry entry) => [.. Items(entry).Select(item => item.AsText().Trim().ToUpperInvariant())];

    private static List<TomlEntry> Items(TomlEntry entry) => entry.Value is List<object> items
        ? [.. items.Select(item => entry with { Value = item })]
        : throw entry.Error("must be a list in brackets");

    private static string StatusOf(TomlEntry entry) =>
        Statuses.Contains(Word(entry)) ? Word(entry) : throw entry.Error($"must be one of {string.Join(", ", Statuses)}");

    private static (double, double) PercentRange(TomlEntry entry) => Items(entry) is [var least, var most]
        ? (least.AsNumber(0, 100), most.AsNumber(0, 100))
        : throw entry.Error("must be two numbers, the least and the most");

    private static string Point(TomlEntry entry) => Items(entry) is { Count: 3 } items
        ? string.Join(',', items.Select(item => item.AsNumber().ToString(CultureInfo.InvariantCulture)))
        : throw entry.Error("must be three numbers");

    private static Expectation WithInterference(Expectation read, TomlEntry entry) => Word(entry) switch
    {
        Any => read with { MayBeSpoofed = true },
        ("none" or "jamming" or "spoofing") and var word => read with { FinalInterference = word, MayBeSpoofed = word == "spoofing" },
        _ => throw entry.Error("must be one of none, jamming, spoofing, any"),
    };

    private Scenario With(Scenario read, TomlEntry entry)
    {
        try
        {
            return entry.Key switch
            {
                ["simulate", string key] => read with { Sky = SkyWith(key, entry) },
                ["recording", string key] => read with { Recording = RecordingWith(read.Recording ?? new(), key, entry) },
                ["expect", string key] when ExpectKeys.TryGetValue(key, out var apply) =>
                    read with { Expected = apply(read.Expected, entry) },
                ["expect", ..] => throw entry.Unknown(ExpectKeys.Keys),
                [string key] when TopKeys.TryGetValue(key, out var apply) => apply(read, entry),
                _ => throw entry.Unknown([.. TopKeys.Keys, .. Tables]),
            };
        }
        catch (UsageException error)
        {
            throw entry.Error($"is wrong: {error.Message}");
        }
    }

    private SkyDescription SkyWith(string key, TomlEntry entry)
    {
        _sky[key] = SkyDescription.Keys.Any(known => known.Key == key)
            ? entry.Value as string ?? entry.AsNumber().ToString(CultureInfo.InvariantCulture)
            : throw entry.Unknown(SkyDescription.Keys.Select(known => known.Key));
        return new SkyDescription(_sky, folder);
    }

    private Recording RecordingWith(Recording read, string key, TomlEntry entry) => key switch
    {
        "file" => read with { Files = Paths(entry) },
        "base" => read with { BaseFiles = Paths(entry) },
        "nav" => read with { NavigationFiles = Paths(entry) },
        "truth" or "truth_ecef_m" when read.Truth is not null => throw entry.Error("gives a second truth"),
        "truth" when entry.Value is string text => read with { Truth = File.Exists(Beside(text)) ? Beside(text) : text },
        "truth" or "truth_ecef_m" => read with { Truth = Point(entry) },
        _ => throw entry.Unknown(["file", "truth", "truth_ecef_m", "base", "nav"]),
    };

    private string[] Paths(TomlEntry entry) =>
        [.. (entry.Value is string ? [entry] : Items(entry)).Select(item => item.AsText() is { Length: > 0 } path && !path.Contains('\0')
            ? Path.GetFullPath(Beside(path))
            : throw entry.Error("must name a file"))];

    private string Beside(string path) => Path.Combine(folder, path);
}
