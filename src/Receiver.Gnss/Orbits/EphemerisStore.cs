namespace Receiver.Gnss;

/// <summary>Whether a satellite has an ephemeris that may be used, or why not.</summary>
internal enum EphemerisStatus : byte
{
    None,
    TooOld,
    Unhealthy,
    NoAccuracy,

    /// <summary>The satellite's pages have stopped, so an alarm would go unseen.</summary>
    HealthUnheard,
    Ok,
}

/// <summary>Warnings in the messages that carry no ephemeris of ours. Each stands until the same message withdraws it.</summary>
[Flags]
internal enum SatelliteWarning : byte
{
    None = 0,
    CnavOnL2 = 1,
    CnavOnL5 = 2,
    BeiDouHealth = 4,
    BeiDouIntegrity = 8,
    BeiDouCnav1 = 16,

    // The records of RINEX 4, which must not withdraw what pages or each other have raised.
    CnavRecord = 32,
    Cnv1Record = 64,
    Cnv2Record = 128,
}

internal enum SignalHealth : byte
{
    /// <summary>No message that speaks for this signal has been received.</summary>
    Unknown,
    Healthy,
    Unhealthy,
}

/// <summary>Where a set came from, which says how fresh its health is.</summary>
internal enum Origin : byte
{
    /// <summary>RINEX, which cannot tell.</summary>
    File,

    /// <summary>RTCM, which may repeat a set from the receiver's memory.</summary>
    Relay,

    /// <summary>The satellite itself.</summary>
    Pages,

    /// <summary>An earlier run.</summary>
    Cache,
}

/// <summary>
/// The navigation data of all satellites. For each message it keeps the set transmitted last and the one before, which
/// serves while the last is not yet valid. Bad health condemns both at once, until a whole healthy set arrives.
/// </summary>
internal sealed partial class EphemerisStore
{
    public const int GalileoE1HealthMask = 0b111;
    public const int GalileoE5aHealthMask = 0b111 << 3;
    public const int GalileoE5bHealthMask = 0b111 << 6;
    public const int CnavL1HealthMask = 0b100;

    /// <summary>A GPS upload may move toe back by seconds. A set older than this is a repeat from some receiver's memory.</summary>
    private const double MaxToeSetbackSeconds = 300;

    /// <summary>The GPS fault rate assumes that a receiver notices an alarm within this time (SPS Performance Standard, 2020, 2.3.4).</summary>
    private const double MaxUnheardSeconds = 300;

    /// <summary>
    /// A base repeats the last set of a satellite that it no longer sees. Its alarm lapses against a healthy one this much newer.
    /// </summary>
    private const double LentAlarmSeconds = 4 * 3600;

    // After the four constellations come blocks for Galileo's F/NAV, BeiDou's civil messages and GPS CNAV.
    private const int FnavOffset = SatelliteId.Count - ((int)Constellation.Galileo * SatelliteId.PerConstellation);
    private const int BeiDouCivilOffset = SatelliteId.Count + ((1 - (int)Constellation.BeiDou) * SatelliteId.PerConstellation);
    private const int CnavOffset = SatelliteId.Count + ((2 - (int)Constellation.Gps) * SatelliteId.PerConstellation);
    private const int PlaceCount = SatelliteId.Count + (3 * SatelliteId.PerConstellation);

    private readonly Ephemeris[] _latest = [.. Enumerable.Range(0, PlaceCount).Select(_ => new Ephemeris())];
    private readonly Ephemeris[] _previous = [.. Enumerable.Range(0, PlaceCount).Select(_ => new Ephemeris())];
    private readonly SatelliteWarning[] _warnings = new SatelliteWarning[SatelliteId.Count];

    /// <summary>When each place's health last arrived, and how.</summary>
    private readonly (Origin Kind, double SecondsOfWeek)[] _origins = new (Origin, double)[PlaceCount];

    /// <summary>The satellite's own pages have warned. A set from RTCM or RINEX may be older than that, and hides most alarms.</summary>
    private readonly bool[] _awaitsPages = new bool[PlaceCount];
    private readonly (int? Heard, int? Recorded)[] _civilHealth = new (int?, int?)[SatelliteId.PerConstellation];
    private readonly GpsSignalDelays[] _gpsDelays = [.. Enumerable.Repeat(GpsSignalDelays.Unknown, SatelliteId.PerConstellation)];
    private readonly BeiDouSignalDelays[] _beiDouDelays = [.. Enumerable.Repeat(BeiDouSignalDelays.Unknown, SatelliteId.PerConstellation)];

    /// <summary>How many ephemerides have been taken in, repeats included.</summary>
    public long AcceptedCount { get; private set; }

    /// <summary>
    /// A base's store. Its sets serve where this one has none, and its alarms count. It never lifts an alarm of this one.
    /// </summary>
    public EphemerisStore? Lender { get; set; }

    /// <summary>The constellation's message; for Galileo I/NAV, and for BeiDou D1 or D2.</summary>
    public static NavigationMessage MainMessage(Constellation constellation) => constellation switch
    {
        Constellation.Gps => NavigationMessage.GpsLnav,
        Constellation.Galileo => NavigationMessage.GalileoInav,
        Constellation.BeiDou => NavigationMessage.BeiDou,
        _ => NavigationMessage.Glonass,
    };

    /// <summary>The constellation's other message; for GLONASS, the only one again.</summary>
    public static NavigationMessage SecondMessage(Constellation constellation) => constellation switch
    {
        Constellation.Gps => NavigationMessage.GpsCnav,
        Constellation.Galileo => NavigationMessage.GalileoFnav,
        Constellation.BeiDou => NavigationMessage.BeiDouCivil,
        _ => NavigationMessage.Glonass,
    };

    /// <summary>
    /// The set of the main message. GPS CNAV has the same clock, so it stands in where LNAV is missing or only cached, never where
    /// it warns.
    /// </summary>
    public EphemerisStatus Find(SatelliteId satellite, GpsTime time, out Ephemeris ephemeris)
    {
        EphemerisStatus main = Find(satellite, MainMessage(satellite.Constellation), time, out ephemeris);
        bool isCached = main == EphemerisStatus.Ok && ephemeris.CachedSecondsOfWeek is not null;
        bool isSettled = main is EphemerisStatus.Ok or EphemerisStatus.Unhealthy or EphemerisStatus.NoAccuracy && !isCached;
        if (satellite.Constellation != Constellation.Gps || isSettled)
        {
            return main;
        }

        EphemerisStatus civil = Find(satellite, NavigationMessage.GpsCnav, time, out Ephemeris other);
        bool standsIn = isCached
            ? civil == EphemerisStatus.Unhealthy || (civil == EphemerisStatus.Ok && other.CachedSecondsOfWeek is null)
            : civil == EphemerisStatus.Ok || main == EphemerisStatus.None;
        ephemeris = standsIn ? other : ephemeris;
        return standsIn ? civil : main;
    }

    /// <summary>The ephemeris is fit for ranging only if the answer is Ok. A warning counts even before any set has been loaded.</summary>
    public EphemerisStatus Find(SatelliteId satellite, NavigationMessage message, GpsTime time, out Ephemeris ephemeris)
    {
        EphemerisStatus own = FindOwn(satellite, message, time, out ephemeris);
        if (Lender is null || own == EphemerisStatus.Unhealthy)
        {
            return own;
        }

        EphemerisStatus lent = Lender.FindOwn(satellite, message, time, out Ephemeris other);
        if (lent == EphemerisStatus.Ok && own is EphemerisStatus.None or EphemerisStatus.TooOld)
        {
            ephemeris = other;
            return lent;
        }

        bool isOutdated = own == EphemerisStatus.Ok && other.IsLoaded && ephemeris.ReferenceTime - other.ReferenceTime > LentAlarmSeconds;
        return lent is EphemerisStatus.Unhealthy or EphemerisStatus.NoAccuracy && !isOutdated ? lent : own;
    }

    private EphemerisStatus FindOwn(SatelliteId satellite, NavigationMessage message, GpsTime time, out Ephemeris ephemeris)
    {
        int place = PlaceOf(satellite, message);
        ephemeris = _latest[place];
        if (ephemeris.Unhealthy || _warnings[satellite.Index] != SatelliteWarning.None)
        {
            return EphemerisStatus.Unhealthy;
        }

        if (!ephemeris.IsLoaded)
        {
            return EphemerisStatus.None;
        }

        if (double.IsPositiveInfinity(ephemeris.AccuracyMeters))
        {
            return EphemerisStatus.NoAccuracy;
        }

        if (!ephemeris.Covers(time))
        {
            Ephemeris previous = _previous[place];
            if (!previous.Covers(time) || previous.Unhealthy || double.IsPositiveInfinity(previous.AccuracyMeters))
            {
                return EphemerisStatus.TooOld;
            }

            ephemeris = previous;
        }

        bool unheard = _origins[place] is (Origin.Pages, var heard)
            && Math.Abs(GpsTime.SecondsBetween(time.SecondsOfWeek, heard)) > MaxUnheardSeconds;
        return unheard ? EphemerisStatus.HealthUnheard : EphemerisStatus.Ok;
    }

    /// <summary>The set transmitted last, whatever its age and health; null if there is none.</summary>
    public Ephemeris? Latest(SatelliteId satellite, NavigationMessage message) =>
        _latest[PlaceOf(satellite, message)] is { IsLoaded: true } ephemeris ? ephemeris : Lender?.Latest(satellite, message);

    public bool HasAny(Constellation constellation) =>
        Array.Exists(_latest, set => set.IsLoaded && set.Message.Sender() == constellation) || Lender?.HasAny(constellation) == true;

    /// <summary>GPS L5 is spoken for only by CNAV, Galileo E5a only by F/NAV, and E1 and E5b only by I/NAV.
    /// Either of BeiDou's messages speaks for B1C and B2a, and either can condemn them.</summary>
    public SignalHealth HealthOf(SatelliteId satellite, Signal signal)
    {
        Band band = signal.Band();
        if (satellite.Constellation == Constellation.Gps && CivilHealthOf(satellite, signal) is var civil
            && (band == Band.L5 || civil == SignalHealth.Unhealthy))
        {
            return civil == SignalHealth.Unknown ? Lender?.HealthOf(satellite, signal) ?? civil : civil;
        }

        if (band is Band.E5 or Band.E6)
        {
            return SignalHealth.Unknown;
        }

        Ephemeris latest = _latest[PlaceOf(satellite, band == Band.E5a ? NavigationMessage.GalileoFnav : MainMessage(satellite.Constellation))];
        Ephemeris other = band is Band.B1C or Band.B2a ? _latest[PlaceOf(satellite, NavigationMessage.BeiDouCivil)] : latest;
        if (latest.Unhealthy || other.Unhealthy)
        {
            return SignalHealth.Unhealthy;
        }

        bool hasCnav = satellite.Constellation == Constellation.Gps
            && _latest[PlaceOf(satellite, NavigationMessage.GpsCnav)] is { IsLoaded: true, Unhealthy: false };
        return latest.IsLoaded || other.IsLoaded || hasCnav ? SignalHealth.Healthy
            : Lender?.HealthOf(satellite, signal) ?? SignalHealth.Unknown;
    }

    public GpsSignalDelays GpsDelaysOf(SatelliteId satellite) => _gpsDelays[satellite.Number - 1];

    public BeiDouSignalDelays BeiDouDelaysOf(SatelliteId satellite) => _beiDouDelays[satellite.Number - 1];

    /// <summary>False if the ephemeris is implausible. Its bad health still counts then.</summary>
    /// <param name="ephemeris">The set.</param>
    /// <param name="origin">Where it came from.</param>
    /// <param name="heardSecondsOfWeek">When, unless from a file.</param>
    public bool Add(in KeplerEphemeris ephemeris, Origin origin = Origin.File, double heardSecondsOfWeek = 0)
    {
        Ephemeris? place = Admit(
            ephemeris.Satellite, ephemeris.Message, ephemeris.Toe, ephemeris.IsUnhealthy, ephemeris.AccuracyMeters, ephemeris.IsPlausible);
        place?.Load(ephemeris);
        NoteOrigin(PlaceOf(ephemeris.Satellite, ephemeris.Message), place is not null, origin, heardSecondsOfWeek);
        return ephemeris.IsPlausible;
    }

    /// <inheritdoc cref="Add(in KeplerEphemeris, Origin, double)"/>
    public bool Add(in GlonassEphemeris ephemeris, Origin origin = Origin.File, double heardSecondsOfWeek = 0)
    {
        Ephemeris? place = Admit(
            ephemeris.Satellite, NavigationMessage.Glonass, ephemeris.Tb, ephemeris.Unhealthy, ephemeris.AccuracyMeters, ephemeris.IsPlausible);
        place?.Load(ephemeris);
        NoteOrigin(ephemeris.Satellite.Index, place is not null, origin, heardSecondsOfWeek);
        return ephemeris.IsPlausible;
    }

    /// <summary>Notes that a page with the satellite's health has arrived, where the set in use came from such pages or a cache.</summary>
    public void HearHealth(SatelliteId satellite, NavigationMessage message, double secondsOfWeek)
    {
        int place = PlaceOf(satellite, message);
        if (_origins[place].Kind is Origin.Pages or Origin.Cache)
        {
            Hear(place, Origin.Pages, secondsOfWeek);
        }
    }

    public void SetWarning(SatelliteId satellite, SatelliteWarning warning, bool isRaised)
    {
        ref SatelliteWarning warnings = ref _warnings[satellite.Index];
        warnings = isRaised ? warnings | warning : warnings & ~warning;
    }

    /// <summary>Acts on a health or alert flag in the satellite's pages, until they bring a whole healthy ephemeris.</summary>
    public void MarkUnhealthy(SatelliteId satellite, NavigationMessage message)
    {
        Condemn(PlaceOf(satellite, message));
        _awaitsPages[PlaceOf(satellite, message)] = true;
    }

    /// <summary>The three health bits of CNAV message 10: L1 is 4, L2 is 2 and L5 is 1, each set if bad.</summary>
    public void SetCivilHealth(SatelliteId satellite, int bits) => _civilHealth[satellite.Number - 1].Heard = bits;

    /// <summary>The same bits from RINEX. A signal is bad if either says so.</summary>
    public void SetRecordedCivilHealth(SatelliteId satellite, int bits) => _civilHealth[satellite.Number - 1].Recorded = bits;

    public void SetDelays(SatelliteId satellite, in GpsSignalDelays delays) => _gpsDelays[satellite.Number - 1] = delays;

    public void SetDelays(SatelliteId satellite, in BeiDouSignalDelays delays) => _beiDouDelays[satellite.Number - 1] = delays;

    /// <summary>Moves the ephemerides when the time they were filed under proves to be a wrong guess.</summary>
    /// <param name="keplerWeeks">Whole rollover periods, since these messages state their week within one.</param>
    /// <param name="glonassSeconds">Any amount, since GLONASS states only the time of day in UTC.</param>
    public void Shift(int keplerWeeks, double glonassSeconds)
    {
        for (int place = 0; place < PlaceCount; place++)
        {
            _latest[place].Shift(keplerWeeks, glonassSeconds);
            _previous[place].Shift(keplerWeeks, glonassSeconds);
        }
    }

    private static int PlaceOf(SatelliteId satellite, NavigationMessage message) => satellite.Index + (satellite.Constellation, message) switch
    {
        (Constellation.Galileo, NavigationMessage.GalileoFnav) => FnavOffset,
        (Constellation.BeiDou, NavigationMessage.BeiDouCivil) => BeiDouCivilOffset,
        (Constellation.Gps, NavigationMessage.GpsCnav) => CnavOffset,
        _ => 0,
    };

    private SignalHealth CivilHealthOf(SatelliteId satellite, Signal signal)
    {
        (int? heard, int? recorded) = _civilHealth[satellite.Number - 1];
        int mask = signal switch
        {
            Signal.Gps2S or Signal.Gps2L or Signal.Gps2X => 2,
            Signal.Gps5I or Signal.Gps5Q or Signal.Gps5X => 1,
            _ => 0,
        };
        return (heard ?? recorded) is null || mask == 0 ? SignalHealth.Unknown
            : (((heard ?? 0) | (recorded ?? 0)) & mask) != 0 ? SignalHealth.Unhealthy
            : SignalHealth.Healthy;
    }

    private void Condemn(int place)
    {
        _latest[place].MarkUnhealthy();
        _previous[place].MarkUnhealthy();
    }

    private void Hear(int place, Origin origin, double secondsOfWeek)
    {
        _origins[place] = (origin, secondsOfWeek);
        _latest[place].CachedSecondsOfWeek = _previous[place].CachedSecondsOfWeek = null;
    }

    private void NoteOrigin(int place, bool isLoaded, Origin origin, double heardSecondsOfWeek)
    {
        if (isLoaded)
        {
            Hear(place, origin, heardSecondsOfWeek);
        }

        if (origin == Origin.Pages)
        {
            _awaitsPages[place] = _latest[place].Unhealthy || double.IsPositiveInfinity(_latest[place].AccuracyMeters);
        }
        else if (_awaitsPages[place])
        {
            Condemn(place);
        }
    }

    /// <summary>Makes room for a new set and returns its place, or null if it is to be dropped.</summary>
    private Ephemeris? Admit(
        SatelliteId satellite, NavigationMessage message, GpsTime reference, bool unhealthy, double accuracyMeters, bool plausible)
    {
        if (unhealthy)
        {
            Condemn(PlaceOf(satellite, message));
        }

        if (!plausible)
        {
            return null;
        }

        int place = PlaceOf(satellite, message);
        Ephemeris latest = _latest[place];
        double setback = latest.ReferenceTime - reference;
        bool wouldLiftWarning = latest.Unhealthy || latest.AccuracyMeters > accuracyMeters;
        if (latest.IsLoaded && wouldLiftWarning && setback is > MaxToeSetbackSeconds and < GpsTime.SecondsPerDay)
        {
            return null;
        }

        if (latest.IsLoaded && setback != 0)
        {
            (_latest[place], _previous[place]) = (_previous[place], latest);
        }

        AcceptedCount++;
        return _latest[place];
    }
}
