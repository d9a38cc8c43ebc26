using Receiver.Monitor;

namespace Receiver.Devices.Panel;

/// <summary>
/// Shows the latest report on the panel, from one thread for the pins and another for the display. What it shows expires
/// unless renewed, so the green light and the heartbeat stop even if the epoch thread hangs.
/// </summary>
/// <param name="lifetime">How long a report is shown without a newer one.</param>
internal sealed class Annunciator(PanelHardware panel, TimeSpan lifetime, TimeProvider clock, Action<string> warn) : IDisposable
{
    /// <summary>The heartbeat pin changes this often, which makes a 5 Hz square wave.</summary>
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>How long the buzzer sounds when availability is lost. In an alert it sounds throughout.</summary>
    public static readonly TimeSpan WarningTone = TimeSpan.FromSeconds(3);

    private static readonly PanelState Stopped = new(EpochStatus.Stale, false, "monitor stopped");
    private static readonly PanelState Expired = new(EpochStatus.Stale, false, "no current epoch");
    private static readonly TimeSpan MaxWaitAtEnd = TimeSpan.FromSeconds(1);

    private readonly WatchedPart[] _quickParts = [.. panel.Parts.Where(part => !part.IsSlow).Select(part => new WatchedPart(part, clock, warn))];
    private readonly WatchedPart[] _slowParts = [.. panel.Parts.Where(part => part.IsSlow).Select(part => new WatchedPart(part, clock, warn))];
    private readonly SpinGate _gate = new();
    private PanelState _latest = Expired;
    private PanelState? _unshownAlert;
    private PanelFrame _frame = new(Expired);
    private long _latestAt;
    private long? _availableAt;
    private Thread? _quickThread;
    private Thread? _slowThread;
    private volatile bool _ending;

    public void Start()
    {
        _quickThread = Repeat(Tick, "annunciator");
        _slowThread = _slowParts.Length > 0 ? Repeat(TickSlowParts, "display") : null;
    }

    /// <summary>Called on the epoch thread. It neither allocates nor touches the hardware.</summary>
    public void Show(EpochReport report)
    {
        PanelState state = PanelState.Of(report);
        using (_gate.Enter())
        {
            (_latest, _latestAt) = (state, clock.GetTimestamp());

            // At a high epoch rate, a short alert could come and go between two ticks.
            if (state.Status == EpochStatus.Alert)
            {
                _unshownAlert = state;
            }
        }
    }

    public void Tick()
    {
        PanelFrame frame;
        using (_gate.Enter())
        {
            PanelState state = _unshownAlert ?? (clock.GetElapsedTime(_latestAt) > lifetime ? Expired : _latest);
            _unshownAlert = null;
            frame = _frame = NextFrame(state);
        }

        ShowOn(_quickParts, frame);
    }

    public void TickSlowParts()
    {
        PanelFrame frame;
        using (_gate.Enter())
        {
            frame = _frame;
        }

        ShowOn(_slowParts, frame);
    }

    public void Dispose()
    {
        _ending = true;
        bool quickEnded = End(_quickThread, _quickParts);
        bool slowEnded = End(_slowThread, _slowParts);

        // A thread that is stuck in a driver is left behind, with the hardware.
        if (quickEnded && slowEnded)
        {
            panel.Dispose();
        }
    }

    private static void ShowOn(WatchedPart[] parts, in PanelFrame frame)
    {
        foreach (WatchedPart part in parts)
        {
            part.Show(frame);
        }
    }

    private static bool End(Thread? thread, WatchedPart[] parts)
    {
        if (thread?.Join(MaxWaitAtEnd) == false)
        {
            return false;
        }

        ShowOn(parts, new PanelFrame(Stopped));
        return true;
    }

    private PanelFrame NextFrame(in PanelState state)
    {
        if (state.Available)
        {
            _availableAt = clock.GetTimestamp();
            return new PanelFrame(state, Beat: !_frame.Beat);
        }

        bool justLost = _availableAt is { } then && clock.GetElapsedTime(then) < WarningTone;
        return new PanelFrame(state, Sound: justLost || state.Status == EpochStatus.Alert);
    }

    private Thread Repeat(Action tick, string name)
    {
        var thread = new Thread(TickUntilEnd) { IsBackground = true, Name = name };
        thread.Start();
        return thread;

        void TickUntilEnd()
        {
            while (!_ending)
            {
                tick();
                Thread.Sleep(TickInterval);
            }
        }
    }
}
