using System.Text.Json;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Running.Live;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>Simulated streams, and what the monitor makes of them.</summary>
internal static class Recordings
{
    public static readonly MonitorOptions Options = new() { Operation = Operation.Rnp01, Overbound = Overbound.Gaussian, Forecast = false };

    /// <summary>The same as <see cref="Options"/>, for the command line.</summary>
    public static readonly string[] Arguments = ["--operation", "rnp0.1", "--overbound", "gaussian", "--no-forecast"];

    /// <summary>10 s healthy, 10 s with a fault on G11, then faults on every satellite.</summary>
    public static SimulationSettings EventfulSettings { get; } = new() { Constellations = "GE", RangeFaultMeters = EventfulFault };

    /// <summary>30 s of that, one array an epoch.</summary>
    public static byte[][] Eventful { get; } = Epochs(30, EventfulSettings);

    public static SimulationSettings RoverSettings => new() { Constellations = "GE", Site = Site.Rover };

    public static SimulationSettings BaseSettings => RoverSettings.BaseAt(1050);

    public static byte[][] Rover(int count) => Epochs(count, RoverSettings);

    public static byte[][] Base(int count) => Epochs(count, BaseSettings);

    public static byte[][] Healthy(int count, double intervalSeconds = 1) =>
        Epochs(count, new SimulationSettings { Constellations = "GE", IntervalSeconds = intervalSeconds });

    public static byte[][] Epochs(int count, SimulationSettings settings)
    {
        var receiver = new SimulatedReceiver(settings);
        return [.. Enumerable.Range(0, count).Select(_ => receiver.NextEpoch().ToArray())];
    }

    public static byte[] Joined(this IEnumerable<byte[]> pieces) => [.. pieces.SelectMany(piece => piece)];

    public static NmeaEncoder Nmea(FixRule rule = FixRule.Protected, NmeaDialect dialect = NmeaDialect.Full) =>
        new(Watchdog.DefaultStaleAfter, rule, dialect);

    /// <summary>One record for each epoch of the stream.</summary>
    public static List<byte[]> Encode(ReportEncoder encoder, IEnumerable<byte[]> epochs)
    {
        var records = new List<byte[]>();
        var monitor = new IntegrityMonitor(Options, report => records.Add(encoder.Encode(report).ToArray()));
        monitor.Feed(epochs.Joined());
        monitor.Flush();
        return records;
    }

    public static List<JsonElement> Json(IEnumerable<byte[]> epochs) =>
        Encode(new JsonEncoder(OperationLimits.Of(Options), Options), epochs).ConvertAll(record => JsonElement.Parse(record));

    public static string? Text(this JsonElement record, string name) => record.GetProperty(name).GetString();

    public static double Number(this JsonElement record, string name) => record.GetProperty(name).GetDouble();

    private static double EventfulFault(SatelliteId satellite, double seconds) =>
        seconds >= 20 ? 900 * Math.Sin(satellite.Index * satellite.Index) : seconds >= 10 && satellite.Name == "G11" ? 200 : 0;
}
