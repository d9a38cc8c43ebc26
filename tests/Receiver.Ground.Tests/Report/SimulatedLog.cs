using System.Text;
using Receiver.Monitor;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;
using Receiver.Simulation;

namespace Receiver.Ground.Tests;

/// <summary>A minute at 47 N, 8 E in which G11 fails halfway, as a receiver's bytes and as records.</summary>
internal static class SimulatedLog
{
    public const string Truth = "47,8,500";

    private static readonly MonitorOptions Options = new() { Operation = Operation.Rnp01, Forecast = false };

    public static byte[] Raw { get; } = SimulatedReceiver.Record(
        new SimulationSettings { Constellations = "GE", RangeFaultMeters = (id, seconds) => id.Name == "G11" && seconds > 30 ? 80 : 0 }, 60);

    public static string Json { get; } = Encode(new JsonEncoder(OperationLimits.Of(Options), Options));

    public static string Csv { get; } = Encode(new CsvEncoder(OperationLimits.Of(Options)));

    private static string Encode(ReportEncoder encoder)
    {
        var records = new StringBuilder(Encoding.ASCII.GetString(encoder.Header));
        new IntegrityMonitor(Options, report => records.Append(Encoding.ASCII.GetString(encoder.Encode(report)))).Feed(Raw);
        return records.ToString();
    }
}
