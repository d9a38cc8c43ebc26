using Receiver.Devices.Posix;
using Receiver.Monitor;
using Receiver.Monitor.OwnFix;
using Receiver.Reporting.Encoders;

namespace Receiver.Running.Live;

/// <summary>
/// Stands between the monitor and the outputs, and makes every verdict expire. An epoch that is not current is replaced by a
/// stale record, and so is every second without a current epoch. The caller supplies the time, in seconds from the start.
/// </summary>
/// <param name="hostTime">The true time, where the host knows it. It shows a delay that was there from the first epoch.</param>
internal sealed class Watchdog(TimeSpan staleAfter, Action<EpochReport> publish, Func<HostTime?>? hostTime = null)
{
    public const string NoData = "no data from the receiver";
    public const string NoEpochs = "the data holds no current observations";
    public const string NotAdvancing = "the time tag is frozen or went backward";
    public const string Behind = "the epoch arrived late";
    public const string BehindHost = "the time tag is behind the host's synchronised clock";

    /// <summary>Rides out one lost epoch at 1 Hz, and leaves over half of a 6 s time to alert to the rest of the system.</summary>
    public static readonly TimeSpan DefaultStaleAfter = TimeSpan.FromSeconds(2.5);

    private const double RepeatSeconds = 1;

    /// <summary>Tags that are further behind the true time belong to a replay or a simulation, and not to a backlog.</summary>
    private const double MaxBacklogSeconds = 300;

    private readonly double _limitSeconds = staleAfter.TotalSeconds;
    private readonly EpochReport _stale = new(), _early = new();
    private readonly StreamAge _age = new();
    private double _nextStaleSeconds = staleAfter.TotalSeconds;
    private (double? Age, double ByHost, double AtSeconds)? _admitted;
    private bool _isSpoofed;
    private double _lastBytesSeconds = double.NegativeInfinity;

    public long StaleRecords { get; private set; }

    public EpochReport? LastPublished { get; private set; }

    /// <summary>What the stale records say of whose position is missing.</summary>
    public PositionSource Source
    {
        init => _stale.PositionSource = value;
        get => _stale.PositionSource;
    }

    /// <inheritdoc cref="StreamAge.Reconnected"/>
    public void Reconnected() => _age.Reconnected();

    public void BytesArrived(double nowSeconds) => _lastBytesSeconds = nowSeconds;

    /// <summary>Judges an epoch's age ahead of its report, which goes on ageing until it is checked.</summary>
    /// <returns>Whether it is current.</returns>
    public bool Admit(in EpochBound bound, double nowSeconds)
    {
        (_early.Status, _early.LeapSeconds) = (bound.Status, bound.LeapSeconds);
        (_early.Week, _early.TimeOfWeekSeconds) = (bound.HasWeek ? bound.Tag.Week : null, bound.HasTime ? bound.Tag.SecondsOfWeek : null);
        (double? age, double ageByHost) = Measure(_early, nowSeconds);
        _admitted = (age, ageByHost, nowSeconds);
        return age < _limitSeconds && ageByHost < _limitSeconds;
    }

    /// <summary>Publishes the report if its time tag shows it to be current, and a stale record otherwise.</summary>
    public void Check(EpochReport report, double nowSeconds)
    {
        _isSpoofed = report.Interference == InterferenceState.Spoofing;
        (double? age, double ageByHost) = _admitted is var (then, thenByHost, atSeconds)
            ? (then + (nowSeconds - atSeconds), thenByHost + (nowSeconds - atSeconds))
            : Measure(report, nowSeconds);
        _admitted = null;
        if (age < _limitSeconds && ageByHost < _limitSeconds)
        {
            Pass(report, nowSeconds - Math.Max(age.Value, ageByHost));
            return;
        }

        _stale.Reset(EpochStatus.Stale, age is null ? NotAdvancing : age < _limitSeconds ? BehindHost : Behind);
        (_stale.Week, _stale.TimeOfWeekSeconds, _stale.LeapSeconds) = (report.Week, report.TimeOfWeekSeconds, report.LeapSeconds);
        PublishStale(nowSeconds);
    }

    /// <summary>Publishes the report as current from the given time, whatever its time tag.</summary>
    public void Pass(EpochReport report, double sinceSeconds)
    {
        _isSpoofed = report.Interference == InterferenceState.Spoofing;
        _nextStaleSeconds = sinceSeconds + (report.Status == EpochStatus.Stale ? RepeatSeconds : _limitSeconds);
        LastPublished = report;
        publish(report);
    }

    /// <summary>To be called several times a second.</summary>
    public void Tick(double nowSeconds)
    {
        if (nowSeconds >= _nextStaleSeconds)
        {
            _stale.Reset(EpochStatus.Stale, nowSeconds - _lastBytesSeconds < _limitSeconds / 2 ? NoEpochs : NoData);

            // Counting from when the record was due keeps the ticks' lateness from adding up.
            PublishStale(nowSeconds - _nextStaleSeconds < RepeatSeconds / 2 ? _nextStaleSeconds : nowSeconds);
        }
    }

    /// <returns>The age is null if the tag did not advance.</returns>
    private (double? Age, double ByHost) Measure(EpochReport report, double nowSeconds) =>
        (report.TimeOfWeekSeconds is { } tag ? _age.Measure(nowSeconds, tag, report.Status) : 0, LeastAgeByHost(report));

    /// <returns>0 where the host's clock says nothing about the epoch.</returns>
    private double LeastAgeByHost(EpochReport report) =>
        report.Utc() is { } tag && hostTime?.Invoke() is { } host && (host.Utc - tag).TotalSeconds is < MaxBacklogSeconds and var age
            ? Math.Max(0, age - host.MaxErrorSeconds)
            : 0;

    private void PublishStale(double nowSeconds)
    {
        // Silence does not end the hold of spoofing.
        _stale.Interference = _isSpoofed ? InterferenceState.Spoofing : InterferenceState.None;
        StaleRecords++;
        Pass(_stale, nowSeconds);
    }
}
