using Receiver.Devices;
using Receiver.Files;
using Receiver.Monitor.Caching;

namespace Receiver.Running.Caching;

/// <summary>
/// The cache on disk: one file, which a thread of its own replaces whole. The new bytes reach the disk under a second name first,
/// so a power cut leaves the old file or the new one. That name is fixed, and the next start clears it. Whatever goes wrong, a
/// run warns once.
/// </summary>
internal sealed class CacheFolder : ISnapshotStore, IDisposable
{
    public const string FileName = "araim.cache", UnfinishedName = "araim.cache.new";

    private const string ColdStart = "so this is a cold start";

    private static readonly TimeSpan MaxWaitAtEnd = TimeSpan.FromSeconds(5);

    private readonly string _folder, _outdated;
    private readonly Action<string> _warn;
    private readonly SpinGate _gate = new();
    private readonly AutoResetEvent _work = new(initialState: false);
    private readonly Thread _writer;

    // The epoch thread fills one while the writer encodes the other.
    private Snapshot _waiting = new(), _writing = new();
    private bool _isWaiting;
    private int _warnings;
    private volatile bool _ending;

    public CacheFolder(string folder, Action<string> warn)
    {
        (_folder, _warn) = (folder, warn);
        _outdated = $"the cache in {folder} is of another day, or over {CacheKeeper.MaxAgeSeconds / 3600} hours old, {ColdStart}";
        Found = Load();
        _writer = new Thread(WriteUntilEnd) { IsBackground = true, Name = "cache" };
        _writer.Start();
    }

    public Snapshot? Found { get; }

    private string Finished => Path.Combine(_folder, FileName);

    private string Unfinished => Path.Combine(_folder, UnfinishedName);

    public void Save(Snapshot snapshot)
    {
        using (_gate.Enter())
        {
            _waiting.CopyFrom(snapshot);
            _isWaiting = true;
        }

        _work.Set();
    }

    public void NoteOutdated() => WarnOnce(_outdated);

    public void Dispose()
    {
        _ending = true;
        _work.Set();

        // A writer that is stuck on the disk is left behind.
        if (_writer.Join(MaxWaitAtEnd))
        {
            _work.Dispose();
        }
    }

    private static bool IsOfDisk(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentException;

    private void WarnOnce(string message)
    {
        if (Interlocked.Exchange(ref _warnings, 1) == 0)
        {
            _warn(message);
        }
    }

    private string CauseOf(Exception error) => File.Exists(_folder) ? "that is a file, not a folder" : Disk.CauseOf(error);

    /// <summary>A cache that cannot be written is not read either, since it may have missed holds and alarms.</summary>
    private Snapshot? Load()
    {
        try
        {
            Directory.CreateDirectory(_folder);
            File.Delete(Unfinished);
            using var probe =
                new FileStream(Unfinished, FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
            probe.WriteByte(0);
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            WarnOnce($"the cache in {_folder} cannot be written ({CauseOf(error)}), {ColdStart}");
            return null;
        }

        try
        {
            return Path.Exists(Finished) ? Read() : null;
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            WarnOnce($"the cache in {_folder} cannot be read ({CauseOf(error)}), {ColdStart}");
            return null;
        }
    }

    private Snapshot? Read()
    {
        // A pipe or a device has no length, and is never opened.
        byte[] bytes =
            new FileInfo(Finished) is { Exists: true, Length: > 0 and <= CacheFormat.MaxBytes } ? File.ReadAllBytes(Finished) : [];
        CacheFault fault = CacheFormat.Read(bytes, out Snapshot? snapshot);
        if (fault != CacheFault.None)
        {
            string what = fault == CacheFault.LaterVersion ? "is of a later version of araim" : "is corrupt or cut short";
            WarnOnce($"the cache in {_folder} {what}, {ColdStart}");
        }

        return snapshot;
    }

    private void WriteUntilEnd()
    {
        for (bool isLast = false; !isLast;)
        {
            _work.WaitOne();
            isLast = _ending;
            using (_gate.Enter())
            {
                if (!_isWaiting)
                {
                    continue;
                }

                (_waiting, _writing, _isWaiting) = (_writing, _waiting, false);
            }

            Write(_writing);
        }
    }

    private void Write(Snapshot snapshot)
    {
        try
        {
            Directory.CreateDirectory(_folder);
            using (var file = new FileStream(Unfinished, FileMode.Create, FileAccess.Write, FileShare.None, 0))
            {
                file.Write(CacheFormat.Write(snapshot));
                file.Flush(flushToDisk: true);
            }

            File.Move(Unfinished, Finished, overwrite: true);
            Disk.SyncFolder(_folder);
        }
        catch (Exception error) when (IsOfDisk(error) || error is InvalidDataException)
        {
            WarnOnce($"the cache in {_folder} cannot be written ({CauseOf(error)}); monitoring goes on, and a restart may begin cold");
            DeleteUnfinished();
        }
    }

    private void DeleteUnfinished()
    {
        try
        {
            File.Delete(Unfinished);
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            // The next start clears it.
        }
    }
}
