using System.Globalization;
using Receiver.Files;

namespace Receiver.Devices.Outputs;

/// <summary>The names in a folder of recordings: run0001-00001.raw and so on. Each start of the program is a new run.</summary>
/// <param name="maxFiles">If set, the oldest recordings may be deleted: to keep this many of each ending, or for room.</param>
internal sealed class RecordingFolder(string path, int? maxFiles)
{
    /// <summary>The rover's and the base's writers are two threads.</summary>
    private readonly Lock _gate = new();
    private readonly Dictionary<string, int> _lastParts = [];
    private int? _run;

    public string Name => path;

    public bool MayDelete => maxFiles is not null;

    /// <summary>Tests put a disk of their own here.</summary>
    public Func<string, FileStream> Create { get; init; } =
        name => new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);

    /// <summary>Opens the run's next file with this ending. No file is ever overwritten.</summary>
    public FileStream StartPart(string ending)
    {
        lock (_gate)
        {
            // Not at start-up, where a full disk would keep the monitor from starting.
            Directory.CreateDirectory(path);
            List<Part> parts = Parts();
            int run = _run ??= parts.Select(part => part.Run).DefaultIfEmpty().Max() + 1;
            List<Part> alike = parts.FindAll(part => part.Ending == ending);
            int last = alike.Where(part => part.Run == run).Select(part => part.Number).LastOrDefault();
            int number = Math.Max(last, _lastParts.GetValueOrDefault(ending)) + 1;
            foreach (Part part in maxFiles is { } keep ? alike.SkipLast(keep - 1) : [])
            {
                File.Delete(part.File);
            }

            FileStream file = Create(Path.Combine(path, FormattableString.Invariant($"run{run:D4}-{number:D5}{ending}")));
            _lastParts[ending] = number;
            Disk.SyncFolder(path);
            return file;
        }
    }

    /// <summary>Deletes the oldest recording that is not being written.</summary>
    /// <returns>False if there is none.</returns>
    public bool DeleteOldest()
    {
        lock (_gate)
        {
            // A base's parts fill more slowly than its rover's, so within a run their numbers do not say which is older.
            Part? oldest = Parts()
                .Where(part => part.Run != _run || part.Number != _lastParts.GetValueOrDefault(part.Ending))
                .DistinctBy(part => part.Ending)
                .MinBy(part => (part.Run, File.GetLastWriteTimeUtc(part.File)));
            if (oldest is not null)
            {
                File.Delete(oldest.File);
            }

            return oldest is not null;
        }
    }

    /// <summary>The recordings in the folder, oldest first.</summary>
    private List<Part> Parts()
    {
        var parts = new List<Part>();
        foreach (string file in Directory.EnumerateFiles(path, "run*-*"))
        {
            if (Path.GetExtension(file) is (RecordingSink.Rover or RecordingSink.Base) and string ending
                && Path.GetFileNameWithoutExtension(file)["run".Length..].Split('-') is [string first, string second]
                && int.TryParse(first, NumberStyles.None, null, out int run)
                && int.TryParse(second, NumberStyles.None, null, out int number))
            {
                parts.Add(new Part(file, ending, run, number));
            }
        }

        return [.. parts.OrderBy(part => (part.Run, part.Number))];
    }

    private sealed record Part(string File, string Ending, int Run, int Number);
}
