using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Hil.Streams;
using Receiver.Running.Programs;

namespace Receiver.Hil.Rig;

/// <summary>The files of a scenario's [recording].</summary>
internal sealed record Recording
{
    public IReadOnlyList<string> Files { get; init; } = [];

    public IReadOnlyList<string> BaseFiles { get; init; } = [];

    public IReadOnlyList<string> NavigationFiles { get; init; } = [];

    /// <summary>As "report --truth" takes it; null if there is none.</summary>
    public string? Truth { get; init; }
}

/// <summary>What a scenario file says: a simulated or recorded log, the faults to add, and what must happen.</summary>
internal sealed record Scenario(string Name)
{
    public const int Version = 1;

    private const string Extension = ".toml";

    public static IEnumerable<string> BuiltInNames => typeof(Scenario).Assembly.GetManifestResourceNames()
        .Where(name => name.EndsWith(Extension, StringComparison.Ordinal))
        .Select(name => name[..^Extension.Length])
        .Order(StringComparer.Ordinal);

    public string Description { get; init; } = "";

    /// <summary>Where the scenario's own files lie.</summary>
    public string Folder { get; init; } = "";

    /// <summary>More arguments for "araim run", as they are written.</summary>
    public IReadOnlyList<string> Options { get; init; } = [];

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    public Expectation Expected { get; init; } = new();

    /// <summary>The epochs must go out at their own pace, because the scenario is about when they arrive.</summary>
    public bool RealTime { get; init; }

    /// <summary>A fault that never takes effect is no error, as where it was drawn at random.</summary>
    public bool FaultsMayMiss { get; init; }

    /// <summary>Null for a recording.</summary>
    public SkyDescription? Sky { get; init; }

    /// <summary>Null for a simulation.</summary>
    public Recording? Recording { get; init; }

    public bool Restarts => Faults.Any(fault => fault.IsRestart);

    public bool HasBase => Sky?.BaseSettings is not null || Recording?.BaseFiles.Count > 0;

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
    public static Scenario Read(TextFile file, string folder) => new ScenarioFile(file, folder).Read();

    /// <summary>The simulated rover's epochs, with the faults in them.</summary>
    public IEnumerable<Burst> Bursts() => FaultInjector.Apply(
        Sky!.Bursts().Select(burst => burst.Bytes), [.. Faults.Where(fault => fault.StrikesRover)], Name, mustStrike: !FaultsMayMiss);

    /// <summary>The log of the simulated base, or its first epochs; null if there is none.</summary>
    public byte[]? BaseLog(int epochs = int.MaxValue)
    {
        if (Sky?.BaseSettings is null)
        {
            return null;
        }

        var log = new MemoryStream();
        IEnumerable<Burst> source = Faults.Any(fault => fault.NewEffect() is Echo) ? Sky.Bursts() : Sky.BaseBursts();
        foreach (Burst burst in FaultInjector.Apply(source.Take(epochs).Select(burst => burst.Bytes),
            [.. Faults.Where(fault => fault.StrikesBase)], $"the base of {Name}", mustStrike: !FaultsMayMiss))
        {
            log.Write(burst.Bytes);
        }

        return log.ToArray();
    }

    /// <summary>Where the simulated rover is.</summary>
    public Vector3D TruthAt(double seconds) => Sky!.Settings.Track.PositionAt(seconds);
}
