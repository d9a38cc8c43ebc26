using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Monitor;

/// <summary>
/// Which names the measured vehicles have had, from a newer antenna file than the built-in table's. It is the table [vehicles] of
/// an ISD file. A vehicle that it does not list keeps its built-in names, and their expiry.
/// </summary>
/// <param name="AsOf">The names are known up to this day.</param>
/// <param name="Assignments">By the vehicle's name.</param>
internal sealed record VehicleNames(DateOnly AsOf, IReadOnlyDictionary<string, Assignment[]> Assignments)
{
    public const string Table = "vehicles";

    private const string DayFormat = "yyyy-MM-dd", AsOfKey = "as_of";

    public DateOnly TrustedUntil => MeasuredVehicles.ExpiryOf(AsOf);

    /// <summary>Every name that any measured vehicle has had, with the last day on which its bound may be used.</summary>
    public static IEnumerable<(Assignment Days, MeasuredVehicle Vehicle, DateOnly TrustedUntil)> AllOf(VehicleNames? renewed) =>
        MeasuredVehicles.All.SelectMany(vehicle => renewed?.Assignments.GetValueOrDefault(vehicle.Name) is { } names
            ? names.Select(days => (days, vehicle, renewed.TrustedUntil))
            : vehicle.Assignments.Select(days => (days, vehicle, MeasuredVehicles.TrustedUntil)));

    public static string Format(DateOnly day) => day.ToString(DayFormat, CultureInfo.InvariantCulture);

    /// <returns>Null if the file has no such table.</returns>
    public static VehicleNames? Read(List<TomlEntry> file)
    {
        List<TomlEntry> entries = file.FindAll(entry => entry.Key is [Table, _, ..]);
        if (entries.Count == 0)
        {
            return null;
        }

        TomlEntry asOf = entries.Find(entry => entry.Key is [_, AsOfKey])
            ?? throw entries[0].Error($"needs {AsOfKey} in its table: the day up to which the names are known");
        var names = new VehicleNames(
            DayOf(asOf.AsText()) ?? throw asOf.Error("must be a day such as 2026-05-03"),
            entries.Where(entry => entry != asOf).ToDictionary(entry => VehicleOf(entry).Name, AssignmentsOf));
        return names.Clash() is { } clash ? throw asOf.Error($"heads a table in which {clash}") : names;
    }

    public IEnumerable<string> Lines() =>
    [
        $"\n[{Table}]",
        $"{AsOfKey} = {Format(AsOf)}",
        .. Assignments.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => $"{pair.Key} = [{string.Join(", ", pair.Value.Select(Format))}]"),
    ];

    private static string Format(Assignment days) =>
        $"\"{days.Satellite} {Format(days.From)}{(days.Until is { } until ? $" {Format(until)}" : "")}\"";

    private static DateOnly? DayOf(string text) =>
        DateOnly.TryParseExact(text.Trim(), DayFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly day)
            && day.Year < 9000
            ? day
            : null;

    private static MeasuredVehicle VehicleOf(TomlEntry entry) =>
        MeasuredVehicles.All.FirstOrDefault(
            vehicle => entry.Key is [_, var name] && vehicle.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw entry.Error("is no vehicle with a measured bound, such as SVN44 or GSAT0101");

    private static Assignment[] AssignmentsOf(TomlEntry entry)
    {
        Constellation constellation = VehicleOf(entry).Constellation;
        Assignment? Parse(object item) =>
            (item as string)?.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [var name, var first, .. { Length: <= 1 } last]
                && SatelliteId.TryParse(name, out SatelliteId satellite) && satellite.Constellation == constellation
                && DayOf(first) is { } from && (last is [] || DayOf(last[0]) >= from)
                ? new Assignment(satellite.Name, from, last is [] ? null : DayOf(last[0]))
                : null;

        InputException Wrong() => entry.Error(
            $"must be a list of names, each with its first day and any last one, such as [\"{constellation.Letter()}22 2023-08-10\"]");
        return [.. (entry.Value as IEnumerable<object> ?? throw Wrong()).Select(item => Parse(item) ?? throw Wrong())];
    }

    private string? Clash() => AllOf(this).GroupBy(one => one.Days.Satellite).Select(name => name.OrderBy(one => one.Days.From).ToList())
        .SelectMany(sorted => sorted.Zip(sorted.Skip(1)))
        .Where(pair => !(pair.First.Days.Until < pair.Second.Days.From))
        .Select(pair => $"{pair.First.Vehicle.Name} and {pair.Second.Vehicle.Name} are both {pair.Second.Days.Satellite} "
            + $"on {Format(pair.Second.Days.From)}")
        .FirstOrDefault();
}
