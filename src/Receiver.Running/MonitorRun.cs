using Receiver.Devices.Outputs;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Caching;
using Receiver.Protocols.Rinex;
using Receiver.Reporting;
using Receiver.Running.Base;
using Receiver.Running.Caching;
using Receiver.Running.Programs;
using Receiver.Running.Settings;

namespace Receiver.Running;

/// <summary>A monitor with what every run puts around it: the navigation files, the base, the cache and the summary.</summary>
internal sealed class MonitorRun : IDisposable
{
    private RinexNavigation? _navigation;
    private CacheFolder? _cache;

    /// <param name="onReport">Called for each epoch, before it is counted.</param>
    public MonitorRun(MonitorOptions options, Action<EpochReport> onReport)
    {
        Monitor = new IntegrityMonitor(options, report =>
        {
            onReport(report);
            Summary!.Count(report, Written?.Invoke());
        })
        {
            BeforeEpoch = Prepare,
        };
        Summary = new RunSummary(options, Monitor);
    }

    public IntegrityMonitor Monitor { get; }

    public RunSummary Summary { get; }

    /// <summary>Shown each epoch's observations before the monitor works on them.</summary>
    public Action<ObservationEpoch>? Survey { get; set; }

    /// <summary>The record that the outputs got for the last epoch, where that need not be the monitor's.</summary>
    public Func<EpochReport?>? Written { get; init; }

    /// <summary>Where the base's data comes from; it is disposed with the run.</summary>
    public BaseInput? Base { get; set; }

    /// <summary>A base's file that cannot be opened is only told of, since the standalone records are worth having.</summary>
    public bool OutlivesBase { get; set; }

    public bool HasLostBase { get => field || Base is { IsUnusable: true }; private set; }

    /// <summary>Loads the navigation files and opens the base that the settings name.</summary>
    public void Connect(RunSettings settings, IOutput? baseRecording, Surroundings around, Action<string> warn)
    {
        _navigation = settings.NavigationFiles.Count > 0 ? RinexNavigation.Load(settings.NavigationFiles, warn) : null;
        if (_navigation?.Middle is { } middle)
        {
            Monitor.Decoder.SuggestTime(middle);
        }

        try
        {
            Base = settings.BaseProblem is { } problem
                ? throw new InputException(problem)
                : BaseSetup.Connect(settings, Monitor, baseRecording, around, warn);
        }
        catch (IOException error) when (OutlivesBase)
        {
            HasLostBase = true;
            warn(BaseInput.Unusable(error.Message));
        }
    }

    /// <summary>Only "araim run" does this, so that a check or a report never changes what the next flight starts from.</summary>
    public void OpenCache(RunSettings settings, Action<string> warn)
    {
        _cache = settings.CacheFolder is { } folder ? new CacheFolder(folder, warn) : null;
        Monitor.Cache = _cache is null ? null : new CacheKeeper(Monitor, _cache);
    }

    public void Dispose()
    {
        Monitor.Cache?.Save();
        _cache?.Dispose();
        (Monitor.Cache, _cache) = (null, null);
        Base?.Dispose();
    }

    /// <summary>Hands the monitor what a live run would have had by the time of this epoch.</summary>
    private void Prepare(ObservationEpoch epoch)
    {
        Survey?.Invoke(epoch);
        if (epoch.TimeKnown)
        {
            _navigation?.Advance(epoch.Time, Monitor.Decoder.Ephemerides);
            Base?.CatchUp(epoch);
        }
    }
}
