using Receiver.Files;
using Receiver.Gnss;
using Receiver.Protocols.Rinex;

namespace Receiver.Ground.Products;

/// <summary>Any number of navigation files, each in memory only while time passes through it.</summary>
internal sealed class BroadcastArchive
{
    private readonly Queue<(string Path, GpsTime First, GpsTime Last)> _waiting;
    private readonly List<(IReadOnlyList<NavigationRecord> Records, int Next)> _open = [];

    /// <summary>Reads every file once, so that a broken one is refused before any work is done.</summary>
    public BroadcastArchive(IEnumerable<string> paths, Action<string>? warn = null)
    {
        _waiting = new(paths.Select(path => (path, RinexNavigation.Load([path], warn).Records))
            .Where(file => file.Records.Count > 0)
            .Select(file => (file.path, file.Records[0].Sent, file.Records[^1].Sent))
            .OrderBy(file => file.Item2));
        if (_waiting.Count == 0)
        {
            throw new InputException("the navigation files hold no ephemeris of GPS, Galileo, BeiDou or GLONASS");
        }

        (First, Last) = (_waiting.Min(file => file.First), _waiting.Max(file => file.Last));
    }

    public GpsTime First { get; }

    public GpsTime Last { get; }

    /// <summary>What a user had received by the time of the last <see cref="Advance"/>.</summary>
    public EphemerisStore Store { get; } = new();

    /// <summary>Times must rise.</summary>
    public void Advance(GpsTime time)
    {
        while (_waiting.TryPeek(out (string Path, GpsTime First, GpsTime Last) file) && file.First <= time)
        {
            _waiting.Dequeue();
            if (time - file.Last < GpsTime.SecondsPerDay)
            {
                // Its warnings were given at the first reading.
                _open.Add((RinexNavigation.Load([file.Path], _ => { }).Records, 0));
            }
        }

        List<NavigationRecord> due = [];
        for (int index = 0; index < _open.Count; index++)
        {
            (IReadOnlyList<NavigationRecord> records, int next) = _open[index];
            for (; next < records.Count && records[next].Sent <= time; next++)
            {
                due.Add(records[next]);
            }

            _open[index] = (records, next);
        }

        _open.RemoveAll(file => file.Next == file.Records.Count);
        foreach (NavigationRecord record in due.OrderBy(record => record.Sent))
        {
            record.AddTo(Store);
        }
    }
}
