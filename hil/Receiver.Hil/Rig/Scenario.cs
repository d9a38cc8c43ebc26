using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Hil.Streams;
using Receiver.Running.Programs;

namespace Receiver.Hil.Rig;

/// <summary>A scenario file: a simulated or recorded log, the faults to add, and what must happen.</summary>
internal sealed record Scenario(string Name)
{
    public const int Version = 1;

    private const string Extension = ".toml";

    private static readonly string[] Statuses = ["ok", "excluded", "alert", "unmonitored", "no_fix", "stale"];

    public string Description { get; init; } = "";

    /// <summary>More arguments for "araim run".</summary>
    public IReadOnlyList<string> Options { get; init; } = [];

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public Expectation Expected { get; init; } = new();

    /// <summary>The epochs must go out at their own pace, because the scenario is about when they arrive.</summary>
    public bool RealTime { get; init; }

    /// <summary>A fault that never takes effect is no error, as where it was drawn at random.</summary>
    public bool FaultsMayMiss { get; init; }

    public static IEnumerable<string> BuiltInNames => typeof(Scenario).Assembly.GetManifestResourceNames()
        .Where(name => name.EndsWith(Extension, StringComparison.Ordinal))
        .Select(name => name[..^Extension.Length])
        .Order(StringComparer.Ordinal);

    /// <summary>Null for a recording.</summary>
    public SkyDescription? Sky { get; init; }

    private string? Recording { get; init; }

    private Vector3D? RecordingTruth { get; init; }

    /// <summary>Takes the name of a built-in scenario, or a path.</summary>
    public static Scenario Load(string nameOrPath)
    {
        Stream? builtIn = typeof(Scenario).Assembly.GetManifestResourceStream(nameOrPath + Extension);
        if (builtIn is null && !File.Exists(nameOrPath))
        {
            throw new UsageException($"{InputException.Quote(nameOrPath)} is neither a file nor one of {string.Join(", ", BuiltInNames)}");
        }

        using var file = new TextFile(builtIn is null ? InputFile.Open(nameOrPath) : new InputFile(builtIn, nameOrPath), TomlFile.MaxBytes);
        return Read(file, Path.GetDirectoryName(nameOrPath) ?? "");
    }

    /// <exception cref="InputException">A key or value is wrong.</exception>
    public static Scenario Read(TextFile file, string folder)
    {
        List<TomlEntry> entries = [.. TomlFile.Read(file).Where(entry => !entry.IsHeading)];
        if (entries.Find(entry => entry.Name == "version")?.AsNumber() != Version)
        {
            throw new InputException($"{file.Name} must say 'version = {Version}'");
        }

        Dictionary<string, string> sky = [];
        Scenario scenario = entries.Aggregate(new Scenario(Path.GetFileNameWithoutExtension(file.Name)), (read, entry) =>
        {
            try
            {
                return read.With(entry, sky, folder);
            }
            catch (UsageException error)
            {
                throw entry.Error($"is wrong: {error.Message}");
            }
        });
        if (scenario.Recording is null != scenario.RecordingTruth is null || (scenario.Recording is not null && sky.Count > 0))
        {
            throw new InputException($"{file.Name}: [recording] needs both file and truth_ecef_m, and does not go with [simulate]");
        }

        if (scenario.Faults.Any(fault => fault.StrikesBase) && scenario.Sky?.BaseSettings is null)
        {
            throw new InputException($"{file.Name}: a fault at the base needs a baseline in [simulate]");
        }

        return scenario.Recording is null ? scenario with { Sky = new SkyDescription(sky, folder) } : scenario;
    }

    public IEnumerable<Burst> Bursts()
    {
        using InputFile? log = Recording is null ? null : InputFile.Open(Recording);
        foreach (Burst burst in FaultInjector.Apply(
            log is null ? Sky!.Bursts().Select(burst => burst.Bytes) : LogSplitter.Pieces(log), [.. Faults.Where(fault => fault.StrikesRover)], Recording ?? Name,
            mustStrike: !FaultsMayMiss))
        {
            yield return burst;
        }
    }

    /// <summary>The whole log of the simulated base; null if there is none.</summary>
    public byte[]? BaseLog()
    {
        if (Sky?.BaseSettings is null)
        {
            return null;
        }

        var log = new MemoryStream();
        foreach (Burst burst in FaultInjector.Apply(
            Sky.BaseBursts().Select(burst => burst.Bytes), [.. Faults.Where(fault => fault.StrikesBase)], $"the base of {Name}", mustStrike: !FaultsMayMiss))
        {
            log.Write(burst.Bytes);
        }

        return log.ToArray();
    }

    public Vector3D TruthAt(double seconds) => RecordingTruth ?? Sky!.Settings.Track.PositionAt(seconds);

    public Vector3D TrueVelocityAt(double seconds) => Sky?.Settings.Track.VelocityAt(seconds) ?? default;

    private static string[] Names(TomlEntry entry) => [.. Items(entry).Select(item => item.AsText().ToUpperInvariant())];

    private static List<TomlEntry> Items(TomlEntry entry) =>
        entry.Value is List<object> items
            ? [.. items.Select(item => entry with { Value = item })]
            : throw entry.Error("must be a list in brackets");

    private static string StatusOf(TomlEntry entry) =>
        Statuses.Contains(entry.AsText()) ? entry.AsText() : throw entry.Error($"must be one of {string.Join(", ", Statuses)}");

    private Expectation InterferenceOf(TomlEntry entry) => entry.AsText() switch
    {
        "any" => Expected with { MayBeSpoofed = true },
        "none" or "jamming" or "spoofing" => Expected with { FinalInterference = entry.AsText(), MayBeSpoofed = entry.AsText() == "spoofing" },
        _ => throw entry.Error("must be one of none, jamming, spoofing, any"),
    };

    private Scenario With(TomlEntry entry, Dictionary<string, string> sky, string folder)
    {
        if (entry.Key is ["simulate", string key])
        {
            sky[key] = SkyDescription.Keys.Any(known => known.Key == key)
                ? entry.Value as string ?? entry.AsNumber().ToString(CultureInfo.InvariantCulture)
                : throw entry.Unknown(SkyDescription.Keys.Select(known => known.Key));
            return this with { Sky = new SkyDescription(sky, folder) };
        }

        return entry.Name switch
        {
            "version" => this,
            "description" => this with { Description = entry.AsText() },
            "options" => this with { Options = [.. Items(entry).Select(item => item.AsText())] },
            "faults" => this with { Faults = [.. Items(entry).Select(item => Fault.Parse(item.AsText()))] },
            "faults_may_miss" => this with { FaultsMayMiss = entry.AsBoolean() },
            "real_time" => this with { RealTime = entry.AsBoolean() },
            "recording.file" => this with { Recording = Path.Combine(folder, entry.AsText()) },
            "recording.truth_ecef_m" => this with
            {
                RecordingTruth = Items(entry) is [var x, var y, var z]
                    ? new Vector3D(x.AsNumber(), y.AsNumber(), z.AsNumber())
                    : throw entry.Error("must be three numbers"),
            },
            "expect.status" => this with { Expected = Expected with { Status = StatusOf(entry) } },
            "expect.within_s" => this with { Expected = Expected with { WithinSeconds = entry.AsNumber(0, 1e6) } },
            "expect.excluded" => this with { Expected = Expected with { Excluded = Names(entry) } },
            "expect.may_exclude" => this with { Expected = Expected with { MayExclude = Names(entry) } },
            "expect.final_status" => this with { Expected = Expected with { FinalStatus = entry.AsText() == "any" ? null : StatusOf(entry) } },
            "expect.velocity_within_mps" => this with { Expected = Expected with { VelocityWithinMetersPerSecond = entry.AsNumber(0, 1e6) } },
            "expect.differential_percent" => this with
            {
                Expected = Expected with
                {
                    DifferentialPercent = Items(entry) is [var least, var most]
                        ? (least.AsNumber(0, 100), most.AsNumber(0, 100))
                        : throw entry.Error("must be two numbers, the least and the most"),
                },
            },
            "expect.interference" => this with { Expected = InterferenceOf(entry) },
            "expect.misleading_s" => this with { Expected = Expected with { MisleadingSeconds = entry.AsNumber(0, 1e6) } },
            "expect.protected_percent" => this with { Expected = Expected with { ProtectedPercent = entry.AsNumber(0, 100) } },
            _ => throw entry.Unknown(entry.Key[0] switch
            {
                "expect" =>
                [
                    "status", "within_s", "excluded", "may_exclude", "final_status", "protected_percent", "differential_percent", "interference",
                    "misleading_s", "velocity_within_mps",
                ],
                "recording" => ["file", "truth_ecef_m"],
                _ => ["version", "description", "options", "faults", "faults_may_miss", "real_time", "[simulate]", "[recording]", "[expect]"],
            }),
        };
    }
}
