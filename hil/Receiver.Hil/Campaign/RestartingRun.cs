using Receiver.Hil.Streams;
using Receiver.Monitor;
using Receiver.Monitor.Caching;
using Receiver.Running;
using Receiver.Running.Base;
using Receiver.Running.Caching;

namespace Receiver.Hil.Campaign;

/// <summary>
/// A monitor in this process that is killed and made anew where the bursts say. Its cache goes through the bytes of the real
/// file, and holds only what had been saved by then.
/// </summary>
/// <param name="options">The monitor's settings.</param>
/// <param name="baseLog">Null without a base.</param>
/// <param name="onReport">Called for each epoch.</param>
internal sealed class RestartingRun(MonitorOptions options, byte[]? baseLog, Action<EpochReport> onReport) : ISnapshotStore, IDisposable
{
    private byte[] _file = [];
    private MonitorRun? _run;

    public Snapshot? Found { get; private set; }

    public int Restarts { get; private set; }

    public IntegrityMonitor Monitor => (_run ??= Start()).Monitor;

    public void Feed(Burst burst)
    {
        if (burst.Restart != RestartKind.None)
        {
            Restart(burst.Restart);
        }

        Monitor.Feed(burst.Bytes);
    }

    public void Restart(RestartKind kind)
    {
        Dispose();
        Restarts++;
        _file = kind == RestartKind.WithCache ? _file : [];
        CacheFormat.Read(_file, out Snapshot? found);
        (Found, _run) = (found, null);
    }

    public void Save(Snapshot snapshot) => _file = CacheFormat.Write(snapshot);

    public void NoteOutdated()
    {
    }

    public void Dispose()
    {
        _run?.Monitor.Cache = null;
        _run?.Dispose();
    }

    private MonitorRun Start()
    {
        var run = new MonitorRun(options, onReport);
        var log = new MemoryStream(baseLog ?? []);
        run.Base = log.Length == 0 ? null : new LoggedBase(log.Read, log, run.Monitor, recording: null, _ => { });
        run.Monitor.Cache = new CacheKeeper(run.Monitor, this);
        return run;
    }
}
