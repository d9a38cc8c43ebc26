using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using Receiver.Running.Live;
using Receiver.Simulation;

namespace Receiver.Cli.Tests;

/// <summary>A run with every kind of record, and every change between a fix and none.</summary>
internal static class Flight
{
    /// <summary>Each record with its kind: its status, or "over" if it has levels that are over the limit.</summary>
    public static List<(string Kind, double? Hpl, byte[] Bytes)> Encode(ReportEncoder encoder, double intervalSeconds = 1)
    {
        var records = new List<(string, double?, byte[])>();
        var watchdog = new Watchdog(Watchdog.DefaultStaleAfter, report => records.Add(
            (report is { HplMeters: not null, Available: false } ? "over" : report.Status.Name(), report.HplMeters, encoder.Encode(report).ToArray())));
        var receiver = new SimulatedReceiver(new SimulationSettings
        {
            Constellations = "GE",
            IntervalSeconds = intervalSeconds,
            RangeFaultMeters = (satellite, seconds) => Math.Round(seconds / intervalSeconds) switch
            {
                >= 5 and < 8 => satellite.Number % 4 == 0 || satellite.Name[0] == 'E' ? double.NaN : 0,
                >= 22 and < 25 => 900 * Math.Sin(satellite.Index * satellite.Index),
                _ => 0,
            },
        });
        double now = 0;
        MonitorOptions options = Recordings.Options with { Algorithm = Integrity.IntegrityAlgorithm.Baseline, HorizontalAlertLimitMeters = 60, ExclusionHold = TimeSpan.Zero };
        var monitor = new IntegrityMonitor(options, report => watchdog.Pass(report, now));
        for (int epoch = 0; epoch < 25; epoch++, now++)
        {
            ReadOnlySpan<byte> bytes = receiver.NextEpoch();
            monitor.Feed(epoch is >= 11 and < 17 ? [] : bytes);
            watchdog.Tick(now);
        }

        Assert.Equal(["ok", "over", "stale", "alert"], records.Select(record => record.Item1).Distinct());
        return records;
    }
}
