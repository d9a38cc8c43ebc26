using Receiver.Devices.Panel;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using Receiver.Running.Live;

namespace Receiver.Running.Settings;

/// <summary>Everything that "araim run" can be told, from the settings file and the command line together.</summary>
internal sealed record RunSettings
{
    public IReadOnlyList<string> Sources { get; init; } = [];

    public MonitorOptions Monitor { get; init; } = new();

    public IReadOnlyList<string> NavigationFiles { get; init; } = [];

    /// <summary>A live base, or the files of a recorded one. An address may hold a password, so it is never shown as it is.</summary>
    public IReadOnlyList<string> BaseSources { get; init; } = [];

    /// <summary>Why the base's files cannot be read, if sorting them has shown that.</summary>
    public string? BaseProblem { get; init; }

    /// <summary>Also write the base's RTCM to the receiver.</summary>
    public bool CorrectsReceiver { get; init; }

    public PortSpec? GateReceiver { get; init; }

    public PortSpec? GateAutopilot { get; init; }

    public bool HasGate => GateReceiver is not null || GateAutopilot is not null;

    /// <summary>The user has chosen whose position it is, so a gate may not.</summary>
    public bool HasChosenPosition { get; init; }

    /// <summary>Null to find it.</summary>
    public int? Baud { get; init; }

    public string? CacheFolder { get; init; }

    /// <summary>Treat a pipe as a receiver, and not as a replay.</summary>
    public bool Live { get; init; }

    public TimeSpan StaleAfter { get; init; } = Watchdog.DefaultStaleAfter;

    /// <summary>Of standard output. Null to choose by whether that is a terminal.</summary>
    public OutputFormat? Format { get; init; }

    public IReadOnlyList<OutputSpec> Outputs { get; init; } = [];

    public string? CasesFile { get; init; }

    /// <summary>Those that go to a file or an address.</summary>
    public IEnumerable<OutputSpec> Destinations => CasesFile is null ? Outputs : [.. Outputs, new(OutputFormat.Cases, CasesFile)];

    /// <summary>Null while the user has made no choice, which acts as <see cref="FixRule.Protected"/>.</summary>
    public FixRule? FixWhen { get; init; }

    public byte MavlinkSystem { get; init; } = 1;

    public byte MavlinkGpsId { get; init; }

    public string? RecordFolder { get; init; }

    public long RecordFileBytes { get; init; } = 64_000_000;

    public int? RecordFiles { get; init; }

    public PanelWiring Panel { get; init; } = new();

    public bool Timing { get; init; }

    /// <summary>Whether some output has a format that <see cref="FixWhen"/> applies to.</summary>
    public bool ShowsFixes => Writes(OutputFormat.Nmea, OutputFormat.NmeaPx4, OutputFormat.Mavlink);

    public bool FeedsAutopilot => HasGate || Writes(OutputFormat.Mavlink, OutputFormat.NmeaPx4);

    public bool Writes(params OutputFormat[] formats) =>
        (Format is { } standard && formats.Contains(standard)) || Outputs.Any(output => formats.Contains(output.Format));
}
