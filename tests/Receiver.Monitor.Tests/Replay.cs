using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Rinex;
using Receiver.Reporting;
using Receiver.Simulation;

namespace Receiver.Monitor.Tests;

/// <summary>A copy of one report, with its error where the truth is known.</summary>
internal sealed record Outcome(
    int? Week, double? TimeOfWeek, EpochStatus Status, string? Reason, Vector3D? Position, Velocity? Velocity, double? Hpl, double? Vpl,
    double? VplAfterExclusion, SatelliteReport[] Satellites)
{
    public Vector3D? Truth { get; init; }

    public bool IsProtected => Status is EpochStatus.Ok or EpochStatus.Excluded;

    /// <summary>East, north and up.</summary>
    public Vector3D Error => LocalFrame.At(Truth!.Value).ToEnu(Position!.Value - Truth.Value);

    /// <summary>The larger of the two errors over its level. Above 1 the epoch misleads.</summary>
    public double ErrorOverLevel =>
        IsProtected && Truth is not null ? Math.Max(double.Hypot(Error.X, Error.Y) / Hpl!.Value, Math.Abs(Error.Z) / Vpl!.Value) : 0;

    public string Excluded =>
        string.Join(' ', Satellites.Where(satellite => satellite.Use == SatelliteUse.Excluded).Select(satellite => satellite.Id));

    public static Outcome Of(EpochReport report) => new(
        report.Week, report.TimeOfWeekSeconds, report.Status, report.Reason,
        report.Position is { } position ? new Vector3D(position.XMeters, position.YMeters, position.ZMeters) : null,
        report.Velocity, report.HplMeters, report.VplMeters, report.VplAfterExclusionMeters, report.Satellites.ToArray());

    public override string ToString() => $"{TimeOfWeek}: {Status} {Reason} {Excluded} {Position - Truth}";

    public SatelliteReport this[string id] => Satellites.Single(satellite => satellite.Id == id);
}

/// <summary>Runs bytes through a monitor, with a chance to tamper with each epoch between the decoder and the pipeline.</summary>
internal sealed class Replay
{
    public static readonly MonitorOptions Rnp = new() { Operation = Operation.Rnp01, Forecast = false };

    public Replay(MonitorOptions options)
    {
        Monitor = new IntegrityMonitor(options, report =>
        {
            Summary!.Count(report);
            Outcomes.Add(Outcome.Of(report) with { Truth = TruthAt(report.TimeOfWeekSeconds ?? 0) });
            AfterEpoch?.Invoke(this);
        });
        Monitor.BeforeEpoch = epoch => Tamper?.Invoke(epoch, Outcomes.Count);
        Summary = new RunSummary(options, Monitor);
    }

    public IntegrityMonitor Monitor { get; }

    public RunSummary Summary { get; }

    public List<Outcome> Outcomes { get; } = [];

    public Func<double, Vector3D?> TruthAt { get; init; } = _ => null;

    /// <summary>Given each epoch and its number.</summary>
    public Action<ObservationEpoch, int>? Tamper { get; init; }

    public Action<Replay>? AfterEpoch { get; init; }

    /// <summary>Lengthens every signal of a satellite, code and carrier alike, as a clock fault does.</summary>
    public static void AddFault(ObservationEpoch epoch, string satellite, double meters)
    {
        foreach (ref Observation observation in epoch.Observations)
        {
            if (observation.Satellite.Name.StartsWith(satellite, StringComparison.Ordinal))
            {
                observation.PseudorangeMeters += meters;
                observation.CarrierCycles += meters / observation.WavelengthMeters;
            }
        }
    }

    public static List<Outcome> Simulate(
        SimulationSettings settings, int epochs, MonitorOptions? options = null, Action<ObservationEpoch, int>? tamper = null)
    {
        var receiver = new SimulatedReceiver(settings);
        var replay = new Replay(options ?? Rnp) { TruthAt = _ => receiver.TruePosition, Tamper = tamper };
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            replay.Monitor.Feed(receiver.NextEpoch());
        }

        return replay.Outcomes;
    }

    public List<Outcome> RunRinex(string observations, IEnumerable<string> navigationFiles)
    {
        using var text = TextFile.Open(observations);
        var navigation = RinexNavigation.Load(navigationFiles);
        var reader = new RinexObservationReader(text, Monitor.Decoder.Ephemerides);
        while (reader.TryRead())
        {
            navigation.Advance(reader.Epoch.Time, Monitor.Decoder.Ephemerides);
            Monitor.Process(reader.Epoch);
        }

        return Outcomes;
    }

    public List<Outcome> Run(ReadOnlySpan<byte> bytes)
    {
        Monitor.Feed(bytes);
        Monitor.Flush();
        return Outcomes;
    }
}
