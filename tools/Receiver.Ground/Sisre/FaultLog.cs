using Receiver.Files;
using Receiver.Gnss;
using Receiver.Reporting.Tables;

namespace Receiver.Ground.Sisre;

/// <summary>A time during which a satellite, while flagged healthy, was in a fault state.</summary>
/// <param name="IsWide">Another satellite of its constellation was faulty at the same time, which is taken as a common cause.</param>
internal sealed record SatelliteFault(SatelliteId Satellite, GpsTime Start, double DurationSeconds, double WorstMeters, bool IsWide)
{
    public GpsTime End => Start + DurationSeconds;

    public string Kind => IsWide ? "wide" : "narrow";
}

/// <summary>Joins faulty samples into faults by the definitions of Walter 2019, III, and reads and writes lists of them.</summary>
internal sealed class FaultLog
{
    private const string Signature = "# araim satellite faults, version 1";
    private const int MaxFaults = 100_000;

    private readonly Dictionary<SatelliteId, SatelliteFault> _open = [];
    private readonly List<SatelliteFault> _closed = [];
    private GpsTime? _last;
    private double _stepSeconds = double.PositiveInfinity;

    /// <summary>Each faulty sample counts for one step of the product, so a duration is right to within a step.</summary>
    public List<SatelliteFault> Faults =>
        [.. _closed.Concat(_open.Values)
            .Select(fault => fault with { DurationSeconds = fault.DurationSeconds + (double.IsFinite(_stepSeconds) ? _stepSeconds : 0) })
            .OrderBy(fault => fault.Start).ThenBy(fault => fault.Satellite.Index)];

    public static string Format(IEnumerable<SatelliteFault> faults) => $"{Signature}\nsatellite,start,duration_s,kind,worst_m\n"
        + string.Concat(faults.Select(fault => FormattableString.Invariant(
            $"{fault.Satellite},{fault.Start},{fault.DurationSeconds},{fault.Kind},{fault.WorstMeters:F2}\n")));

    public static List<SatelliteFault> Read(string path)
    {
        using var file = TextFile.Open(path);
        var table = CsvTable.Open(file, "satellite", "start", "duration_s", "kind");
        List<SatelliteFault> faults = [];
        while (table.NextRow())
        {
            string kind = table["kind"].ToLowerInvariant();
            faults.Add(
                kind is not ("narrow" or "wide") ? throw table.Error($"kind must be narrow or wide, not {InputException.Quote(kind)}")
                : faults.Count == MaxFaults ? throw table.Error($"more than {MaxFaults} faults")
                : new SatelliteFault(
                    table.Satellite("satellite"), table.Time("start"), table.Number("duration_s", 0, 1e8), double.NaN, kind == "wide"));
        }

        return faults;
    }

    /// <summary>Takes the errors of one epoch. A fault ends when its satellite is good again, flagged unhealthy or missing.</summary>
    public void Add(List<SignalError> epoch)
    {
        GpsTime time = epoch[0].Time;
        _stepSeconds = Math.Min(_stepSeconds, (time - _last) ?? _stepSeconds);
        _last = time;
        SignalError[] faulty = [.. epoch.Where(error => error.IsFault)];
        foreach (SatelliteFault ended in _open.Values.Where(fault => !faulty.Any(error => error.Satellite == fault.Satellite)).ToList())
        {
            _open.Remove(ended.Satellite);
            _closed.Add(ended);
        }

        foreach (SignalError error in faulty)
        {
            SatelliteFault fault = _open.GetValueOrDefault(error.Satellite)
                ?? new SatelliteFault(error.Satellite, time, 0, 0, IsWide: false);
            _open[error.Satellite] = fault with
            {
                DurationSeconds = time - fault.Start,
                WorstMeters = Math.Max(fault.WorstMeters, error.WorstMeters),
                IsWide = fault.IsWide || faulty.Count(other => other.Satellite.Constellation == error.Satellite.Constellation) > 1,
            };
        }
    }
}
