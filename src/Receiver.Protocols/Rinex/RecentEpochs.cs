using Receiver.Gnss;

namespace Receiver.Protocols.Rinex;

/// <summary>The times of the latest epochs, to know those that come again where files were joined or overlap.</summary>
internal sealed class RecentEpochs
{
    /// <summary>Over an hour at one epoch a second, and over a day at the archives' usual 30 s.</summary>
    public const int Capacity = 4096;

    private readonly GpsTime[] _times = new GpsTime[Capacity];
    private GpsTime _latest;
    private int _next;

    public bool Contains(GpsTime time) => time <= _latest && _times.AsSpan().Contains(time);

    public void Add(GpsTime time)
    {
        _times[_next] = time;
        _next = (_next + 1) % Capacity;
        if (time > _latest)
        {
            _latest = time;
        }
    }
}
