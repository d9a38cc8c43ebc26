using System.Diagnostics;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.Bench;

/// <summary>Times each stage of each epoch of one monitor, on a clock that the caller may stop while the monitor has no work.</summary>
internal sealed class StageTimer(MonitorOptions options, Stopwatch clock, int expectedEpochs)
{
    private static readonly EpochStage[] Stages = Enum.GetValues<EpochStage>();

    private readonly JsonEncoder _encoder = new(OperationLimits.Of(options));

    /// <summary>One list for each stage, and a last for their sum.</summary>
    private readonly List<long>[] _ticks = [.. Enumerable.Range(0, Stages.Length + 1).Select(_ => new List<long>(expectedEpochs))];
    private EpochName _current, _slowest;
    private long _last, _epochTicks, _slowestTicks, _alerts, _cutShort, _ownBytes;
    private int _satellites, _modes;

    public int Epochs => _ticks[^1].Count;

    public void Watch(IntegrityMonitor monitor) => monitor.StageEnded = stage =>
    {
        long now = clock.ElapsedTicks;
        _ticks[(int)stage].Add(now - _last);
        (_epochTicks, _last) = (_epochTicks + now - _last, now);
        if (stage == Stages[^1])
        {
            EndEpoch(monitor);
        }
    };

    /// <summary>Leaves the time since the last stage uncounted.</summary>
    public void Restart() => _last = clock.ElapsedTicks;

    /// <summary>The output stage: makes the report's JSON record.</summary>
    public void Encode(EpochReport report)
    {
        _encoder.Encode(report);
        _current = new EpochName(Epochs + 1, report.Week, report.TimeOfWeekSeconds, report.Status.Name());
        _alerts += report.Status == EpochStatus.Alert ? 1 : 0;
        _cutShort += report.Reason == Unavailable.SearchLimit ? 1 : 0;
    }

    /// <param name="name">Of the scenario or the log.</param>
    /// <param name="allocatedBytes">By the whole thread, with this timer.</param>
    public LatencyRun Conclude(string name, long allocatedBytes)
    {
        string[] names = [.. Stages.Select(stage => stage.ToString().ToLowerInvariant()), "total"];
        return new LatencyRun(
            name, Epochs, _satellites, _modes, _alerts, _cutShort, allocatedBytes - _ownBytes, [.. names.Zip(_ticks, Summarise)], _slowest);
    }

    private static Latency Summarise(string stage, List<long> ticks)
    {
        ticks.Sort();
        double At(double share) => Math.Round(ticks[(int)Math.Ceiling(share * ticks.Count) - 1] * 1000.0 / Stopwatch.Frequency, 4);
        return new Latency(stage, At(0.5), At(0.999), At(1));
    }

    private void EndEpoch(IntegrityMonitor monitor)
    {
        _ticks[^1].Add(_epochTicks);
        (_slowest, _slowestTicks) = _epochTicks >= _slowestTicks ? (_current, _epochTicks) : (_slowest, _slowestTicks);
        _epochTicks = 0;
        _satellites = Math.Max(_satellites, monitor.Solver.Engine.Sky.Count);
        _modes = Math.Max(_modes, monitor.Solver.Engine.Modes.Count);
        if (Epochs == _ticks[^1].Capacity)
        {
            Grow();
        }
    }

    /// <summary>Neither the memory nor the time that this takes is the monitor's.</summary>
    private void Grow()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (List<long> ticks in _ticks)
        {
            ticks.Capacity *= 2;
        }

        _ownBytes += GC.GetAllocatedBytesForCurrentThread() - before;
        Restart();
    }
}
