using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>Says what has changed from one record of a run to the next, for the report and the live page alike.</summary>
internal sealed class EventFinder
{
    private static readonly (Conditions Flag, string Name)[] ConditionNames =
    [
        (Conditions.Differential, "differential"), (Conditions.Carrier, "carrier"),
        (Conditions.Jamming, "jamming"), (Conditions.Spoofing, "spoofing"),
        (Conditions.ReceiverFlagsJamming, "the receiver's own jamming flag"),
        (Conditions.ReceiverFlagsSpoofing, "the receiver's own spoofing flag"),
    ];

    private readonly HashSet<string> _excluded = [];
    private (Standing, string?)? _verdict;
    private Conditions _conditions;
    private string? _gate;

    public List<string> Next(LoggedRecord record)
    {
        List<string> events = [];
        Standing standing = Standing.Of(record.Epoch);
        if (_verdict != (standing, record.Reason))
        {
            _verdict = (standing, record.Reason);
            events.Add(standing == Standing.Excluded ? "available after an exclusion"
                : record.Reason is null ? standing.Name : $"{standing.Name}: {record.Reason}");
        }

        if (record.Gate is not null && record.Gate != _gate)
        {
            _gate = record.Gate;
            events.Add(record.GateCause is { } cause ? $"the gate passes no fix: {cause}" : "the gate passes the fix");
        }

        Conditions changed = record.Epoch.Conditions ^ _conditions;
        _conditions = record.Epoch.Conditions;
        events.AddRange(ConditionNames.Where(one => (changed & one.Flag) != 0)
            .Select(one => $"{one.Name} {(record.Epoch.Has(one.Flag) ? "begins" : "ends")}"));
        foreach (LoggedSatellite satellite in record.Satellites)
        {
            bool isExcluded = satellite.Use == SatelliteUse.Excluded;
            if (isExcluded ? _excluded.Add(satellite.Id) : satellite.Use == SatelliteUse.Used && _excluded.Remove(satellite.Id))
            {
                string residual = double.IsNaN(satellite.ResidualMeters) ? "" : $", residual {satellite.ResidualMeters:F1} m";
                events.Add($"{satellite.Id} {(isExcluded ? "is excluded" : "is used again")}{residual}");
            }
        }

        return events;
    }
}
