using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Ground.Products;
using Receiver.Monitor;
using Receiver.Running.Programs;

namespace Receiver.Ground.Renewal;

/// <summary>"araim-ground renew": an ISD file in which the measured bounds follow their vehicles by a newer antenna file.</summary>
internal sealed class RenewCommand : Command
{
    private readonly Argument<string> _antex = new("ANTEX") { Description = "The IGS antenna file, such as igs20.atx." };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "The ISD file to write. One that is there keeps its other values.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly ResultFormat _format = new();

    public RenewCommand()
        : base("renew", "Renew the measured bounds for a year, from a newer IGS antenna file.")
    {
        Add(_antex);
        Array.ForEach<Option>([_output, _format.Option], Add);
        SetAction(Execute);
    }

    private static DateOnly DayOf(GpsTime time) => DateOnly.FromDateTime(time.ToDateTime());

    private static VehicleNames NamesIn(string path)
    {
        var antex = AntexFile.Read(path);
        DateOnly asOf = DayOf(antex.Issued);
        if (asOf <= MeasuredVehicles.GpsAssignmentsAsOf)
        {
            throw new InputException($"{path} is of {VehicleNames.Format(asOf)}, and so no newer than the built-in table of "
                + $"{VehicleNames.Format(MeasuredVehicles.GpsAssignmentsAsOf)}; get the current one from files.igs.org");
        }

        ILookup<string, SatelliteAntenna> antennas = antex.Antennas.ToLookup(antenna => antenna.Vehicle);
        MeasuredVehicle[] covered = [.. MeasuredVehicles.All
            .Where(vehicle => antex.Antennas.Any(antenna => antenna.Satellite.Constellation == vehicle.Constellation))];
        return covered.Length == 0 ? throw new InputException($"{path} holds no satellite of GPS or Galileo")
            : Array.Find(covered, vehicle => !antennas.Contains(vehicle.IgsName)) is { } absent
                ? throw new InputException(
                    $"{path} lacks {absent.IgsName} ({absent.Name}), so it is cut short or is not the IGS's whole file")
            : new VehicleNames(
                asOf, covered.ToDictionary(vehicle => vehicle.Name, vehicle => AssignmentsOf(vehicle, antennas[vehicle.IgsName])));
    }

    /// <summary>Only whole days count, and none before the vehicle's service began.</summary>
    private static Assignment[] AssignmentsOf(MeasuredVehicle vehicle, IEnumerable<SatelliteAntenna> antennas)
    {
        const double AlmostADay = GpsTime.SecondsPerDay - 1;
        DateOnly first = vehicle.Assignments.Min(days => days.From);
        return
        [
            .. antennas.Select(antenna => new Assignment(
                    antenna.Satellite.Name,
                    DayOf(antenna.From + AlmostADay) is var from && from > first ? from : first,
                    antenna.Until is { } until ? DayOf(until - AlmostADay) : null))
                .Where(days => !(days.Until < days.From)).OrderBy(days => days.From),
        ];
    }

    private static string NameNow(IEnumerable<Assignment> assignments) =>
        assignments.Where(days => days.Until is null).Select(days => days.Satellite).LastOrDefault("none");

    private static void Write(string path, VehicleNames names)
    {
        bool exists = File.Exists(path) && !AtomicFile.IsDevice(path);
        IntegritySupportData old = exists ? IsdFile.Read(path) : IntegritySupportData.Measured;
        if (old.Base != IsdBase.Measured)
        {
            throw new InputException($"{path} does not have base = \"measured\", so it uses no measured bound; choose another --output");
        }

        var data = new IntegritySupportData(old.Base, old.Constellations, old.Satellites) { Vehicles = names };
        IsdFile.Write(path, data, exists ? IsdFile.HeadingOf(path) : "Made by araim-ground renew.");
    }

    private void Execute(ParseResult parsed)
    {
        (string antex, string output) = (parsed.GetRequiredValue(_antex), parsed.GetRequiredValue(_output));
        OutputPaths.RequireDistinct([antex], output);
        VehicleNames names = NamesIn(antex);
        Write(output, names);

        ILookup<bool, MeasuredVehicle> isListed = MeasuredVehicles.All.ToLookup(vehicle => names.Assignments.ContainsKey(vehicle.Name));
        string[] left = [.. isListed[false].Select(vehicle => vehicle.Constellation.Name()).Distinct()];
        (string Vehicle, string Was, string Is)[] changes = [.. isListed[true]
            .Select(vehicle => (vehicle.Name, Was: NameNow(vehicle.Assignments), Is: NameNow(names.Assignments[vehicle.Name])))
            .Where(change => change.Was != change.Is)];
        var json = new JsonObject
        {
            ["as_of"] = VehicleNames.Format(names.AsOf),
            ["valid_until"] = VehicleNames.Format(names.TrustedUntil),
            ["vehicles"] = names.Assignments.Count,
            ["changes"] = ResultFormat.List(
                changes.Select(change => new JsonObject { ["vehicle"] = change.Vehicle, ["was"] = change.Was, ["is"] = change.Is })),
            ["not_renewed"] = ResultFormat.List(left.Select(name => (JsonNode)name)),
        };
        _format.Print(parsed, json,
        [
            $"{names.Assignments.Count} vehicles keep their measured bounds until {VehicleNames.Format(names.TrustedUntil)}; "
                + $"give araim --isd {output}",
            .. changes.Select(change => change.Is == "none"
                ? $"{change.Vehicle} is no longer {change.Was}"
                : $"{change.Vehicle} is now {change.Is}"),
            .. left.Select(name => $"the antenna file has no {name} satellite, so those bounds still expire on "
                + VehicleNames.Format(MeasuredVehicles.TrustedUntil)),
        ]);
    }
}
