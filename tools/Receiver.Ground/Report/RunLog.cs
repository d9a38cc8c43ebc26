using Receiver.Gnss;
using Receiver.Monitor;

namespace Receiver.Ground.Report;

/// <summary>One record of a run. A number that the record lacks is NaN.</summary>
internal record struct LoggedEpoch(
    double Week, double TimeOfWeekSeconds, EpochStatus Status, bool Available, Vector3D Position, double HplMeters, double VplMeters, double TestRatio)
{
    /// <summary>On the run's time axis; see <see cref="RunLog.IsDated"/>.</summary>
    public double Seconds { get; set; }

    public double HorizontalErrorMeters { get; set; } = double.NaN;

    public double VerticalErrorMeters { get; set; } = double.NaN;

    public readonly bool IsProtected => Status is EpochStatus.Ok or EpochStatus.Excluded;

    public readonly bool IsMisleading => IsProtected && (HorizontalErrorMeters > HplMeters || VerticalErrorMeters > VplMeters);
}

/// <summary>What a report needs of a run: every epoch's verdict, and a bounded history of each satellite.</summary>
internal sealed class RunLog
{
    public const int MaxEvents = 1000;

    /// <summary>Records without a date are placed by their time of week only if that moves them by less than this.</summary>
    private const double MaxUndatedStepSeconds = 3600;

    public List<LoggedEpoch> Epochs { get; } = [];

    public SortedDictionary<string, SatelliteHistory> Satellites { get; } = new(StringComparer.Ordinal);

    /// <summary>The first <see cref="MaxEvents"/> events, each with the index of its epoch.</summary>
    public List<(int Epoch, string Text)> Events { get; } = [];

    public int EventCount { get; private set; }

    /// <summary>How many epochs were unavailable for each reason.</summary>
    public Dictionary<string, int> Reasons { get; } = [];

    public double HorizontalLimitMeters { get; set; } = double.NaN;

    public double VerticalLimitMeters { get; set; } = double.NaN;

    public bool LastLineWasCut { get; set; }

    /// <summary>Whether the time axis counts from the start of GPS time. If no record has a week, it counts from the first record.</summary>
    public bool IsDated { get; private set; }

    /// <summary>The median step between records.</summary>
    public double IntervalSeconds { get; private set; } = 1;

    public void AddEvent(string text)
    {
        if (++EventCount <= MaxEvents)
        {
            Events.Add((Epochs.Count, text));
        }
    }

    /// <summary>Gives every epoch a place on the time axis, also those of a cold start and the stale ones, which have no date.</summary>
    public void PlaceInTime()
    {
        int firstDated = Epochs.FindIndex(epoch => double.IsFinite(DatedSeconds(epoch)));
        IsDated = firstDated >= 0;
        for (int i = Math.Max(0, firstDated); i < Epochs.Count; i++)
        {
            double dated = DatedSeconds(Epochs[i]);
            Epochs[i] = Epochs[i] with { Seconds = double.IsFinite(dated) ? dated : i == 0 ? 0 : Epochs[i - 1].Seconds + StepBefore(i) };
        }

        for (int i = firstDated - 1; i >= 0; i--)
        {
            Epochs[i] = Epochs[i] with { Seconds = Epochs[i + 1].Seconds - StepBefore(i + 1) };
        }

        double[] steps = [.. Epochs.Zip(Epochs.Skip(1), (a, b) => b.Seconds - a.Seconds).Where(step => step > 0).Order()];
        IntervalSeconds = steps.Length > 0 ? steps[steps.Length / 2] : 1;
    }

    /// <summary>Whether records are missing, or time went back, just before this epoch.</summary>
    public bool IsAfterGap(int epoch) =>
        epoch > 0 && Epochs[epoch].Seconds - Epochs[epoch - 1].Seconds is var step && (step < 0 || step > Math.Max(5, 3 * IntervalSeconds));

    public string TimeOf(int epoch) =>
        IsDated ? new GpsTime(0, Epochs[epoch].Seconds).ToDateTime().ToString("yyyy-MM-dd HH:mm:ss.FF", null) : $"{Epochs[epoch].Seconds:F1} s";

    private static double DatedSeconds(in LoggedEpoch epoch) => (epoch.Week * GpsTime.SecondsPerWeek) + epoch.TimeOfWeekSeconds;

    /// <summary>Stale records come once a second, which is the step wherever the tags do not tell.</summary>
    private double StepBefore(int epoch) =>
        GpsTime.SecondsBetween(Epochs[epoch].TimeOfWeekSeconds, Epochs[epoch - 1].TimeOfWeekSeconds) is > 0 and < MaxUndatedStepSeconds and var step
            ? step
            : 1;
}
