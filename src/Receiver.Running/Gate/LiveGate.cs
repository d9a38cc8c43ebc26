using Receiver.Devices.Base;
using Receiver.Devices.Posix;
using Receiver.Devices.Serial;
using Receiver.Devices.Sources;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Framing;
using Receiver.Reporting;
using Receiver.Running.Base;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running.Gate;

/// <summary>
/// The gate between a receiver and an autopilot: two lines and a thread of its own, which goes on relaying, and withdrawing, when the
/// epoch thread hangs. That thread gives it regions, and gets back the relayed fixes for the records. Neither allocates.
/// </summary>
internal sealed class LiveGate : IDisposable
{
    private const int IdleMilliseconds = 50, HoldingMilliseconds = 5;

    /// <summary>A turn of the loop that takes longer means that the process, or this thread, has stood still.</summary>
    private const double StallSeconds = 1;

    /// <summary>After this silence, the rest of the autopilot's frame is not coming. Its bytes have gone on already.</summary>
    private const double CommandSilenceSeconds = 0.5;

    private readonly RecentRulings _rulings = new();
    private readonly FixRelay _relay;
    private readonly SetupKeeper _setup;
    private readonly FixLog _log;
    private readonly BaseLink? _base;
    private readonly bool _isBase, _relays;
    private readonly ByteQueue _fixes = new();
    private readonly Framer _commands = new(new StreamStatistics()), _fixFrames = new(new StreamStatistics());
    private readonly byte[] _buffer = new byte[4096], _fixBuffer = new byte[4096];
    private readonly Descriptor _wake = new(Libc.EventCounter(0, Libc.NonBlocking | Libc.CloseOnExec), owned: true);
    private readonly TimeProvider _clock;
    private readonly long _origin;
    private readonly Thread _thread;
    private double _turnSeconds, _commandSeconds;
    private volatile bool _ending;

    /// <param name="source">Of the raw observations.</param>
    /// <param name="relays">False to listen to both lines and send nothing, as a check does.</param>
    /// <param name="tell">Takes a subject and a detail.</param>
    public LiveGate(
        RunSettings settings, MonitorRun run, ILiveSource source, Surroundings around, bool relays, Action<string, string?> tell)
    {
        (PortSpec receiver, PortSpec autopilot) = (settings.GateReceiver!, settings.GateAutopilot!);
        (_clock, _origin, _relays) = (around.Clock, around.Clock.GetTimestamp(), relays);
        (_base, _isBase) = ((run.Base as LiveBase)?.Link, settings.BaseSources is [BaseSetup.Gate]);
        ReceiverLine = new LineWatch(around.Ports.Open(receiver.Path, GateSetup.BaudOf(receiver, autopilot)), isReceivers: true, tell);
        AutopilotLine = new LineWatch(around.Ports.Open(autopilot.Path, GateSetup.BaudOf(autopilot, receiver)), isReceivers: false, tell);

        var news = new RulingNews(tell);
        Judge = new FixJudge(OperationLimits.Of(settings.Monitor))
        {
            Ruled = (time, ruling, reason) =>
            {
                _rulings.Note(ruling, NowSeconds);
                news.Note(time, ruling, reason, NowSeconds);
            },
        };
        _relay = new FixRelay(Judge, bytes => Send(AutopilotLine.Port, bytes))
        {
            Baud = AutopilotLine.Port.Baud,
            Heard = frame => _fixes.TryWrite(frame),
        };

        // A UART is there from the start, so a port that is yet to come is taken for USB.
        DuplexPort? raw = (source as SerialSource)?.Port;
        bool isUsb = raw is { IsNativeUsb: true } or { Trouble: not null };
        _setup = new SetupKeeper(ReceiverLine.Port.Baud, isUsb, command => raw is not null && Send(raw, command), tell);

        // The records describe the fix that is relayed, and not its copy on the raw port.
        (_log, run.Monitor.Decoder.Fixes) = (run.Monitor.Witness.Log, null);
        _thread = new Thread(RelayUntilEnd) { IsBackground = true, Name = "gate" };
        _thread.Start();
    }

    public LineWatch ReceiverLine { get; }

    public LineWatch AutopilotLine { get; }

    public FixJudge Judge { get; }

    public LineCounts FromReceiver => _relay.Counts;

    public LineCounts FromAutopilot { get; private set; }

    /// <summary>Its thread is turning.</summary>
    public bool IsAlive => NowSeconds - Volatile.Read(ref _turnSeconds) < StallSeconds;

    /// <summary>What becomes of the fixes at present, for the records. Any thread may ask.</summary>
    public Ruling Standing => AutopilotLine.Port.Trouble is null ? _rulings.At(NowSeconds) : Ruling.NoLine;

    private double NowSeconds => _clock.GetElapsedTime(_origin).TotalSeconds;

    /// <inheritdoc cref="FixJudge.Offer"/>
    public void Offer(in EpochBound bound, bool isCurrent)
    {
        Judge.Offer(bound, isCurrent, NowSeconds);
        Wake();
    }

    /// <summary>On the epoch thread: gives the monitor the fixes that have been relayed.</summary>
    public void HandOverFixes()
    {
        while (_fixes.Read(_fixBuffer) is > 0 and int count)
        {
            _fixFrames.Append(_fixBuffer.AsSpan(0, count));
            while (_fixFrames.TryRead(out Frame frame))
            {
                _log.Take(frame);
            }
        }
    }

    /// <summary>For the closing summary.</summary>
    public IEnumerable<string> Notes()
    {
        Ruling[] withdrawals = [.. Enum.GetValues<Ruling>().Where(ruling => ruling != Ruling.Pass && Judge.CountOf(ruling) > 0)];
        return
        [
            $"gate: {Judge.CountOf(Ruling.Pass)} fixes passed, and {withdrawals.Sum(Judge.CountOf)} were withdrawn",
            .. withdrawals.Select(ruling => $"gate: {Judge.CountOf(ruling)} withdrawn: {ruling.Cause()}"),
        ];
    }

    public void Dispose()
    {
        _ending = true;
        Wake();
        if (_thread.Join(TimeSpan.FromSeconds(StallSeconds)))
        {
            ReceiverLine.Port.Dispose();
            AutopilotLine.Port.Dispose();
            _wake.Dispose();
        }
    }

    private void Wake() => _ = Libc.Write(_wake.Number, [1, 0, 0, 0, 0, 0, 0, 0], sizeof(long));

    private bool Send(DuplexPort port, ReadOnlySpan<byte> bytes) => _relays && (bytes.IsEmpty || port.Send(bytes));

    private void RelayUntilEnd()
    {
        Span<Libc.PollRequest> requests = stackalloc Libc.PollRequest[3];
        Volatile.Write(ref _turnSeconds, NowSeconds);
        while (!_ending)
        {
            (requests[0], requests[1]) = (ReceiverLine.Port.Readable, AutopilotLine.Port.Readable);
            requests[0].Descriptor = _relay.Room > 0 ? requests[0].Descriptor : -1;
            requests[2] = new Libc.PollRequest { Descriptor = _wake.Number, Events = Libc.PollIn };
            _ = Libc.Poll(ref requests[0], (nuint)requests.Length, _relay.IsHolding ? HoldingMilliseconds : IdleMilliseconds);
            _ = Libc.Read(_wake.Number, _buffer, sizeof(long));
            Turn();
        }
    }

    private void Turn()
    {
        int count = ReceiverLine.Port.Read(_buffer.AsSpan(0, Math.Min(_buffer.Length, _relay.Room)), 0);
        double now = NowSeconds;
        if (now - _turnSeconds > StallSeconds)
        {
            Judge.Distrust(now);
        }

        Volatile.Write(ref _turnSeconds, now);
        _relay.Take(_buffer.AsSpan(0, count), now);
        _relay.Release(now);
        RelayCommands(_buffer.AsSpan(0, AutopilotLine.Port.Read(_buffer, 0)), now);
        ReceiverLine.Review(FromReceiver, now);
        AutopilotLine.Review(FromAutopilot, now);
        if (AutopilotLine.HasDropped)
        {
            _rulings.Note(Ruling.Queued, now);
        }

        if (_relays)
        {
            _setup.Review(now, Judge.LastOffer);
        }
    }

    /// <summary>They go on at once and as they are, and are read afterwards.</summary>
    private void RelayCommands(ReadOnlySpan<byte> bytes, double nowSeconds)
    {
        Send(ReceiverLine.Port, bytes);
        _commands.Append(bytes);
        _commandSeconds = bytes.IsEmpty ? _commandSeconds : nowSeconds;
        long frames = 0;
        do
        {
            for (; _commands.TryRead(out Frame frame); frames++)
            {
                _setup.Watch(frame, nowSeconds);
                if (frame.Protocol == Protocol.Rtcm)
                {
                    _base?.Feed?.NoteOtherSource();
                    (_isBase ? _base : null)?.Offer(frame.Bytes);
                }
            }
        }
        while (nowSeconds - _commandSeconds > CommandSilenceSeconds && _commands.Abandon());
        FromAutopilot = new LineCounts(FromAutopilot.Bytes + bytes.Length, FromAutopilot.Frames + frames, 0);
    }
}
