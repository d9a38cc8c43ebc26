using Receiver.Devices;
using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Running.Gate;

namespace Receiver.Running.Live;

/// <summary>The epoch thread of a live run: read, monitor, check the age, publish. It waits for nothing but input.</summary>
internal sealed class LiveLoop
{
    /// <summary>The watchdog's resolution.</summary>
    private const int PollMilliseconds = 50;

    /// <summary>While a record waits for the fix, which comes from the gate and not from the source.</summary>
    private const int GatePollMilliseconds = 2;

    /// <summary>After this long without a byte, the rest of an open epoch or frame is not coming.</summary>
    private const double FlushAfterSeconds = 1.5;

    /// <summary>How long a record waits for the receiver's fix. A gate has decided on that fix by then.</summary>
    private const double FixPatienceSeconds = 0.2;

    private const double AliveIntervalSeconds = 1;

    private readonly byte[] _buffer = new byte[4096];
    private readonly Publisher _publisher;
    private readonly TimeProvider _clock;
    private readonly long _origin;
    private double _flushAtSeconds = double.PositiveInfinity;
    private double _fixDueSeconds;
    private int _connections;

    public LiveLoop(MonitorOptions options, TimeSpan staleAfter, Publisher publisher, TimeProvider clock)
    {
        (_publisher, _clock) = (publisher, clock);
        Watchdog = new Watchdog(staleAfter, Publish, () => HostTime.Read(clock)) { Source = options.Position };
        Core = new MonitorRun(options, report => Watchdog.Check(report, NowSeconds)) { Written = () => Watchdog.LastPublished };
        Monitor.Bounded = OnBounded;
        _origin = clock.GetTimestamp();
    }

    public MonitorRun Core { get; }

    public IntegrityMonitor Monitor => Core.Monitor;

    public Watchdog Watchdog { get; }

    public LiveGate? Gate { get; set; }

    public WorkMeter Work { get; } = new();

    private double NowSeconds => _clock.GetElapsedTime(_origin).TotalSeconds;

    /// <summary>Runs until told to stop, the source ends, or nobody is left to read the results.</summary>
    public void Run(ILiveSource source, SystemdNotifier? systemd, Action<string> warn, CancellationToken stop)
    {
        double nextAliveSeconds = 0;
        bool warned = false;
        systemd?.Ready();
        while (!stop.IsCancellationRequested && !_publisher.Abandoned && Step(source))
        {
            if (NowSeconds >= nextAliveSeconds && Gate is not { IsAlive: false })
            {
                systemd?.Alive();
                nextAliveSeconds = NowSeconds + AliveIntervalSeconds;
            }

            if (!warned && Monitor.Decoder.Statistics.ReceiverWarnings > 0)
            {
                warned = true;
                warn("the receiver is sending warnings, as it does when its line is too slow; the summary and 'araim inspect' show the last");
            }
        }

        Monitor.Flush();
    }

    /// <returns>False once the source has ended.</returns>
    public bool Step(ILiveSource source)
    {
        int count = source.Read(_buffer, Gate is not null && Monitor.Witness.IsWaiting ? GatePollMilliseconds : PollMilliseconds);
        Gate?.HandOverFixes();
        if (source.Connections != _connections)
        {
            _connections = source.Connections;
            Watchdog.Reconnected();
        }

        if (count > 0)
        {
            Watchdog.BytesArrived(NowSeconds);
            _flushAtSeconds = NowSeconds + FlushAfterSeconds;
            _publisher.Recording?.Send(_buffer.AsSpan(0, count));
            long start = _clock.GetTimestamp();
            Monitor.Feed(_buffer.AsSpan(0, count));
            Work.Add(_clock.GetElapsedTime(start));
        }
        else if (NowSeconds >= _flushAtSeconds)
        {
            _flushAtSeconds = double.PositiveInfinity;
            Monitor.Flush();
        }

        if (count <= 0 && NowSeconds >= _fixDueSeconds)
        {
            Monitor.Witness.StopWaiting();
        }

        Watchdog.Tick(NowSeconds);
        return count != Descriptor.Ended;
    }

    private void Publish(EpochReport report)
    {
        report.Gate = Gate?.Standing;
        _publisher.Publish(report);
    }

    private void OnBounded(EpochBound bound)
    {
        bool isCurrent = Watchdog.Admit(bound, NowSeconds);
        Gate?.Offer(bound, isCurrent);
        _fixDueSeconds = NowSeconds + FixPatienceSeconds;
    }
}
