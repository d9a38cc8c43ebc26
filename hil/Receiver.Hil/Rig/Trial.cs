using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Hil.Judging;
using Receiver.Hil.Streams;
using Receiver.Protocols.Rinex;
using Receiver.Running;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Hil.Rig;

/// <summary>A scenario made ready to play. Its files have been read through once, so whatever is wrong with them is known early.</summary>
internal sealed class Trial
{
    private readonly IReadOnlyList<NavigationRecord> _navigation = [];

    /// <exception cref="InputException">A file is unusable, or a fault never takes effect.</exception>
    public Trial(Scenario scenario, Action<string> warn)
    {
        Scenario = scenario;
        Options = RunOptions.Located(scenario.Options, scenario.Folder);
        Settings = SettingsOf(Options, isNeeded: scenario.Recording is { Truth: null });
        if (scenario.Recording is { } recording)
        {
            Settings = FileSorter.Sort(WithFiles(Settings, recording), warn);
            _navigation = RinexNavigation.Load(Settings.NavigationFiles, warn).Records;
            DateOnly? date = Settings.Monitor.Date is null ? RecordedLog.RinexDate(Settings.Sources) : null;
            Settings = Settings with { Monitor = Settings.Monitor with { Date = Settings.Monitor.Date ?? date } };
            FileOptions = OptionsForFiles(date);
        }

        Survey(warn);
        BaseLog = scenario.BaseLog() ?? RecordedBaseWithFaults(warn);
        Yardstick = scenario.Recording switch
        {
            null => Yardstick.Of(scenario.Sky!.Settings.Track),
            { Truth: { } truth } => Yardstick.Given(truth, warn),
            _ => Yardstick.FaultFreeRun(Settings),
        };
    }

    public Scenario Scenario { get; }

    /// <summary>The scenario's options, for a program on this machine.</summary>
    public IReadOnlyList<string> Options { get; }

    /// <summary>What the program must be told besides, to read the recording: its navigation files, its day, and a base as it is.</summary>
    public IReadOnlyList<string> FileOptions { get; } = [];

    public RunSettings Settings { get; }

    /// <summary>A base that the rig has simulated or added faults to; null if there is none.</summary>
    public byte[]? BaseLog { get; }

    public Yardstick Yardstick { get; }

    /// <summary>The mean rate of the log. Its first epoch, which brings every ephemeris at once, is left out.</summary>
    public double BytesPerSecond { get; private set; }

    /// <summary>A delay means nothing unless the epochs around it go out at their own pace.</summary>
    public bool NeedsRealTime => Scenario.RealTime || Scenario.Faults.Any(fault => fault.IsOfLink);

    private Fault[] BaseFaults => [.. Scenario.Faults.Where(fault => fault.StrikesBase)];

    public IEnumerable<Burst> Bursts() => Bursts(warn: _ => { });

    /// <summary>The program under test may be of another release, with other options. Then it is for that program to refuse them.</summary>
    private static RunSettings SettingsOf(IReadOnlyList<string> options, bool isNeeded)
    {
        try
        {
            return RunOptions.Parse(options);
        }
        catch (UsageException error)
        {
            return isNeeded ? throw new InputException($"the options are wrong: {error.Message}", error) : new RunSettings();
        }
    }

    private static RunSettings WithFiles(RunSettings settings, Recording recording) => settings with
    {
        Sources = recording.Files,
        NavigationFiles = [.. settings.NavigationFiles, .. recording.NavigationFiles],
        BaseSources = [.. settings.BaseSources, .. recording.BaseFiles],
        Monitor = recording.BaseFiles.Count > 0 ? settings.Monitor with { Base = settings.Monitor.Base ?? new() } : settings.Monitor,
    };

    private string[] OptionsForFiles(DateOnly? date)
    {
        RunSettings own = SettingsOf(Options, isNeeded: false);
        IEnumerable<string> bases = BaseFaults.Length > 0 ? [] : Settings.BaseSources.Except(own.BaseSources);

        // An option replaces the list of a settings file, so the navigation files are all named again.
        return
        [
            .. Settings.NavigationFiles.SelectMany(path => (string[])["--nav", path]),
            .. bases.SelectMany(path => (string[])["--base", path]),
            .. date is { } day ? (string[])["--date", day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)] : [],
        ];
    }

    private IEnumerable<Burst> Bursts(Action<string> warn) => Scenario.Recording is null
        ? Scenario.Bursts()
        : Inject(Settings.Sources, [.. Scenario.Faults.Where(fault => fault.StrikesRover)], warn);

    private IEnumerable<Burst> Inject(IReadOnlyList<string> files, Fault[] faults, Action<string> warn) => FaultInjector.Apply(
        RecordedLog.Pieces(files, Navigation(), warn), faults, files[0], !Scenario.FaultsMayMiss, Settings.Monitor.Date, Navigation());

    /// <summary>Each reader needs its own, since it remembers how far it has been played.</summary>
    private RinexNavigation? Navigation() => _navigation.Count > 0 ? new RinexNavigation(_navigation) : null;

    private void Survey(Action<string> warn)
    {
        (double bytes, double seconds) = (0, 0);
        foreach (Burst burst in Bursts(warn).Skip(1))
        {
            (bytes, seconds) = (bytes + burst.LineBytes, burst.Seconds);
        }

        BytesPerSecond = seconds > 0 ? bytes / seconds : 0;
    }

    /// <summary>A fault's start counts from the rover's first epoch, and a real base's log begins at another time.</summary>
    private byte[]? RecordedBaseWithFaults(Action<string> warn)
    {
        if (BaseFaults.Length == 0)
        {
            return null;
        }

        double StartOf(IReadOnlyList<string> files) => Inject(files, [], _ => { }).FirstOrDefault(burst => burst.HasTime) is { } first
            ? first.TrueTime.SecondsOfWeek - first.Seconds
            : throw new InputException($"{files[0]} has no epoch with a time");

        double leadSeconds = Math.Round(GpsTime.SecondsBetween(StartOf(Settings.Sources), StartOf(Settings.BaseSources)), 1);
        Fault[] faults = [.. BaseFaults.Select(fault => fault with { StartSeconds = fault.StartSeconds + leadSeconds })];
        return [.. Inject(Settings.BaseSources, faults, warn).SelectMany(burst => burst.Bytes)];
    }
}
