using Receiver.Gnss;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// Gives decoded ephemerides their full dates and files them in the store, and tells the clock what they reveal about
/// the week. Those that arrive before the first time tag wait for it.
/// </summary>
internal sealed class EphemerisFiler(EphemerisStore store, StreamClock clock, IssueWatch issues, StreamStatistics statistics)
{
    /// <summary>A set further than this from the present time of week is stale, and says nothing about the week.</summary>
    private const double CurrentSeconds = 4 * 3600;

    /// <summary>In 2011. Galileo and BeiDou sent no such ephemerides before, so an earlier week was cut to ten bits.</summary>
    private const int FirstCredibleWeek = 1620;

    private const int MessageKinds = (int)NavigationMessage.Glonass;

    private readonly KeplerMessage?[] _waitingKepler = new KeplerMessage?[MessageKinds * SatelliteId.PerConstellation];
    private readonly GlonassMessage?[] _waitingGlonass = new GlonassMessage?[SatelliteId.PerConstellation];
    private bool _anyWaiting;
    private bool _glonassDaysAreFilled;

    public void Submit(KeplerMessage message)
    {
        if (!SatelliteId.TryCreate(message.Constellation, message.Number, out message.Set.Satellite))
        {
            statistics.Count(StreamError.UnknownSignal);
        }
        else if (message.ToeSeconds >= GpsTime.SecondsPerWeek || message.TocSeconds >= GpsTime.SecondsPerWeek
            || message.TransmitSeconds > GpsTime.SecondsPerWeek)
        {
            statistics.CountRefusal(message.Set.Message, StreamError.BadField);
        }
        else if (clock.HasTime)
        {
            FileWaiting();
            File(message);
        }
        else
        {
            _waitingKepler[((int)message.Set.Message * SatelliteId.PerConstellation) + message.Number] = message;
            _anyWaiting = true;
        }
    }

    public void Submit(GlonassMessage message)
    {
        if (!SatelliteId.TryCreate(Constellation.Glonass, message.Slot, out message.Set.Satellite)
            || message.TbSecondsOfDay > GpsTime.SecondsPerDay)
        {
            statistics.CountRefusal(NavigationMessage.Glonass, StreamError.BadField);
        }
        else if (clock.HasTime)
        {
            FileWaiting();
            File(message);
        }
        else
        {
            _waitingGlonass[message.Slot] = message;
            _anyWaiting = true;
        }
    }

    public void MarkUnhealthy(SatelliteId satellite, NavigationMessage kind)
    {
        store.MarkUnhealthy(satellite, kind);
        if (kind == NavigationMessage.Glonass)
        {
            _waitingGlonass[satellite.Number] = null;
        }
        else
        {
            _waitingKepler[((int)kind * SatelliteId.PerConstellation) + satellite.Number] = null;
        }
    }

    /// <summary>A page that holds the satellite's health has arrived.</summary>
    public void HearHealth(SatelliteId satellite, NavigationMessage kind) => store.HearHealth(satellite, kind, clock.Now.SecondsOfWeek);

    /// <summary>Call once the clock has a time.</summary>
    public void FileWaiting()
    {
        if (!_anyWaiting)
        {
            return;
        }

        _anyWaiting = false;
        foreach (KeplerMessage? message in _waitingKepler)
        {
            if (message.HasValue)
            {
                File(message.Value);
            }
        }

        foreach (GlonassMessage? message in _waitingGlonass)
        {
            if (message.HasValue)
            {
                File(message.Value);
            }
        }
    }

    /// <summary>With no time tag at all, an ephemeris's own toe has to stand for the present.</summary>
    public void FileWithoutObservations()
    {
        foreach (KeplerMessage? message in _waitingKepler)
        {
            if (!clock.HasTime && message.HasValue)
            {
                clock.Advance(message.Value.ToeSeconds);
                FileWaiting();
            }
        }
    }

    private void File(KeplerMessage message)
    {
        double offset = message.Set.SystemTimeOffsetSeconds;
        int week = message.Week + message.FirstWeek;
        bool isRtcm = double.IsNaN(message.TransmitSeconds);
        GpsTime toe = new GpsTime(week, isRtcm ? message.ToeSeconds : message.TransmitSeconds).NearestWithSecondsOfWeek(message.ToeSeconds)
            + offset;
        message.Set.Toe = toe;
        message.Set.Toc = toe.NearestWithSecondsOfWeek(message.TocSeconds + offset);

        GpsTime present = toe.NearestWithSecondsOfWeek(clock.Now.SecondsOfWeek);
        if (message.Set.IsPlausible && Math.Abs(present - toe) <= CurrentSeconds)
        {
            int doubt = isRtcm ? WeekDoubt(message.ToeSeconds) : 0;
            bool takeOther = clock.WeekInPeriodKnown
                ? clock.NearestWeek(present.Week + doubt) == clock.Now.Week
                : message.Constellation == Constellation.Gps && present.Week < toe.Week;
            int correction = takeOther ? doubt : 0;
            message.Set.AddWeeks(correction);
            clock.LearnWeek(
                present.Week + correction, message.Constellation != Constellation.Gps && week >= FirstCredibleWeek, isCertain: doubt == 0);
        }

        message.Set.AddWeeks(clock.NearestWeek(week) - week);
        if (IsOutdated(message.Set.Satellite, message.Set.Message, message.Set.Toe))
        {
            return;
        }

        issues.Take(message.Set, isFromPages: !isRtcm);
        Count(message.Set.Message, isRtcm
            ? store.Add(message.Set, Origin.Relay, clock.Now.SecondsOfWeek)
            : store.Add(message.Set, Origin.Pages, HeardAt(message.TransmitSeconds + offset)));
    }

    /// <summary>A set of another day, from some memory, says nothing against one that is current: not even by its health.</summary>
    private bool IsOutdated(SatelliteId satellite, NavigationMessage kind, GpsTime reference) =>
        clock.Now - reference > GpsTime.SecondsPerDay / 2 && store.Latest(satellite, kind)?.Covers(clock.Now) == true;

    /// <summary>After a gap, pages come ahead of the epoch that moves the clock on, and then their own time is the better one.</summary>
    private double HeardAt(double sentSecondsOfWeek) =>
        GpsTime.SecondsBetween(sentSecondsOfWeek, clock.Now.SecondsOfWeek) > 0 ? sentSecondsOfWeek : clock.Now.SecondsOfWeek;

    /// <summary>
    /// RTCM encoders disagree on whether the week is that of toe or of transmission. Around midnight on Saturday, this is
    /// how many weeks later toe lies under the second reading than under the first.
    /// </summary>
    private int WeekDoubt(double toeSeconds) =>
        toeSeconds <= CurrentSeconds / 2 ? 1
            : clock.Now.SecondsOfWeek <= CurrentSeconds && toeSeconds > GpsTime.SecondsPerWeek / 2 ? -1
            : 0;

    private void File(GlonassMessage message)
    {
        GpsTime tb = GlonassTime.Resolve(message.TbSecondsOfDay, clock.Now, clock.LeapSeconds);
        if (message.Set.IsPlausible && Math.Abs(tb - clock.Now) <= CurrentSeconds)
        {
            clock.LearnPeriod(tb, message.Set.DayInFourYears);
        }

        // A leap second may lie between tb and the present.
        tb = GlonassTime.Resolve(message.TbSecondsOfDay, clock.Now, clock.LeapSeconds);
        message.Set.Tb = GlonassTime.Resolve(message.TbSecondsOfDay, tb, LeapSeconds.Carry(clock.LeapSeconds, clock.Now, tb));
        message.Set.Tb += DaysOff(message) * GpsTime.SecondsPerDay;
        if (IsOutdated(message.Set.Satellite, NavigationMessage.Glonass, message.Set.Tb))
        {
            return;
        }

        GpsTime sent = GlonassTime.Resolve(message.FrameSecondsOfDay, clock.Now, clock.LeapSeconds);
        Count(NavigationMessage.Glonass, message.IsFromStrings
            ? store.Add(message.Set, Origin.Pages, HeardAt(sent.SecondsOfWeek))
            : store.Add(message.Set, Origin.Relay, clock.Now.SecondsOfWeek));
    }

    /// <summary>
    /// A base station repeats the last set of a satellite that has gone, and a day later its tb looks current again. The day
    /// count gives that away, but not near midnight, when it may lag. An RTCM stream must first show that it fills the count in.
    /// </summary>
    private int DaysOff(in GlonassMessage message)
    {
        const double MidnightSeconds = 1800;
        int days = (int)Math.IEEERemainder(
            message.Set.DayInFourYears - GlonassTime.DayInFourYears(message.Set.Tb, clock.LeapSeconds), GlonassTime.DaysInFourYears);
        bool isTelling = clock.WeekKnown && message.Set.DayInFourYears != 0
            && Math.Abs(Math.IEEERemainder(message.TbSecondsOfDay, GpsTime.SecondsPerDay)) > MidnightSeconds;
        _glonassDaysAreFilled |= isTelling && days == 0;
        return isTelling && (_glonassDaysAreFilled || message.IsFromStrings) ? days : 0;
    }

    private void Count(NavigationMessage kind, bool plausible)
    {
        if (!plausible)
        {
            statistics.CountRefusal(kind, StreamError.ImplausibleEphemeris);
        }
    }
}
