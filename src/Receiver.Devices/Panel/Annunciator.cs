using Receiver.Monitor;

namespace Receiver.Devices.Panel;

/// <summary>
/// Shows the latest report on the panel, from a thread of its own. What it shows expires unless renewed, so the green light
/// and the heartbeat stop even if the epoch thread hangs.
/// </summary>
/// <param name="lifetime">How long a report is shown without a newer one.</param>
internal sealed class Annunciator(PanelHardware panel, TimeSpan lifetime, TimeProvider clock, Action<string> warn) : IDisposable
{
    /// <summary>The heartbeat pin changes this often, which makes a 5 Hz square wave.</summary>
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>How long the buzzer sounds when availability is lost. In an alert it sounds throughout.</summary>
    public static readonly TimeSpan WarningTone = TimeSpan.FromSeconds(3);

    private static readonly PanelState Expired = new(EpochStatus.Stale, false, "no current epoch");
    private static readonly PanelState Stopped = new(EpochStatus.Stale, false, "monitor stopped");

    private readonly SpinGate _gate = new();
    private PanelState _latest = Expired;
    private PanelState? _unshownAlert;
    private long _latestAt;
    private long? _availableAt;
    private Thread? _thread;
    private volatile bool _ending;
    private bool _warned;

    public void Start()
    {
        _thread = new Thread(TickUntilEnd) { IsBackground = true, Name = "annunciator" };
        _thread.Start();
    }

    /// <summary>Called on the epoch thread. It neither allocates nor touches the hardware.</summary>
    public void Show(EpochReport report)
    {
        PanelState state = PanelState.Of(report);
        using (_gate.Enter())
        {
            (_latest, _latestAt) = (state, clock.GetTimestamp());

            // At a high epoch rate, a short alert could come and go between two ticks.
            _unshownAlert = state.Status == EpochStatus.Alert ? state : _unshownAlert;
        }
    }

    public void Tick()
    {
        PanelState state;
        using (_gate.Enter())
        {
            state = _unshownAlert ?? (clock.GetElapsedTime(_latestAt) > lifetime ? Expired : _latest);
            _unshownAlert = null;
        }

        _availableAt = state.Available ? clock.GetTimestamp() : _availableAt;
        bool justLost = !state.Available && _availableAt is { } then && clock.GetElapsedTime(then) < WarningTone;
        Apply(state, sound: justLost || state.Status == EpochStatus.Alert);
    }

    public void Dispose()
    {
        _ending = true;
        if (_thread?.Join(TimeSpan.FromSeconds(1)) != false)
        {
            Apply(Stopped, sound: false);
            panel.Dispose();
        }
    }

    private void TickUntilEnd()
    {
        while (!_ending)
        {
            Tick();
            Thread.Sleep(TickInterval);
        }
    }

    private void Apply(in PanelState state, bool sound)
    {
        try
        {
            // The display is last: it is the slowest part, and the likeliest to fail.
            panel.SetLights(state.Green, state.Amber, state.Red);
            panel.Beat(state.Available);
            panel.Sound(sound);
            panel.Display(state);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            if (!_warned)
            {
                warn($"the annunciator failed: {error.Message}; monitoring goes on");
            }

            _warned = true;
        }
    }
}
