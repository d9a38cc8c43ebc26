using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Running.Programs;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Sisre;

/// <summary>"araim-ground sisre": the signal-in-space range errors of the broadcast orbits and clocks.</summary>
internal sealed class SisreCommand : Command
{
    private readonly Option<string[]> _navigation = Files("--nav", "RINEX 3 or 4 navigation files.", required: true);
    private readonly Option<string[]> _orbits = Files("--sp3", "Precise orbit files of the same days.", required: true);
    private readonly Option<string[]> _clocks =
        Files("--clk", "Precise clock files, whose epochs are then used [the clocks in the orbit files].", required: false);
    private readonly Option<string> _antennas = new("--antex")
    {
        Description = "The satellites' antenna offsets and vehicle numbers.",
        HelpName = "FILE",
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Write every error to this CSV file, for 'overbound'.",
        HelpName = "FILE",
    };
    private readonly Option<string> _faults = new("--faults")
    {
        Description = "Write the faults to this CSV file, for 'fault-rate'.",
        HelpName = "FILE",
    };
    private readonly ResultFormat _format = new();

    public SisreCommand()
        : base("sisre", "Compare the GPS and Galileo broadcasts with precise orbits and clocks, and list faults.")
    {
        Array.ForEach<Option>([_navigation, _orbits, _clocks, _antennas, _output, _faults, _format.Option], Add);
        SetAction(Execute);
    }

    private static Option<string[]> Files(string name, string description, bool required) =>
        new(name) { Description = description, HelpName = "FILE...", Required = required, AllowMultipleArgumentsPerToken = true };

    private static JsonObject ToJson(ErrorSummary summary, ErrorSource source)
    {
        static JsonObject Part(Moments moments) =>
            new() { ["mean_m"] = Finite(moments.Mean), ["std_m"] = Finite(moments.StandardDeviation) };
        return new JsonObject
        {
            ["id"] = summary.Id,
            ["vehicle"] = summary.Vehicle.Length > 0 ? summary.Vehicle : null,
            ["antenna"] = source.WithoutAntenna.Contains(summary.Id) ? "missing" : "applied",
            ["samples"] = summary.Clock.Count,
            ["user_samples"] = summary.Users.Count,
            ["mean_m"] = Finite(summary.Users.Mean),
            ["std_m"] = Finite(summary.Users.StandardDeviation),
            ["worst_m"] = Finite(summary.WorstMeters),
            ["radial"] = Part(summary.Radial),
            ["along"] = Part(summary.Along),
            ["cross"] = Part(summary.Cross),
            ["clock"] = Part(summary.Clock),
        };
    }

    private static JsonObject ToJson(SatelliteFault fault) => new()
    {
        ["id"] = fault.Satellite.Name,
        ["start"] = fault.Start.ToString(),
        ["duration_s"] = fault.DurationSeconds,
        ["kind"] = fault.Kind,
        ["worst_m"] = Finite(fault.WorstMeters),
    };

    private static IEnumerable<string> Lines(IEnumerable<ErrorSummary> summaries, List<SatelliteFault> faults) =>
    [
        $"{"",18}{"range error",14}{"",8}{"radial",14}{"along",14}{"cross",14}{"clock",14}",
        $"id   vehicle epochs{"mean   std",13}   worst{string.Concat(Enumerable.Repeat($"{"mean   std",14}", 4))}  (metres)",
        .. summaries.Select(summary => $"{summary.Id}  {(summary.Vehicle.Length > 0 ? summary.Vehicle : "-"),-7}{summary.Clock.Count,6}{Cell(summary.Users)}{summary.WorstMeters,8:F2}"
            + string.Concat(new[] { summary.Radial, summary.Along, summary.Cross, summary.Clock }.Select(Cell))),
        $"{faults.Count} faults",
        .. faults.Select(
            fault => $"{fault.Satellite}  {fault.Kind} from {fault.Start} for {fault.DurationSeconds} s, up to {fault.WorstMeters:F1} m"),
    ];

    private static string Cell(Moments moments) => $"{moments.Mean,8:F2}{moments.StandardDeviation,6:F2}";

    private void Execute(ParseResult parsed)
    {
        var inputs = new SisreInputs(parsed.GetRequiredValue(_navigation), parsed.GetRequiredValue(_orbits),
            parsed.GetValue(_clocks) ?? [], parsed.GetValue(_antennas));
        OutputPaths.RequireDistinct([.. inputs.Navigation, .. inputs.Orbits, .. inputs.Clocks, inputs.Antennas], parsed.GetValue(_output),
            parsed.GetValue(_faults));
        var source = new ErrorSource(inputs);
        var log = new FaultLog();
        Dictionary<(string Id, string Vehicle), ErrorSummary> vehicles = [];
        void Compare(Stream stream)
        {
            using Progress? progress = Progress.Show("comparing", () => source.Fraction);
            using StreamWriter? writer = stream == Stream.Null ? null : new StreamWriter(stream, leaveOpen: true);
            ErrorFile.WriteHeader(writer ?? TextWriter.Null);
            foreach (List<SignalError> epoch in source.Epochs())
            {
                log.Add(epoch);
                epoch.ForEach(error => Record(error, vehicles, writer));
            }
        }

        if (parsed.GetValue(_output) is { } output)
        {
            AtomicFile.Write(output, Compare);
        }
        else
        {
            Compare(Stream.Null);
        }

        if (parsed.GetValue(_faults) is { } faultsPath)
        {
            AtomicFile.Write(faultsPath, FaultLog.Format(log.Faults));
        }

        ErrorSummary[] summaries = [.. vehicles.Values.OrderBy(summary => summary.Id, StringComparer.Ordinal)];
        source.Warnings.ToList().ForEach(parsed.InvocationConfiguration.Error.WriteLine);
        var json = new JsonObject
        {
            ["satellites"] = List(summaries.Select(summary => ToJson(summary, source))),
            ["faults"] = List(log.Faults.Select(ToJson)),
            ["warnings"] = List(source.Warnings.Select(warning => (JsonNode)warning)),
        };
        _format.Print(parsed, json, Lines(summaries, log.Faults));
    }

    private static void Record(SignalError error, Dictionary<(string Id, string Vehicle), ErrorSummary> vehicles, TextWriter? writer)
    {
        if (writer is not null)
        {
            ErrorFile.Write(writer, error);
        }

        if (!error.IsFault)
        {
            (string Id, string Vehicle) key = (error.Satellite.Name, error.Vehicle);
            (vehicles.GetValueOrDefault(key) ?? (vehicles[key] = new ErrorSummary(key.Id, key.Vehicle))).Add(error);
        }
    }
}
