using Receiver.Devices.Posix;

namespace Receiver.Devices.Sources;

/// <summary>
/// A receiver on a serial port. It finds the speed unless given one, and reopens the port by its name for ever.
/// Reading allocates nothing; opening the port and changing its speed do.
/// </summary>
/// <param name="goodFrames">The number of valid frames decoded so far, which shows whether the speed is right.</param>
internal sealed class SerialSource(string path, int? fixedBaud, Func<long> goodFrames, TimeProvider clock, Action<string> warn) : ILiveSource
{
    private const string TooSlow =
        "the serial line is too slow for the messages, so epochs come late or not at all; raise its speed with 'araim configure --set-baud'";
    private const double RetrySeconds = 0.25;

    /// <summary>Some drivers fall silent at an unplug without reporting it.</summary>
    private const double MaxSilenceSeconds = 10;

    private readonly BaudSearch _search = new();
    private readonly LineLoad _load = new();
    private readonly long _origin = clock.GetTimestamp();
    private Descriptor? _port;
    private double _nextOpenSeconds;
    private double _lastBytesSeconds;
    private string? _lastProblem;
    private bool _speedMatters;
    private bool _warnedOfLoad;

    public int Connections { get; private set; }

    public int Baud => fixedBaud ?? _search.Baud;

    private double NowSeconds => clock.GetElapsedTime(_origin).TotalSeconds;

    /// <summary>Opens the port at once, for commands that should not wait for it.</summary>
    /// <exception cref="IOException">It cannot be opened.</exception>
    public void Open()
    {
        // The old descriptor is closed last, so that a port that is still the same one loses no byte.
        Descriptor fresh = _port is null ? SerialLine.OpenEmptied(path, Baud) : SerialLine.Open(path, Baud);
        Connections += _port is null ? 1 : 0;
        _port?.Dispose();
        _port = fresh;
        _speedMatters = !SerialLine.IsNativeUsb(path);
        _lastBytesSeconds = NowSeconds;
        _search.Restart(NowSeconds, goodFrames());
        if (_lastProblem is not null)
        {
            _lastProblem = null;
            warn($"{path} is open");
        }
    }

    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        try
        {
            if (_port is null ? NowSeconds >= _nextOpenSeconds : NowSeconds - _lastBytesSeconds > MaxSilenceSeconds)
            {
                Open();
            }

            if (_port is not null)
            {
                return ReadOpenPort(_port, buffer, timeoutMilliseconds);
            }
        }
        catch (IOException error)
        {
            Lose(error.Message);
        }

        Thread.Sleep(timeoutMilliseconds);
        return 0;
    }

    public void Dispose() => _port?.Dispose();

    private int ReadOpenPort(Descriptor port, Span<byte> buffer, int timeoutMilliseconds)
    {
        if (fixedBaud is null && _speedMatters && _search.Update(NowSeconds, goodFrames()))
        {
            SerialLine.SetBaud(path, Baud);
        }

        int count = port.Read(buffer, timeoutMilliseconds);
        if (count == Descriptor.Ended)
        {
            Lose($"{path} was unplugged");
            return 0;
        }

        double now = NowSeconds;
        _lastBytesSeconds = count > 0 ? now : _lastBytesSeconds;
        if (_load.Add(now, count, Baud) && _speedMatters && !_warnedOfLoad)
        {
            _warnedOfLoad = true;
            warn(TooSlow);
        }

        return count;
    }

    private void Lose(string problem)
    {
        _port?.Dispose();
        _port = null;
        _nextOpenSeconds = NowSeconds + RetrySeconds;
        if (problem != _lastProblem)
        {
            _lastProblem = problem;
            warn($"{problem}; waiting for it");
        }
    }
}
