using System.Diagnostics;
using Receiver.Devices.Outputs;
using Receiver.Monitor;
using Receiver.Running;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Cli.Bench;

internal readonly record struct Latency(string Stage, double MedianMilliseconds, double Percentile999Milliseconds, double MaxMilliseconds);

/// <summary>An epoch by its place in the log, from 1, and by the fields of its record.</summary>
internal readonly record struct EpochName(int Number, int? Week, double? TowS, string Status);

/// <summary>The time of each stage of each epoch, from the first byte in to the JSON record out.</summary>
internal sealed record LatencyRun(string Scenario, int Epochs, int MostSatellites, int MostModes, long Alerts, long SearchesCutShort,
    long AllocatedBytes, Latency[] Stages, EpochName SlowestEpoch)
{
    /// <summary>More epochs than one read can hold, since what a replay allocates is counted from its first read.</summary>
    private const int FirstLogEpochs = 1 << 12;

    public Latency Total => Stages[^1];

    /// <summary>It reads the clock once before each epoch and once after each stage, as benchmarks/arm64-instructions.sh needs.</summary>
    public static LatencyRun Measure(BenchScenario scenario, int count)
    {
        byte[][] epochs = scenario.Epochs(count);
        byte[][]? corrections = scenario.BaseEpochs?.Invoke(count);
        var timer = new StageTimer(scenario.Options, Stopwatch.StartNew(), count + 1);
        var monitor = new IntegrityMonitor(scenario.Options, timer.Encode);
        timer.Watch(monitor);
        long allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        for (int epoch = 0; epoch < count; epoch++)
        {
            timer.Restart();
            if (corrections is not null)
            {
                monitor.FeedBase(corrections[epoch]);
            }

            monitor.Feed(epochs[epoch]);
        }

        return timer.Conclude(scenario.Name, GC.GetAllocatedBytesForCurrentThread() - allocatedBefore);
    }

    /// <summary>Replays a log as "run" does. Reading and unpacking the rover's files is not timed, since a live run has none.</summary>
    /// <returns>No times if the log has no epoch.</returns>
    public static (LatencyRun? Times, RunOutcome Outcome) Measure(RunSettings settings, Surroundings around)
    {
        var clock = new Stopwatch();
        var timer = new StageTimer(settings.Monitor, clock, FirstLogEpochs);
        using var publisher = new Publisher { Observer = timer.Encode };
        var replay = new Replay(settings, publisher, around) { Working = clock };
        timer.Watch(replay.Monitor);
        RunOutcome outcome = replay.Run();
        return (timer.Epochs > 0 ? timer.Conclude(Path.GetFileName(settings.Sources[0]), outcome.Work.AllocatedBytes) : null, outcome);
    }
}
