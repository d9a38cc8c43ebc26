using System.Text;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Rig;
using Receiver.Hil.Vehicle;
using Receiver.Monitor;

namespace Receiver.Hil.Campaign;

/// <summary>One run of a campaign. It is played from its own scenario text, so the file of a failing run repeats it exactly.</summary>
/// <param name="Name">The scenario's name.</param>
/// <param name="Options">The monitor's settings.</param>
/// <param name="Sky">The keys and values of [simulate].</param>
internal sealed record RunPlan(string Name, MonitorOptions Options, IReadOnlyList<(string Key, string Value)> Sky)
{
    /// <summary>What a receiver meets in ordinary use. None of it is a reason to exclude or to alert.</summary>
    public IReadOnlyList<string> Events { get; init; } = [];

    /// <summary>Faults of satellites and constellations.</summary>
    public IReadOnlyList<string> Threats { get; init; } = [];

    /// <summary>It holds a fault that no level is claimed to cover, so whether it misleads is counted apart.</summary>
    public bool IsBeyondPriors { get; init; }

    /// <summary>Satellites whose carriers have no true integer.</summary>
    public IReadOnlyList<string> Faulty { get; init; } = [];

    /// <summary>When the base's antenna is bumped, and how far east, north and up.</summary>
    public (double Seconds, Vector3D Meters) Bump { get; init; }

    /// <summary>Changes the monitor before it starts, so that a test can see the campaign find a broken one.</summary>
    public Action<IntegrityMonitor>? Break { get; init; }

    /// <summary>Behind the gate; null for a run without one.</summary>
    public Autopilot? Autopilot { get; init; }

    /// <summary>The rover has one frequency, and its base may have to be refused throughout.</summary>
    public bool MayLackLevels { get; init; }

    /// <summary>A constellation that agrees on a false position cannot be told from a spoofer of it.</summary>
    public bool HasSpoofer => Threats.Any(threat => threat.StartsWith("false-position:", StringComparison.Ordinal));

    /// <summary>Horizontal guidance does not count on a fault of all GPS.</summary>
    public bool CoversFaultOf(Constellation constellation) => constellation != Constellation.Gps || Options.Operation == Operation.Lpv200;

    public string Value(string key) => Sky.Single(entry => entry.Key == key).Value;

    public string ToScenarioText()
    {
        string[] options =
        [
            "--operation", Options.Operation == Operation.Lpv200 ? "lpv200" : "rnp0.1",
            "--environment", Options.Environment == AntennaEnvironment.Ground ? "ground" : "airborne",
            "--overbound", Options.Overbound == Overbound.Pgo ? "pgo" : "gaussian",
            .. Options.Position == PositionSource.Receiver ? (string[])["--position", "receiver"] : [],
            .. Options.Carrier ? (string[])["--carrier", "--base-accuracy", "0"] : [],
            "--algorithm", Options.Algorithm.ToString().ToLowerInvariant(),
        ];
        var text = new StringBuilder($"version = {Scenario.Version}\n");
        text.Append("options = ").Append(List(options));
        text.Append("faults = ").Append(List([.. Threats, .. Events]));
        text.Append("faults_may_miss = true\n\n[simulate]\n").AppendJoin("", Sky.Select(entry => $"{entry.Key} = \"{entry.Value}\"\n"));
        text.Append("\n[expect]\nfinal_status = \"any\"\nprotected_percent = 0\n");
        text.Append(HasSpoofer ? "interference = \"any\"\n" : "");
        return text.Append("may_exclude = ").Append(List(Threats.Select(threat => new NamedValues(threat).Text("sats")))).ToString();
    }

    public Scenario ToScenario()
    {
        using var file = new TextFile(new InputFile(new MemoryStream(Encoding.UTF8.GetBytes(ToScenarioText())), Name), TomlFile.MaxBytes);
        return Scenario.Read(file, "");
    }

    private static string List(IEnumerable<string> items) => $"[{string.Join(", ", items.Select(item => $"\"{item}\""))}]\n";
}
