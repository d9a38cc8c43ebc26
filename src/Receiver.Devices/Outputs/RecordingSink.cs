using System.Globalization;

namespace Receiver.Devices.Outputs;

/// <summary>
/// The raw stream, in files named run0001-00001.raw and so on. Each start of the program is a new run, and no file is ever
/// overwritten. Joined in the order of their names, the parts of a run are exactly the bytes that were received.
/// </summary>
internal sealed class RecordingSink : Sink
{
    /// <summary>The endings of the rover's and the base's files.</summary>
    public const string Rover = ".raw", Base = ".base";

    /// <summary>Bounds what a loss of power can take. A killed process loses nothing that was written.</summary>
    private static readonly TimeSpan SyncInterval = TimeSpan.FromMilliseconds(500);

    private readonly long _maxFileBytes;
    private readonly int? _maxFiles;
    private readonly TimeProvider _clock;
    private readonly string _ending;
    private readonly Lazy<int> _run;
    private int _part;
    private FileStream? _file;
    private long _syncedAt;

    /// <param name="maxFiles">If set, the oldest recordings in the folder are deleted to keep this many.</param>
    public RecordingSink(string folder, long maxFileBytes, int? maxFiles, TimeProvider clock)
        : this(folder, maxFileBytes, maxFiles, clock, Rover, run: null)
    {
    }

    private RecordingSink(string folder, long maxFileBytes, int? maxFiles, TimeProvider clock, string ending, Lazy<int>? run)
        : base(folder)
    {
        (_maxFileBytes, _maxFiles, _clock, _ending) = (maxFileBytes, maxFiles, clock, ending);
        _run = run ?? new Lazy<int>(
            () => Parts(Rover).Concat(Parts(Base)).Select(part => part.Run).DefaultIfEmpty().Max() + 1, LazyThreadSafetyMode.PublicationOnly);
    }

    public override TimeSpan? MaxDelay => null;

    /// <summary>The recording of the same run's base station.</summary>
    public RecordingSink ForBase() => new(Name, _maxFileBytes, _maxFiles, _clock, Base, _run);

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            // The end is sought, because a write that failed may have written a part.
            FileStream file = _file is not null && _file.Seek(0, SeekOrigin.End) < _maxFileBytes ? _file : StartPart();
            int count = (int)Math.Min(bytes.Length, _maxFileBytes - file.Position);
            try
            {
                file.Write(bytes[..count]);
            }
            catch (ArgumentOutOfRangeException error)
            {
                throw new IOException("the file has reached the system's size limit", error);
            }

            bytes = bytes[count..];
        }

        if (_clock.GetElapsedTime(_syncedAt) >= SyncInterval)
        {
            _file?.Flush(flushToDisk: true);
            _syncedAt = _clock.GetTimestamp();
        }
    }

    public override void Dispose() => _file?.Dispose();

    private FileStream StartPart()
    {
        _file?.Flush(flushToDisk: true);
        _file?.Dispose();
        _file = null;

        // Not at start-up, where a full disk would keep the monitor from starting.
        Directory.CreateDirectory(Name);
        int run = _run.Value;
        foreach ((string path, _, _) in _maxFiles is { } keep ? Parts(_ending).SkipLast(keep - 1) : [])
        {
            File.Delete(path);
        }

        string name = Path.Combine(Name, FormattableString.Invariant($"run{run:D4}-{++_part:D5}{_ending}"));
        return _file = new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    /// <summary>The recordings in the folder, oldest first.</summary>
    private List<(string Path, int Run, int Part)> Parts(string ending)
    {
        var parts = new List<(string Path, int Run, int Part)>();
        foreach (string path in Directory.EnumerateFiles(Name, $"run*-*{ending}"))
        {
            if (Path.GetFileNameWithoutExtension(path)["run".Length..].Split('-') is [string first, string second]
                && int.TryParse(first, NumberStyles.None, null, out int run) && int.TryParse(second, NumberStyles.None, null, out int part))
            {
                parts.Add((path, run, part));
            }
        }

        parts.Sort((a, b) => a.Run != b.Run ? a.Run.CompareTo(b.Run) : a.Part.CompareTo(b.Part));
        return parts;
    }
}
