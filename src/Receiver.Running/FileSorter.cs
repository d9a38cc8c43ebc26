using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Files;
using Receiver.Protocols.Rinex;
using Receiver.Running.Settings;

namespace Receiver.Running;

/// <summary>Puts each file where its content belongs, so that a glob or a station's zip archive can be given as it comes.</summary>
internal sealed class FileSorter
{
    private readonly List<string> _navigation = [];
    private readonly Action<string> _warn;

    private FileSorter(Action<string> warn) => _warn = warn;

    /// <exception cref="InputException">The sources hold no observations.</exception>
    public static RunSettings Sort(RunSettings settings, Action<string> warn)
    {
        settings = WithRecordedBase(settings);
        var sorter = new FileSorter(warn);
        sorter.AddNavigation(settings.NavigationFiles);
        List<string> sources = sorter.Observations(settings.Sources);
        try
        {
            settings = settings with { BaseSources = sorter.Observations(settings.BaseSources) };
        }
        catch (IOException error)
        {
            settings = settings with { BaseProblem = error.Message };
        }

        return settings with { Sources = sources, NavigationFiles = [.. sorter._navigation.Distinct()] };
    }

    /// <summary>A glob over a recording also brings its base's parts, and those must never be taken for the rover's.</summary>
    private static RunSettings WithRecordedBase(RunSettings settings)
    {
        ILookup<bool, string> isBase = settings.Sources.ToLookup(path => Path.GetExtension(path) == RecordingSink.Base);
        return !isBase.Contains(true) || !isBase[false].Any(path => Path.GetExtension(path) == RecordingSink.Rover) ? settings : settings with
        {
            Sources = [.. isBase[false]],
            BaseSources = [.. settings.BaseSources, .. isBase[true]],
            Monitor = settings.Monitor with { Base = settings.Monitor.Base ?? new() },
        };
    }

    /// <summary>Ports and pipes cannot be looked into without taking from them.</summary>
    private static Sighted Look(string path)
    {
        string stored = ZipMembers.Split(path).Stored;
        if (path == InputFile.StandardInputPath || !File.Exists(stored) || PathKinds.Of(stored) != PathKind.Stored)
        {
            return new Sighted(path, RinexKind.None, null, IsEmpty: false);
        }

        using InputFile file = InputFile.Open(path);
        ReadOnlySpan<byte> head = file.Peek(RinexFile.HeadBytes);
        return new Sighted(path, RinexFile.Detect(head), WrongFiles.Describe(head), head.IsEmpty);
    }

    private void AddNavigation(IEnumerable<string> given)
    {
        foreach (string path in given)
        {
            string[] files = ZipMembers.Expand(path);
            _navigation.AddRange(files.Where(file => files.Length == 1 || Look(file).Kind == RinexKind.Navigation));
        }
    }

    private List<string> Observations(IReadOnlyList<string> given)
    {
        Sighted[][] groups = [.. given.Select(path => Array.ConvertAll(ZipMembers.Expand(path), Look))];
        bool hasRinex = Array.Exists(groups, HasRinex);
        List<string> kept = [];
        foreach (Sighted[] files in groups)
        {
            bool isRinexArchive = HasRinex(files);
            foreach (Sighted file in files)
            {
                string? problem = file.Wrong ?? (file.IsEmpty && hasRinex ? "is empty" : null)
                    ?? (file.Kind == RinexKind.Other || (file.Kind == RinexKind.None && isRinexArchive) ? "holds neither observations nor navigation data" : null);
                if (file.Kind == RinexKind.Navigation)
                {
                    _navigation.Add(file.Path);
                }
                else if (problem is not null)
                {
                    _warn($"{InputException.Printable(file.Path)} {problem}, and is not used");
                }
                else
                {
                    kept.Add(file.Path);
                }
            }
        }

        return kept.Count > 0 || given.Count == 0
            ? kept
            : throw new InputException($"expected RINEX observation data or a receiver's log, but {given[0]} has none"
                + (Array.Exists(groups[0], file => file.Wrong is not null) ? "" : "; give navigation data beside one"));

        static bool HasRinex(Sighted[] files) => Array.Exists(files, file => file.Kind == RinexKind.Observations);
    }

    /// <param name="Wrong">What it is, if it is none of the data that its name promises.</param>
    private sealed record Sighted(string Path, RinexKind Kind, string? Wrong, bool IsEmpty);
}
