using Receiver.Gnss;

namespace Receiver.Protocols;

/// <summary>
/// The date and leap seconds of a stream, learned from the stream alone. RTCM observations carry only a time of week,
/// so until the week is known the clock runs on a stand-in, and it moves the ephemerides along when it learns better.
/// </summary>
internal sealed class StreamClock
{
    public const int RolloverWeeks = 1024;

    /// <summary>Early in the 2100s. A larger week is corrupt.</summary>
    public const int MaxWeek = 6400;

    /// <summary>The middle of the rollover period that began in April 2019.</summary>
    private const int StandInWeek = 2560;

    /// <summary>One stale or wrong message must not move a week that is already known.</summary>
    private const int VotesToMoveWeek = 3;

    /// <summary>Tags that step further than this may be those of another log.</summary>
    private const double BreakSeconds = 600;

    private readonly EphemerisStore _store;
    private GpsTime? _hint;
    private bool _weekInPeriodKnown;
    private bool _weekIsTentative;
    private bool _periodKnown;
    private bool _weekFromReceiver;
    private int _rivalWeek;
    private int _rivalVotes;
    private int _votesSinceBreak;
    private int? _streamLeapSeconds;
    private bool _leapSecondsStated;

    public StreamClock(EphemerisStore store, DateOnly? date)
    {
        _store = store;
        _hint = date is { } day ? GpsTime.FromDate(day) + (GpsTime.SecondsPerDay / 2) : null;
        Now = new GpsTime(StandInWeek, 0);
    }

    /// <summary>An observation has given the time of week.</summary>
    public bool HasTime { get; private set; }

    /// <summary>The time of the latest observations.</summary>
    public GpsTime Now { get; private set; }

    /// <summary>Stream time passed, with jumps in either direction counted as time.</summary>
    public double ElapsedSeconds { get; private set; }

    public bool WeekKnown => _periodKnown || _hint is not null;

    /// <summary>At least the ten-bit week is known, from the stream or from a given date.</summary>
    public bool WeekInPeriodKnown => _weekInPeriodKnown || _hint is not null;

    public int LeapSeconds =>
        _streamLeapSeconds ?? (WeekKnown ? Gnss.LeapSeconds.At(HasTime ? Now : _hint ?? Now) : Gnss.LeapSeconds.Latest);

    /// <summary>Neither the stream nor the table vouches for <see cref="LeapSeconds"/>.</summary>
    public bool LeapSecondsAreGuessed => !_leapSecondsStated && !(WeekKnown && Now < Gnss.LeapSeconds.CertainUntil);

    /// <summary>The week that is nearest to the present and equal to the given one but for rollovers.</summary>
    public int NearestWeek(int week) => week + (RolloverWeeks * (int)Math.Round((Now.Week - week) / (double)RolloverWeeks));

    /// <summary>Takes the time of week of new observations.</summary>
    public void Advance(double secondsOfWeek) =>
        MoveTo((HasTime ? Now : _hint ?? new GpsTime(StandInWeek, secondsOfWeek)).NearestWithSecondsOfWeek(secondsOfWeek));

    /// <summary>Takes a time with its full week from the receiver, which no other message can overrule.</summary>
    public void Set(GpsTime time)
    {
        if (HasTime && !_weekFromReceiver)
        {
            LearnWeek(time.NearestWithSecondsOfWeek(Now.SecondsOfWeek).Week, isFullWeek: true);
        }

        _weekFromReceiver = _weekInPeriodKnown = _periodKnown = true;
        MoveTo(time);
    }

    /// <summary>Takes a time within a few days of the present, to use if the stream has given no full week.</summary>
    public void Suggest(GpsTime time)
    {
        if (WeekKnown || time.Week is < 0 or > MaxWeek)
        {
            return;
        }

        int leapSecondsBefore = LeapSeconds;
        _hint = time;
        if (HasTime)
        {
            int week = _weekInPeriodKnown
                ? Now.Week + (RolloverWeeks * (int)Math.Round((time.Week - Now.Week) / (double)RolloverWeeks))
                : time.NearestWithSecondsOfWeek(Now.SecondsOfWeek).Week;
            Refile(week, leapSecondsBefore, movesKepler: _weekInPeriodKnown);
        }
    }

    /// <summary>Takes one message's word for the present week, in full or only within its rollover period.</summary>
    /// <remarks>A week that rests only on uncertain messages gives way to the first that contradicts it.</remarks>
    public void LearnWeek(int week, bool isFullWeek, bool isCertain = true)
    {
        week = isFullWeek ? week : NearestWeek(week);
        if (_weekFromReceiver || week is < 0 or > MaxWeek)
        {
            return;
        }

        bool isNews = !_weekInPeriodKnown || _weekIsTentative || (isFullWeek && !_periodKnown && (week - Now.Week) % RolloverWeeks == 0);
        if (isNews || week == Now.Week)
        {
            int leapSecondsBefore = LeapSeconds;
            bool movesKepler = _weekInPeriodKnown;
            _weekIsTentative = !isCertain && (_weekIsTentative || !_weekInPeriodKnown);
            (_weekInPeriodKnown, _periodKnown, _rivalVotes) = (true, _periodKnown || isFullWeek, 0);
            _votesSinceBreak = week == Now.Week ? Math.Min(_votesSinceBreak + 1, VotesToMoveWeek) : 1;
            Refile(week, leapSecondsBefore, movesKepler);
            return;
        }

        if (week < Now.Week && _votesSinceBreak == VotesToMoveWeek)
        {
            // The tags have run on since this week was confirmed, so the message comes from some memory.
            return;
        }

        (_rivalVotes, _rivalWeek) = (week == _rivalWeek ? _rivalVotes + 1 : 1, week);
        if (_rivalVotes >= VotesToMoveWeek)
        {
            // The stream has moved to another week, so the ephemerides keep their dates and grow old.
            Now = new GpsTime(week, Now.SecondsOfWeek);
            (_rivalVotes, _votesSinceBreak) = (0, VotesToMoveWeek);
        }
    }

    /// <summary>GLONASS counts days in four-year spans, and each GPS rollover period puts the same week on another count.</summary>
    public void LearnPeriod(GpsTime glonassTime, int dayInFourYears)
    {
        if (!_weekInPeriodKnown || _periodKnown)
        {
            return;
        }

        for (int weeks = -RolloverWeeks; weeks <= RolloverWeeks; weeks += RolloverWeeks)
        {
            if (GlonassTime.DayInFourYears(glonassTime.AddWeeks(weeks), LeapSeconds) == dayInFourYears)
            {
                LearnWeek(Now.Week + weeks, isFullWeek: true, isCertain: false);
                return;
            }
        }
    }

    /// <summary>Takes the leap seconds that a message states, or that GLONASS time tags imply.</summary>
    public void LearnLeapSeconds(int leapSeconds, bool isStated)
    {
        const int MaxFutureLeaps = 10;
        if (leapSeconds < 0 || leapSeconds > Gnss.LeapSeconds.Latest + MaxFutureLeaps)
        {
            return;
        }

        // A guess put the GLONASS ephemerides at the wrong time. A real leap second leaves them where they are.
        if (LeapSecondsAreGuessed && leapSeconds != LeapSeconds)
        {
            _store.Shift(0, leapSeconds - LeapSeconds);
        }

        _streamLeapSeconds = leapSeconds;
        _leapSecondsStated |= isStated;
    }

    private void MoveTo(GpsTime time)
    {
        ElapsedSeconds += HasTime ? Math.Abs(time - Now) : 0;
        _votesSinceBreak = time - Now is >= -1 and <= BreakSeconds ? _votesSinceBreak : 0;
        if (HasTime && _streamLeapSeconds is { } stated && WeekKnown)
        {
            // RTCM states the leap seconds rarely, so a step that the table knows is not waited for.
            _streamLeapSeconds = Gnss.LeapSeconds.Carry(stated, Now, time);
        }

        // Corrupt tags could otherwise walk the week out of the calendar.
        Now = new GpsTime(Math.Clamp(time.Week, 0, MaxWeek), time.SecondsOfWeek);
        HasTime = true;
    }

    /// <summary>Kepler sets move along only if their dates were chosen to fit the week that is now given up.</summary>
    private void Refile(int week, int leapSecondsBefore, bool movesKepler)
    {
        int weeks = week - Now.Week;
        Now = Now.AddWeeks(weeks);
        if (weeks != 0 || LeapSeconds != leapSecondsBefore)
        {
            _store.Shift(movesKepler ? weeks : 0, (weeks * GpsTime.SecondsPerWeek) + LeapSeconds - leapSecondsBefore);
        }
    }
}
