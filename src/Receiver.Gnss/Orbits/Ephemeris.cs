namespace Receiver.Gnss;

/// <summary>
/// One place in the <see cref="EphemerisStore"/>: an ephemeris of any constellation, ready to evaluate. The store reuses it.
/// </summary>
internal sealed class Ephemeris
{
    private const double Hour = 3600;

    private KeplerEphemeris _kepler;
    private GlonassEphemeris _glonass;
    private KeplerOrbit _keplerOrbit;
    private GlonassOrbit _glonassOrbit;
    private (GpsTime? Time, SatelliteState State) _remembered;

    public bool IsLoaded { get; private set; }

    public NavigationMessage Message { get; private set; }

    /// <summary>The broadcast fields, unless <see cref="Message"/> is GLONASS.</summary>
    public ref readonly KeplerEphemeris Kepler => ref _kepler;

    /// <summary>The broadcast fields, if <see cref="Message"/> is GLONASS.</summary>
    public ref readonly GlonassEphemeris Glonass => ref _glonass;

    public SatelliteId Satellite => IsGlonass ? _glonass.Satellite : _kepler.Satellite;

    /// <summary>Toe or tb.</summary>
    public GpsTime ReferenceTime => IsGlonass ? _glonass.Tb : _kepler.Toe;

    /// <summary>NaN if the source omits it (GLONASS in older RINEX, B-CNAV2 at first); infinite if the satellite gives no prediction.</summary>
    public double AccuracyMeters => IsGlonass ? _glonass.AccuracyMeters : _kepler.AccuracyMeters;

    /// <summary>GPS TGD, Galileo BGD(E1,E5a), BeiDou TGD1 or GLONASS delta tau; NaN if absent.</summary>
    public double GroupDelay1Seconds => IsGlonass ? _glonass.DeltaTauSeconds : _kepler.GroupDelay1Seconds;

    /// <summary>Galileo BGD(E1,E5b) or BeiDou TGD2; NaN if absent.</summary>
    public double GroupDelay2Seconds => IsGlonass ? double.NaN : _kepler.GroupDelay2Seconds;

    /// <summary>It was broadcast as unhealthy, or the satellite has reported bad health since.</summary>
    public bool Unhealthy { get; private set; }

    /// <summary>For a set from a cache, when its health was last heard. Null once it has been heard again, and for any other set.</summary>
    public double? CachedSecondsOfWeek { get; set; }

    private bool IsGlonass => Message == NavigationMessage.Glonass;

    /// <summary>How long before and after its reference time an ephemeris may be used.</summary>
    public static (double BeforeSeconds, double AfterSeconds) Validity(NavigationMessage message) => message switch
    {
        // The minute allows for the signal's travel time and for toe values set 16 s early at an upload.
        NavigationMessage.GpsLnav => ((2 * Hour) + 60, (2 * Hour) + 60),

        // CNAV is fitted over three hours around toe.
        NavigationMessage.GpsCnav => ((1.5 * Hour) + 60, (1.5 * Hour) + 60),
        NavigationMessage.BeiDou or NavigationMessage.BeiDouCivil => (Hour, 2 * Hour),
        NavigationMessage.Glonass => (Hour / 2, Hour / 2),

        // Galileo fits its orbits forward from toe, and they degrade quickly before it.
        _ => (Hour / 2, 4 * Hour),
    };

    public bool Covers(GpsTime time)
    {
        (double before, double after) = Validity(Message);
        double age = time - ReferenceTime;
        return IsLoaded && age >= -before && age <= after;
    }

    /// <summary>The state at a time of transmission in GPS time.</summary>
    public SatelliteState StateAt(GpsTime time) => IsGlonass ? _glonassOrbit.StateAt(time) : _keplerOrbit.StateAt(time);

    /// <summary>The same, for one thread only. With a base, each code is placed twice on end.</summary>
    public SatelliteState RememberedStateAt(GpsTime time) => (_remembered.Time == time ? _remembered : _remembered = (time, StateAt(time))).State;

    /// <summary>The clock polynomial alone. It is cheap, and turns satellite time into the time for <see cref="StateAt"/>.</summary>
    public double ClockPolynomialSeconds(GpsTime time) =>
        IsGlonass ? _glonassOrbit.ClockSeconds(time) : _keplerOrbit.ClockPolynomialSeconds(time);

    public void Load(in KeplerEphemeris ephemeris)
    {
        (_kepler, _remembered) = (ephemeris, default);
        _keplerOrbit = new KeplerOrbit(ephemeris);
        (IsLoaded, Message, Unhealthy) = (true, ephemeris.Message, ephemeris.IsUnhealthy);
    }

    public void Load(in GlonassEphemeris ephemeris)
    {
        (_glonass, _remembered) = (ephemeris, default);
        _glonassOrbit = new GlonassOrbit(ephemeris);
        (IsLoaded, Message, Unhealthy) = (true, NavigationMessage.Glonass, ephemeris.Unhealthy);
    }

    public void MarkUnhealthy() => Unhealthy = true;

    /// <summary>Moves the reference times, when the stream's week or leap seconds turn out to have been guessed wrong.</summary>
    public void Shift(int keplerWeeks, double glonassSeconds)
    {
        _remembered = default;
        if (IsGlonass)
        {
            _glonass.Tb += glonassSeconds;
            _glonassOrbit = new GlonassOrbit(_glonass);
        }
        else if (IsLoaded)
        {
            _kepler.AddWeeks(keplerWeeks);
            _keplerOrbit = new KeplerOrbit(_kepler);
        }
    }
}
