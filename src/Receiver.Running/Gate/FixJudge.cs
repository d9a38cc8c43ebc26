using Receiver.Devices;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Lanes;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols.Fixes;

namespace Receiver.Running.Gate;

/// <summary>
/// Rules on each message that states a fix, by the region of that fix's own epoch. A region is never carried to another epoch, and it
/// expires, so a monitor that stops passes nothing. Once one message of an epoch is withdrawn, so are the rest. The caller supplies
/// the time. <see cref="Offer"/> may be called from another thread than the rest.
/// </summary>
internal sealed class FixJudge(OperationLimits limits)
{
    /// <summary>PX4 wants an acknowledgement within 250 ms, and one may be queued behind a fix.</summary>
    public const double HoldSeconds = 0.15;

    /// <summary>A fix must begin this soon after its region. Its last sentences may be much later, on a slow line.</summary>
    private const double FirstMessageSeconds = 0.5, LastMessageSeconds = 1;

    /// <summary>An autopilot takes a fix to be as new as its arrival, so it may wait no longer than this for the line.</summary>
    private const double MaxQueuedSeconds = 0.5;

    private readonly Geoid _geoid = new();
    private readonly SpinGate _gate = new();
    private readonly long[] _fixes = new long[Enum.GetValues<Ruling>().Length];
    private Offered? _newest;
    private long _lastUsed;
    private double _distrustedUntilSeconds = double.NegativeInfinity;

    // The last epoch that had a bound, and the last that had none. A stray message of the second kind must not end the first.
    private Epoch? _bounded, _unbounded;
    private (Ruling Ruling, double Seconds) _latest = (Ruling.Incomplete, 0);

    /// <summary>
    /// Told for each epoch, and again if the rest of it is withdrawn: its time, the ruling, and why it has no levels if it has none.
    /// </summary>
    public Action<FixTime, Ruling, string?>? Ruled { get; set; }

    /// <summary>The highest levels of the epoch that was last checked. A message without a height must not lower them.</summary>
    public ProtectionLevels Levels { get; private set; }

    /// <summary>When the last bound was offered, and why it had no region; null before the first.</summary>
    public (double Seconds, string? Reason)? LastOffer => Newest is { } newest ? (newest.Seconds, newest.Bound.Reason) : null;

    private Offered? Newest
    {
        get
        {
            using (_gate.Enter())
            {
                return _newest;
            }
        }
    }

    /// <summary>How many epochs have had this ruling.</summary>
    public long CountOf(Ruling ruling) => _fixes[(int)ruling];

    /// <param name="isCurrent">False if the watchdog finds the epoch late.</param>
    public void Offer(in EpochBound bound, bool isCurrent, double nowSeconds)
    {
        using (_gate.Enter())
        {
            _newest = new Offered(bound, isCurrent, nowSeconds, (_newest?.Number ?? 0) + 1);
        }
    }

    /// <summary>After the process has stood still, nobody knows the age of what waited in its ports.</summary>
    public void Distrust(double nowSeconds) => _distrustedUntilSeconds = nowSeconds + (2 * HoldSeconds);

    /// <summary>The first of three steps for a message that claims a fix: finds its epoch.</summary>
    /// <returns>False while its region may still come.</returns>
    public bool TryOpen(in FixStatement message, double arrivedSeconds, double nowSeconds)
    {
        if (message.Time is not { } time || Holds(_unbounded, time) || Holds(_bounded, time))
        {
            return true;
        }

        Offered? newest = Newest;
        if (newest is { } own && own.Bound.Covers(time) && own.Number != _lastUsed)
        {
            bool isLate = !own.IsCurrent || nowSeconds - own.Seconds > FirstMessageSeconds || arrivedSeconds < _distrustedUntilSeconds;
            _bounded = new Epoch(time, isLate ? Ruling.Late : own.Bound.Region is null ? Ruling.NoLevel : Ruling.Pass, own);
            _lastUsed = own.Number;
            return true;
        }

        bool isRecent = nowSeconds - newest?.Seconds < LastMessageSeconds;
        bool isPast = isRecent && time.SecondsAfter(newest!.Value.Bound.Instant, newest.Value.Bound.LeapSeconds) < 0;
        if (!isPast && nowSeconds - arrivedSeconds < HoldSeconds)
        {
            return false;
        }

        Ruling ruling = isPast ? Ruling.Late : isRecent && !newest!.Value.Bound.HasTime ? Ruling.NoLevel : Ruling.NoObservations;
        _unbounded = new Epoch(time, ruling, newest.GetValueOrDefault());
        return true;
    }

    /// <summary>The second step: checks the coordinates of the message, and of those of its epoch that have come behind it.</summary>
    /// <returns>False if the message is of another epoch than the one that has a region.</returns>
    public bool Inspect(in FixStatement message)
    {
        if (message.Time is not { } time || _bounded is not { } epoch || !Holds(epoch, time))
        {
            return false;
        }

        if (epoch is { Ruling: Ruling.Pass, Offered.Bound.Region: { } region } && message is { Claims: true, Place: { } place })
        {
            ProtectionLevels own = LevelsOf(message, place, region), before = epoch.Levels;
            Levels = epoch.Levels = new ProtectionLevels(
                Math.Max(own.HorizontalMeters, before.HorizontalMeters), Math.Max(own.VerticalMeters, before.VerticalMeters));
            epoch.Ruling = limits.FirstExceeded(Levels) switch
            {
                null => Ruling.Pass,
                Unavailable.Hpl => Ruling.OverHorizontalLimit,
                _ => Ruling.OverVerticalLimit,
            };
            epoch.IsChecked |= message.HasHeight || limits.VerticalMeters is null;
            _bounded = epoch;
        }

        return true;
    }

    /// <summary>The last step. A message without all the coordinates waits for one of its epoch that has them.</summary>
    /// <param name="queuedSeconds">How long the autopilot's line needs for what is ahead of the message.</param>
    public Ruling Rule(in FixStatement message, double arrivedSeconds, double nowSeconds, double queuedSeconds)
    {
        if (message.Time is not { } time)
        {
            // These two have no time and no coordinates, and follow the sentences before them.
            return message.Message is not (FixMessage.Gsa or FixMessage.Vtg) ? Ruling.Incomplete
                : nowSeconds - _latest.Seconds < LastMessageSeconds ? _latest.Ruling
                : Ruling.Late;
        }

        ref Epoch? slot = ref Holds(_unbounded, time) ? ref _unbounded : ref _bounded;
        Epoch epoch = slot.GetValueOrDefault();
        ulong bit = (ulong)FixLog.BitOf(message.Message) << (message.IsSecondary ? 32 : 0);
        Ruling ruling = epoch.Ruling != Ruling.Pass ? epoch.Ruling
            : (epoch.Seen & bit) != 0 ? Ruling.Repeated
            : nowSeconds - epoch.Offered.Seconds > LastMessageSeconds ? Ruling.Late
            : queuedSeconds > MaxQueuedSeconds ? Ruling.Queued
            : message.Place is null && message.Message != FixMessage.Status ? Ruling.Incomplete
            : epoch.IsChecked ? Ruling.Pass
            : nowSeconds - arrivedSeconds < HoldSeconds ? Ruling.Wait
            : Ruling.Incomplete;
        if (ruling == Ruling.Wait)
        {
            return ruling;
        }

        if (ruling != epoch.Told)
        {
            _fixes[(int)ruling]++;
            Ruled?.Invoke(time, ruling, ruling == Ruling.NoLevel ? epoch.Offered.Bound.Reason : null);
        }

        (slot, _latest) = (epoch with { Ruling = ruling, Told = ruling, Seen = epoch.Seen | bit }, (ruling, nowSeconds));
        return ruling;
    }

    private static bool Holds(in Epoch? epoch, FixTime time) => epoch is { } open
        && (open.Offered.Bound.Covers(open.Time) ? open.Offered.Bound.Covers(time) : open.Time.Matches(time, LeapSecondsOf(open)));

    private static int LeapSecondsOf(in Epoch epoch) => epoch.Offered.Number > 0 ? epoch.Offered.Bound.LeapSeconds : LeapSeconds.Latest;

    /// <summary>
    /// An autopilot flies by the height above the sea, so a separation that no geoid explains counts as an error of height.
    /// </summary>
    private ProtectionLevels LevelsOf(in FixStatement message, Geodetic place, in Region region)
    {
        Vector3D point = message.Position ?? (place with { HeightMeters = Geodetic.FromEcef(region.Centre).HeightMeters }).ToEcef();
        ProtectionLevels levels = EpochBound.LevelsOf(point, region);

        // A sentence that leaves out the separation has had its altitude taken for a height above the ellipsoid.
        double? separation = message.SeparationMeters
            ?? (message is { Message: FixMessage.Gga or FixMessage.Gns, HasHeight: true } ? 0 : null);
        double misfit = Math.Abs(separation - _geoid.SeparationMeters(place.LatitudeDegrees, place.LongitudeDegrees) ?? 0);
        return new ProtectionLevels(levels.HorizontalMeters, levels.VerticalMeters + (misfit > Geoid.ReceiverSlackMeters ? misfit : 0));
    }

    private readonly record struct Offered(EpochBound Bound, bool IsCurrent, double Seconds, long Number);

    private record struct Epoch(FixTime Time, Ruling Ruling, Offered Offered)
    {
        public ProtectionLevels Levels { get; set; }

        /// <summary>The set of its messages so far.</summary>
        public ulong Seen { get; set; }

        /// <summary>The ruling under which it was last counted.</summary>
        public Ruling Told { get; set; }

        /// <summary>One of them had every coordinate that has a limit.</summary>
        public bool IsChecked { get; set; }
    }
}
