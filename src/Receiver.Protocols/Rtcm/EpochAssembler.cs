using Receiver.Gnss;

namespace Receiver.Protocols.Rtcm;

/// <summary>
/// Decides which RTCM observation messages make up an epoch. An epoch ends with the message that says no more follow,
/// or else with the next time tag. Where the tags or flags of a stream are wrong in a known way, it learns the way.
/// </summary>
internal sealed class EpochAssembler(StreamClock clock, EpochOutlet outlet, StreamStatistics statistics)
{
    /// <summary>Tags are whole milliseconds.</summary>
    private const double SameTagSeconds = 1e-4;

    /// <summary>A GLONASS tag this near to the others' is meant for their epoch, with the wrong leap seconds.</summary>
    private const double MaxLeapErrorSeconds = 6;

    /// <summary>Lost frames can look like wrong leap seconds once, but not this often in a row.</summary>
    private const int EpochsToRelearnLeap = 3;

    /// <summary>Legacy observations are used again once MSM has been absent for this long.</summary>
    private const double MsmMemorySeconds = 10;

    private const int NoStation = -1;

    private readonly double[] _lastMsmSeconds = [.. Enumerable.Repeat(double.NaN, Constellations.Count)];
    private bool _isOpen;
    private int _members;
    private int _station = NoStation;
    private int _closingType;
    private bool _sawFinalFlag;
    private bool _rawxSeen;
    private bool _leapConfirmed;
    private int _leapError;
    private int _leapErrorStreak;

    private double BeiDouOffsetSeconds => statistics.BeiDouTaggedInGpsTime ? 0 : GpsTime.BeiDouOffsetSeconds;

    /// <summary>True if the message's observations belong in the outlet's epoch. Call <see cref="End"/> afterwards in any case.</summary>
    public bool Begin(in ObservationHeader header)
    {
        if (header.Constellation is not { } constellation)
        {
            return false;
        }

        if (_rawxSeen)
        {
            return Refuse(StreamError.CorrectionsBesideRawx);
        }

        if (constellation == Constellation.Glonass && !clock.HasTime && header.GlonassDay == ObservationHeader.UnknownDay)
        {
            return Refuse(StreamError.GlonassWithoutDay);
        }

        // By the messages' own tags, since refused ones do not advance the stream's clock.
        if (!header.IsLegacy)
        {
            _lastMsmSeconds[(int)constellation] = SecondsOfWeek(header);
        }
        else if (Math.Abs(GpsTime.SecondsBetween(SecondsOfWeek(header), _lastMsmSeconds[(int)constellation])) <= MsmMemorySeconds)
        {
            return Refuse(StreamError.DuplicateMessage);
        }

        bool admitted = Place(header, constellation);
        _members |= admitted ? 1 << (int)constellation : 0;
        return admitted;
    }

    public void End(in ObservationHeader header)
    {
        if (!_isOpen || header.MoreFollow || header.Station != _station)
        {
            return;
        }

        // A duplicate or an unused system may carry the final flag of an epoch that has yet to begin or is already over.
        if (header.Constellation != Constellation.Glonass && !IsZero(OffsetOf(header)))
        {
            return;
        }

        _sawFinalFlag = true;
        if (_closingType == 0 || _closingType == header.Type)
        {
            _sawFinalFlag = false;
            Close();
        }
    }

    public void Close()
    {
        if (_isOpen)
        {
            // If the message that was waited for did not come, the flags are believed again.
            _closingType = _sawFinalFlag ? 0 : _closingType;
            _isOpen = _sawFinalFlag = false;
            outlet.Deliver();
        }
    }

    /// <summary>RTCM beside a receiver's own RAWX is a copy of it or a distant base station, so it is never used again.</summary>
    public void YieldToRawx()
    {
        if (!_rawxSeen && _station != NoStation)
        {
            _isOpen = false;
            outlet.Epoch.Clear();
            outlet.Epoch.ClockReset = true;
        }

        _rawxSeen = true;
    }

    private static bool IsZero(double seconds) => Math.Abs(seconds) < SameTagSeconds;

    private static bool CouldBeLeapError(double seconds) =>
        Math.Abs(seconds) <= MaxLeapErrorSeconds && IsZero(seconds - Math.Round(seconds));

    private bool Holds(Constellation constellation) => (_members & (1 << (int)constellation)) != 0;

    private bool HoldsOnly(Constellation constellation) => _members == 1 << (int)constellation;

    private bool Place(in ObservationHeader header, Constellation constellation)
    {
        if (_station == NoStation)
        {
            return Open(header);
        }

        double offset = OffsetOf(header);
        bool isNewGlonass = constellation == Constellation.Glonass && !Holds(Constellation.Glonass);
        if (IsZero(offset) && header.Station != _station)
        {
            return Refuse(StreamError.OtherStation);
        }

        if (!_isOpen)
        {
            bool isLate = IsZero(offset) || (isNewGlonass && !header.MoreFollow && _closingType != header.Type && CouldBeLeapError(offset));
            return isLate ? RefuseLate(header, constellation) : Open(header);
        }

        if (IsZero(offset))
        {
            if (isNewGlonass || (constellation != Constellation.Glonass && HoldsOnly(Constellation.Glonass)))
            {
                (_leapConfirmed, _leapErrorStreak) = (true, 0);
            }

            return true;
        }

        if (isNewGlonass && CouldBeLeapError(offset))
        {
            return ReconcileGlonass(offset);
        }

        return Retag(header, constellation, offset) || Open(header);
    }

    /// <summary>Mends an open epoch whose tag or whose new message is off by a time-scale mistake.</summary>
    private bool Retag(in ObservationHeader header, Constellation constellation, double offset)
    {
        double beiDouError = (2 * BeiDouOffsetSeconds) - GpsTime.BeiDouOffsetSeconds;
        if (constellation == Constellation.BeiDou && !Holds(Constellation.BeiDou) && IsZero(offset - beiDouError))
        {
            statistics.BeiDouTaggedInGpsTime ^= true;
            return true;
        }

        if (constellation != Constellation.BeiDou && HoldsOnly(Constellation.BeiDou) && IsZero(offset + beiDouError))
        {
            statistics.BeiDouTaggedInGpsTime ^= true;
        }
        else if (constellation != Constellation.Glonass && HoldsOnly(Constellation.Glonass) && CouldBeLeapError(offset))
        {
            if (!ReconcileGlonass(-offset))
            {
                outlet.Epoch.Clear();
                outlet.Epoch.GlonassTimeDisagrees = true;
            }
        }
        else
        {
            return false;
        }

        clock.Advance(SecondsOfWeek(header));
        return true;
    }

    /// <summary>True if the leap seconds were only a guess and have been corrected. Otherwise GLONASS is what is wrong.</summary>
    private bool ReconcileGlonass(double glonassLeadSeconds)
    {
        int error = (int)Math.Round(glonassLeadSeconds);
        (_leapErrorStreak, _leapError) = (error == _leapError ? _leapErrorStreak + 1 : 1, error);
        if (clock.LeapSecondsAreGuessed && (!_leapConfirmed || _leapErrorStreak >= EpochsToRelearnLeap))
        {
            clock.LearnLeapSeconds(clock.LeapSeconds - error, isStated: false);
            (_leapConfirmed, _leapErrorStreak) = (true, 0);
            return true;
        }

        _members |= 1 << (int)Constellation.Glonass;
        outlet.Epoch.GlonassTimeDisagrees = true;
        return Refuse(StreamError.GlonassTimeDisagrees);
    }

    private bool Open(in ObservationHeader header)
    {
        Close();
        outlet.Epoch.ClockReset = _station != NoStation && header.Station != _station;
        clock.Advance(SecondsOfWeek(header));
        (_isOpen, _members, _station) = (true, 0, header.Station);
        statistics.Station = _station;
        return true;
    }

    /// <summary>Some streams flag every constellation's message as the last. From now on the epoch waits for this one.</summary>
    private bool RefuseLate(in ObservationHeader header, Constellation constellation)
    {
        if (!Holds(constellation) && !header.MoreFollow)
        {
            _closingType = header.Type;
        }

        return Refuse(StreamError.LateMessage);
    }

    private double OffsetOf(in ObservationHeader header) => GpsTime.SecondsBetween(SecondsOfWeek(header), clock.Now.SecondsOfWeek);

    private double SecondsOfWeek(in ObservationHeader header)
    {
        if (header.Constellation != Constellation.Glonass)
        {
            return new GpsTime(0, header.Seconds + (header.Constellation == Constellation.BeiDou ? BeiDouOffsetSeconds : 0)).SecondsOfWeek;
        }

        GpsTime near = clock.HasTime ? clock.Now : new GpsTime(0, (header.GlonassDay * GpsTime.SecondsPerDay) + header.Seconds);
        return Math.Round(GlonassTime.Resolve(header.Seconds, near, clock.LeapSeconds).SecondsOfWeek, 3);
    }

    private bool Refuse(StreamError reason)
    {
        statistics.Count(reason);
        return false;
    }
}
