using System.Diagnostics;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.Bench;

internal readonly record struct Latency(string Stage, double MedianMilliseconds, double Percentile999Milliseconds, double MaxMilliseconds);

/// <summary>The time of each stage of each epoch, from the first byte in to the JSON record out.</summary>
internal sealed record LatencyRun(
    string Scenario, int Epochs, int MostSatellites, int MostModes, long Alerts, long SearchesCutShort, long AllocatedBytes, Latency[] Stages)
{
    public Latency Total => Stages[^1];

    /// <summary>It reads the clock once before each epoch and once after each stage; benchmarks/arm64-instructions.sh relies on that.</summary>
    public static LatencyRun Measure(BenchScenario scenario, int count)
    {
        byte[][] epochs = scenario.Epochs(count);
        EpochStage[] stages = Enum.GetValues<EpochStage>();
        long[][] ticks = [.. Enumerable.Range(0, stages.Length + 1).Select(_ => new long[count])];
        var encoder = new JsonEncoder(OperationLimits.Of(scenario.Options));
        long cutShort = 0, alerts = 0;
        var monitor = new IntegrityMonitor(scenario.Options, report =>
        {
            encoder.Encode(report);
            alerts += report.Status == EpochStatus.Alert ? 1 : 0;
            cutShort += report.Reason == Unavailable.SearchLimit ? 1 : 0;
        });
        (int epoch, long last, int satellites, int modes) = (0, 0, 0, 0);
        monitor.StageEnded = stage =>
        {
            long now = Stopwatch.GetTimestamp();
            ticks[(int)stage][epoch] += now - last;
            ticks[^1][epoch] += now - last;
            last = now;
        };

        long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        for (; epoch < count; epoch++)
        {
            last = Stopwatch.GetTimestamp();
            monitor.Feed(epochs[epoch]);
            (satellites, modes) = (Math.Max(satellites, monitor.Solver.Engine.Sky.Count), Math.Max(modes, monitor.Solver.Engine.Modes.Count));
        }

        long allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
        string[] names = [.. stages.Select(stage => stage.ToString().ToLowerInvariant()), "total"];
        return new LatencyRun(scenario.Name, count, satellites, modes, alerts, cutShort, allocated, [.. names.Zip(ticks, Summarise)]);
    }

    private static Latency Summarise(string stage, long[] ticks)
    {
        Array.Sort(ticks);
        double At(double share) => Math.Round(ticks[(int)Math.Ceiling(share * ticks.Length) - 1] * 1000.0 / Stopwatch.Frequency, 4);
        return new Latency(stage, At(0.5), At(0.999), At(1));
    }
}
