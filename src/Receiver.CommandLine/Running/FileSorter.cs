using Receiver.CommandLine.Settings;
using Receiver.Devices.Outputs;
using Receiver.Devices.Posix;
using Receiver.Files;
using Receiver.Protocols.Rinex;

namespace Receiver.CommandLine.Running;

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
        List<string> sources = sorter.Observations(settings.Sources), bases = sorter.Observations(settings.BaseSources);
        return settings with { Sources = sources, BaseSources = bases, NavigationFiles = [.. sorter._navigation.Distinct()] };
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
    private static RinexKind KindOf(string path)
    {
        string stored = ZipMembers.Split(path).Stored;
        if (path == InputFile.StandardInputPath || !File.Exists(stored) || PathKinds.Of(stored) != PathKind.Stored)
        {
            return RinexKind.None;
        }

        using InputFile file = InputFile.Open(path);
        return RinexFile.Detect(file.Peek(RinexFile.HeadBytes));
    }

    private void AddNavigation(IEnumerable<string> given)
    {
        foreach (string path in given)
        {
            string[] files = ZipMembers.Expand(path);
            _navigation.AddRange(files.Where(file => files.Length == 1 || KindOf(file) == RinexKind.Navigation));
        }
    }

    private List<string> Observations(IReadOnlyList<string> given)
    {
        List<string> kept = [];
        foreach (string path in given)
        {
            (string Path, RinexKind Kind)[] files = Array.ConvertAll(ZipMembers.Expand(path), file => (file, KindOf(file)));
            bool isRinexArchive = Array.Exists(files, file => file.Kind == RinexKind.Observations);
            foreach ((string file, RinexKind kind) in files)
            {
                if (kind == RinexKind.Navigation)
                {
                    _navigation.Add(file);
                }
                else if (kind == RinexKind.Other || (kind == RinexKind.None && isRinexArchive))
                {
                    _warn($"{InputException.Printable(file)} holds neither observations nor navigation data, and is not used");
                }
                else
                {
                    kept.Add(file);
                }
            }
        }

        return kept.Count > 0 || given.Count == 0
            ? kept
            : throw new InputException($"expected RINEX observation data or a receiver's log, but {given[0]} has none; give navigation data beside one");
    }
}
