using Receiver.Devices.Serial;

namespace Receiver.Devices.Sources;

/// <summary>
/// A receiver on a serial port. It finds the speed unless given one, and tells what happens to the line. It allocates nothing.
/// </summary>
internal sealed class SerialSource : ILiveSource
{
    private const string TooSlow =
        "the serial line is too slow for the messages, so epochs come late or not at all; raise its speed with 'araim configure --set-baud'";

    private readonly BaudSearch? _search;
    private readonly LineLoad _load = new();
    private readonly PortNews _news;
    private readonly Func<long> _goodFrames;
    private readonly TimeProvider _clock;
    private readonly Action<string> _warn;
    private readonly long _origin;
    private int _searchedConnection;
    private bool _warnedOfLoad;

    /// <param name="goodFrames">The number of valid frames decoded so far, which shows whether the speed is right.</param>
    /// <param name="ports">Where others may share the port.</param>
    public SerialSource(string path, int? fixedBaud, Func<long> goodFrames, TimeProvider clock, Action<string> warn, PortSet? ports = null)
    {
        (_goodFrames, _clock, _warn, _origin) = (goodFrames, clock, warn, clock.GetTimestamp());
        _search = fixedBaud is null ? new BaudSearch() : null;
        Port = (ports ?? new PortSet()).Open(path, FirstBaud(fixedBaud));
        _news = new PortNews(Port);
    }

    public DuplexPort Port { get; }

    public int Connections => Port.Connections;

    public int Baud => Port.Baud;

    private double NowSeconds => _clock.GetElapsedTime(_origin).TotalSeconds;

    public static int FirstBaud(int? fixedBaud) => fixedBaud ?? BaudSearch.Rates[0];

    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        if (_news.Take() is { } news)
        {
            _warn(news);
        }

        bool speedMatters = Port is { Trouble: null, IsNativeUsb: false };
        if (speedMatters && _search is not null)
        {
            Search(_search);
        }

        int count = Port.Read(buffer, timeoutMilliseconds);
        if (_load.Add(NowSeconds, count, Baud) && speedMatters && !_warnedOfLoad)
        {
            _warnedOfLoad = true;
            _warn(TooSlow);
        }

        return count;
    }

    public void Dispose() => Port.Dispose();

    private void Search(BaudSearch search)
    {
        if (_searchedConnection != Connections)
        {
            _searchedConnection = Connections;
            search.Restart(NowSeconds, _goodFrames());
        }

        if (search.Update(NowSeconds, _goodFrames()))
        {
            // A speed that the device refuses gives no frames, and is left in its turn.
            _ = Port.TrySetBaud(search.Baud);
        }
    }
}
