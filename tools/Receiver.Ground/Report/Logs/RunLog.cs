using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;

namespace Receiver.Ground.Report;

/// <summary>What a report needs of one run: every epoch's verdict, and a bounded history of each satellite.</summary>
internal sealed class RunLog(LoggedRecord first, RunEpochs epochs)
{
    public const int MaxEvents = 1000;

    private const int MaxReasons = 200;

    /// <summary>Records without a date are placed by their time of week only if that moves them by less than this.</summary>
    private const double MaxUndatedStepSeconds = 3600;

    private readonly EventFinder _finder = new();
    private Shortfall? _shortfall;
    private bool _hasHadLevels;

    /// <summary>How far the stream's count of leap seconds is from the built-in table's.</summary>
    private int _extraLeapSeconds;

    public RunEpochs Epochs => epochs;

    public SortedDictionary<string, SatelliteHistory> Satellites { get; } = new(StringComparer.Ordinal);

    /// <summary>The satellites that were excluded in some epoch.</summary>
    public SortedSet<string> Excluded { get; } = new(StringComparer.Ordinal);

    /// <summary>The first <see cref="MaxEvents"/> events, each with the index of its epoch.</summary>
    public List<(int Epoch, string Text)> Events { get; } = [];

    public int EventCount { get; private set; }

    /// <summary>How many epochs were unavailable for each reason.</summary>
    public Dictionary<string, int> Reasons { get; } = [];

    /// <summary>How many epochs had no carrier level for each reason.</summary>
    public Dictionary<string, int> CarrierReasons { get; } = [];

    /// <summary>How many of the epochs before the first with levels had each reason.</summary>
    public Dictionary<string, int> StartReasons { get; } = [];

    /// <summary>The run's own. NaN where there is none.</summary>
    public (double Horizontal, double Vertical) LimitsMeters { get; } = first.LimitsMeters;

    /// <summary>Limits to draw in their place.</summary>
    public (double? Horizontal, double? Vertical) DrawnLimitsMeters { get; set; }

    /// <summary>Null if the log does not name them.</summary>
    public string? Settings { get; set; }

    /// <summary>The program and the model files; null if the log does not say.</summary>
    public string? MadeBy { get; set; }

    /// <summary>Those that the monitor raised, each with the index of the epoch in which it first did.</summary>
    public OrderedDictionary<string, int> Warnings { get; } = [];

    /// <summary>The lines of the monitor's summary, which only a raw log gives.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What the stream lacked, which only a raw log tells.</summary>
    public string? WhyNoPosition { get; set; }

    /// <summary>Whether the time axis counts from the start of GPS time. If no record has a week, it counts from the first record.</summary>
    public bool IsDated { get; private set; }

    /// <summary>The median step between records.</summary>
    public double IntervalSeconds { get; private set; } = 1;

    /// <summary>Why few epochs were available, and what would help; nothing if most were.</summary>
    public IEnumerable<string> Explanation => _shortfall?.Explain() ?? [];

    public void Add(LoggedRecord record)
    {
        LoggedEpoch epoch = record.Epoch;
        Settings ??= record.Settings;
        MadeBy ??= record.MadeBy;
        foreach (string warning in record.Warnings.TakeWhile(_ => Warnings.Count < MaxReasons))
        {
            Warnings.TryAdd(warning, Epochs.Count);
        }

        if (record.LeapSeconds is { } stated)
        {
            _extraLeapSeconds = stated - LeapSeconds.At(new GpsTime(0, epoch.DatedSeconds));
        }

        if (epoch.Position.IsFinite)
        {
            _shortfall ??= NewShortfall(epoch);
        }

        _shortfall?.Count(epoch.Position.IsFinite, epoch.Available, record.Reason, record.Values);
        NoteReason(epoch, record.Reason);
        _finder.Next(record).ForEach(AddEvent);
        if (record.CarrierReason is { } unproved)
        {
            Tally(CarrierReasons, unproved);
        }

        record.Satellites.ForEach(AddSatellite);
        Epochs.Add(epoch);
    }

    /// <summary>Call after the last record.</summary>
    public void Finish()
    {
        PlaceInTime();
        foreach (SatelliteHistory satellite in Satellites.Values)
        {
            satellite.ThinFor(Epochs.Count);
        }
    }

    /// <summary>For a finished run that will not be drawn. Its figures and its track stay.</summary>
    public void DropDetails()
    {
        _shortfall = null;
        Satellites.Clear();
        Events.Clear();
        Events.TrimExcess();
        Reasons.Clear();
        Reasons.TrimExcess();
    }

    public bool Has(Conditions any) => Epochs.Any(epoch => epoch.Has(any));

    /// <summary>Whether records are missing, or time went back, just before this epoch.</summary>
    public bool IsAfterGap(int epoch) =>
        epoch > 0 && Epochs[epoch].Seconds - Epochs[epoch - 1].Seconds is var step && (step < 0 || step > Math.Max(5, 3 * IntervalSeconds));

    /// <summary>Of a place on the time axis of a run that <see cref="IsDated"/>.</summary>
    public DateTime UtcAt(double seconds) => new GpsTime(0, Math.Round(seconds - _extraLeapSeconds - LeapSeconds.At(new GpsTime(0, seconds)), 3)).ToDateTime();

    public string TimeOf(int epoch) =>
        IsDated ? UtcAt(Math.Round(Epochs[epoch].Seconds, 2)).ToString("yyyy-MM-dd HH:mm:ss.FF", null) : $"{Epochs[epoch].Seconds:F1} s";

    /// <summary>ISO 8601; null if the run has no date.</summary>
    public string? IsoTimeOf(int epoch) => IsDated ? UtcAt(Epochs[epoch].Seconds).ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", null) : null;

    private static void Tally(Dictionary<string, int> counts, string text)
    {
        string key = counts.Count < MaxReasons || counts.ContainsKey(text) ? text : "other";
        counts[key] = counts.GetValueOrDefault(key) + 1;
    }

    /// <summary>Where a log does not name its operation, only lpv200 has a vertical limit of its own.</summary>
    private Shortfall NewShortfall(in LoggedEpoch epoch)
    {
        bool isApproach = Settings?.Contains($"--operation {Operation.Lpv200.Name()}", StringComparison.Ordinal)
            ?? LimitsMeters.Vertical == OperationLimits.Of(new MonitorOptions()).VerticalMeters;
        var options = new MonitorOptions
        {
            Operation = isApproach ? Operation.Lpv200 : Operation.Rnp01,
            HorizontalAlertLimitMeters = LimitsMeters.Horizontal > 0 ? LimitsMeters.Horizontal : null,
            VerticalAlertLimitMeters = LimitsMeters.Vertical > 0 ? LimitsMeters.Vertical : null,
            Base = float.IsFinite(epoch.BaseAgeSeconds) || Settings?.Contains("--base", StringComparison.Ordinal) == true ? new BaseOptions() : null,
        };
        return new Shortfall(options, OperationLimits.Of(options));
    }

    private void AddEvent(string text)
    {
        if (++EventCount <= MaxEvents)
        {
            Events.Add((Epochs.Count, text));
        }
    }

    private void NoteReason(in LoggedEpoch epoch, string? reason)
    {
        _hasHadLevels |= epoch.IsProtected;
        if (!epoch.Available)
        {
            Tally(Reasons, reason ?? Standing.Of(epoch).Name);
        }

        if (!_hasHadLevels)
        {
            Tally(StartReasons, reason ?? Standing.Of(epoch).Name);
        }
    }

    private void AddSatellite(LoggedSatellite satellite)
    {
        if (!Satellites.TryGetValue(satellite.Id, out SatelliteHistory? history))
        {
            Satellites.Add(satellite.Id, history = new SatelliteHistory());
        }

        if (satellite.Use == SatelliteUse.Rejected)
        {
            Tally(history.Rejections, satellite.Rejection);
        }

        if (satellite.Use == SatelliteUse.Excluded)
        {
            Excluded.Add(satellite.Id);
        }

        history.Add(Epochs.Count, satellite.Use, satellite.ResidualMeters, satellite.AzimuthDegrees, satellite.ElevationDegrees);
    }

    /// <summary>Gives every epoch a place on the time axis, also those of a cold start and the stale ones, which have no date.</summary>
    private void PlaceInTime()
    {
        int firstDated = Epochs.FindIndex(epoch => double.IsFinite(epoch.DatedSeconds));
        IsDated = firstDated >= 0;
        for (int i = Math.Max(0, firstDated); i < Epochs.Count; i++)
        {
            double dated = Epochs[i].DatedSeconds;
            Epochs[i] = Epochs[i] with { Seconds = double.IsFinite(dated) ? dated : i == 0 ? 0 : Epochs[i - 1].Seconds + StepBefore(i) };
        }

        for (int i = firstDated - 1; i >= 0; i--)
        {
            Epochs[i] = Epochs[i] with { Seconds = Epochs[i + 1].Seconds - StepBefore(i + 1) };
        }

        IEnumerable<double> steps = Epochs.Indices.Skip(1).Select(i => Epochs[i].Seconds - Epochs[i - 1].Seconds).Where(step => step > 0);
        IntervalSeconds = Selection.Find(steps, count => count / 2) is > 0 and var median ? median : 1;
    }

    /// <summary>Stale records come once a second, which is the step wherever the tags do not tell.</summary>
    private double StepBefore(int epoch) =>
        GpsTime.SecondsBetween(Epochs[epoch].TimeOfWeekSeconds, Epochs[epoch - 1].TimeOfWeekSeconds) is > 0 and < MaxUndatedStepSeconds and var step
            ? step
            : 1;
}
