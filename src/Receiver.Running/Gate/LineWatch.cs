using Receiver.Devices.Serial;

namespace Receiver.Running.Gate;

/// <summary>What has come on a line so far.</summary>
internal readonly record struct LineCounts(long Bytes, long Frames, long Fixes);

internal enum LineState
{
    Sound,
    Silent,
    Noise,

    /// <summary>There are messages, and none states a fix.</summary>
    NoFix,
}

/// <summary>Tells what is wrong with one line of the gate, once each time that it changes. It allocates nothing.</summary>
internal sealed class LineWatch
{
    /// <summary>Longer than a receiver's slowest usual epoch. A state is told when two such windows agree.</summary>
    private const double WindowSeconds = 1.25;

    /// <summary>Fewer bytes in a window are a glitch, or the end of a frame.</summary>
    private const int NoiseBytes = 16;

    /// <summary>A line that is this far behind would deliver old fixes as new ones.</summary>
    public static readonly TimeSpan MaxBacklog = TimeSpan.FromSeconds(0.5);

    private readonly PortNews _news;
    private readonly Action<string, string?> _tell;
    private readonly string[] _words;
    private readonly string _backlog;
    private readonly bool _isReceivers;
    private LineCounts _atWindowStart;
    private double _windowStartSeconds;
    private LineState _lastWindow;
    private bool _hasToldOfBacklog;

    public LineWatch(DuplexPort port, bool isReceivers, Action<string, string?> tell)
    {
        (Port, _isReceivers, _tell, _news) = (port, isReceivers, tell, new PortNews(port));
        Name = isReceivers ? "gate-receiver" : "gate-autopilot";
        string remedy = isReceivers ? "set the receiver's UART1 to that rate"
            : "an autopilot tries several rates while it searches; if this lasts, set its GPS port to that rate";
        _words =
        [
            $"{port.Path} carries {(isReceivers ? "fixes" : "messages")} again",
            $"{port.Path} is silent; check that the {(isReceivers ? "receiver" : "autopilot")} has power, and that its TX is wired to "
                + "our RX",
            $"{port.Path} carries noise, or runs at another baud rate than {port.Baud}: bytes arrive, but no UBX, NMEA or RTCM; {remedy}",
            $"the receiver sends no fix on {port.Path}; turn on UBX-NAV-PVT or NMEA GGA on that port. No other protocol is checked",
        ];
        _backlog = $"{port.Path} takes bytes more slowly than they come, so some are dropped; give both lines one baud rate";
    }

    public DuplexPort Port { get; }

    /// <summary>As its option has it.</summary>
    public string Name { get; }

    public LineState State { get; private set; }

    /// <summary>The last review found the line behind, and dropped what waited for it.</summary>
    public bool HasDropped { get; private set; }

    public string WordsOf(LineState state) => _words[(int)state];

    public LineState StateOf(LineCounts counts) => counts switch
    {
        { Fixes: > 0 } => LineState.Sound,
        { Frames: > 0 } => _isReceivers ? LineState.NoFix : LineState.Sound,
        { Bytes: >= NoiseBytes } => LineState.Noise,
        _ => LineState.Silent,
    };

    public void Review(LineCounts counts, double nowSeconds)
    {
        if (_news.Take() is { } news)
        {
            _tell(Name, news);
        }

        HasDropped = Port.Backlog > MaxBacklog;
        if (HasDropped)
        {
            Port.DiscardUnsent();
            if (!_hasToldOfBacklog)
            {
                _hasToldOfBacklog = true;
                _tell(Name, _backlog);
            }
        }

        if (nowSeconds - _windowStartSeconds >= WindowSeconds || Port.Trouble is not null)
        {
            LineState window = StateOf(new LineCounts(
                counts.Bytes - _atWindowStart.Bytes, counts.Frames - _atWindowStart.Frames, counts.Fixes - _atWindowStart.Fixes));
            (_atWindowStart, _windowStartSeconds) = (counts, nowSeconds);
            Conclude(Port.Trouble is null ? window : State);
        }
    }

    private void Conclude(LineState window)
    {
        // An autopilot has nothing to say once it has set its receiver up.
        window = window == LineState.Silent && !_isReceivers ? State : window;
        if (window != State && (window == _lastWindow || window == LineState.Sound || !_isReceivers))
        {
            State = window;
            _tell(Name, WordsOf(window));
        }

        _lastWindow = window;
    }
}
