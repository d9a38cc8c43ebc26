using Receiver.Devices.Posix;
using Receiver.Files;

namespace Receiver.Devices.Outputs;

/// <summary>The raw stream, in parts. Joined in the order of their names, a run's parts are exactly the bytes that were received.</summary>
/// <param name="ending"><see cref="Rover"/> or <see cref="Base"/>.</param>
internal sealed class RecordingSink(RecordingFolder folder, string ending, long maxFileBytes, TimeProvider clock, Action<string> warn)
    : Sink(folder.Name)
{
    /// <summary>The endings of the rover's and the base's files.</summary>
    public const string Rover = ".raw", Base = ".base";

    /// <summary>Bounds what a loss of power can take. A killed process loses nothing that was written.</summary>
    private static readonly TimeSpan SyncInterval = TimeSpan.FromMilliseconds(500);

    private FileStream? _file;
    private long _syncedAt;
    private bool _warnedOfRoom;

    public override TimeSpan? MaxDelay => null;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        if (_file is not null && !FileIdentity.IsAt(_file.SafeFileHandle, _file.Name))
        {
            warn($"{_file.Name} was deleted or moved while it was being written; recording goes on in a new part");
            Dispose();
        }

        while (!bytes.IsEmpty)
        {
            bytes = bytes[WriteSome(bytes)..];
        }

        if (clock.GetElapsedTime(_syncedAt) >= SyncInterval)
        {
            _file?.Flush(flushToDisk: true);
            _syncedAt = clock.GetTimestamp();
        }
    }

    public override void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    /// <returns>How many bytes were written. That may be none, if room was made for the next try.</returns>
    private int WriteSome(ReadOnlySpan<byte> bytes)
    {
        // The end is sought, because a write that failed may have written a part.
        if (_file?.Seek(0, SeekOrigin.End) >= maxFileBytes)
        {
            EndPart();
        }

        long start = _file?.Position ?? 0;
        try
        {
            int count = (int)Math.Min(bytes.Length, maxFileBytes - start);
            (_file ??= folder.StartPart(ending)).Write(bytes[..count]);
            return count;
        }
        catch (Exception error) when (Disk.IsTooLarge(error) || (Disk.IsFull(error) && folder.MayDelete))
        {
            long length = _file?.Length ?? 0;
            return Recover(error, length) ? (int)Math.Max(0, length - start) : throw error as IOException ?? new IOException(Disk.TooLarge);
        }
    }

    /// <returns>Whether another try may succeed.</returns>
    private bool Recover(Exception error, long partBytes)
    {
        if (Disk.IsFull(error) && MakeRoom())
        {
            return true;
        }

        // On a full disk, ending the only part lets it be deleted next. Ending an empty one would gain nothing.
        if (partBytes > 0)
        {
            EndPart();
        }

        return partBytes > 0;
    }

    private bool MakeRoom()
    {
        if (!_warnedOfRoom)
        {
            _warnedOfRoom = true;
            warn($"the disk of {Name} is full, so the oldest recordings there are deleted to make room");
        }

        return folder.DeleteOldest();
    }

    private void EndPart()
    {
        using FileStream? file = _file;
        _file = null;
        file?.Flush(flushToDisk: true);
    }
}
