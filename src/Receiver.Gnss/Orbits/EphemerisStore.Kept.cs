namespace Receiver.Gnss;

/// <summary>A healthy set as a cache keeps it, with what else its satellite's signals need.</summary>
internal record struct KeptEphemeris
{
    public NavigationMessage Message;

    /// <summary>Unless <see cref="Message"/> is GLONASS.</summary>
    public KeplerEphemeris Kepler;
    public GlonassEphemeris Glonass;

    /// <summary>When the satellite was last known to be healthy.</summary>
    public double HeardSecondsOfWeek;

    /// <summary>The health bits of CNAV; negative if they were not heard.</summary>
    public int CivilHealth;
    public GpsSignalDelays GpsDelays;
    public BeiDouSignalDelays BeiDouDelays;

    public readonly SatelliteId Satellite => Message == NavigationMessage.Glonass ? Glonass.Satellite : Kepler.Satellite;

    public readonly GpsTime ReferenceTime => Message == NavigationMessage.Glonass ? Glonass.Tb : Kepler.Toe;
}

/// <summary>
/// What the store hands to a cache and takes back. A satellite that is in any doubt is left out whole, so after a restart it
/// waits for its own pages.
/// </summary>
internal sealed partial class EphemerisStore
{
    /// <summary>One for each place. A second is kept only while the first is not yet valid, and the places are never all filled.</summary>
    public const int MaxKept = PlaceCount;

    /// <summary>Whether any message of the satellite warns, here or at the base.</summary>
    public bool IsInDoubt(SatelliteId satellite) => _warnings[satellite.Index] != SatelliteWarning.None
        || Warns(_latest[satellite.Index]) || Warns(_latest[PlaceOf(satellite, SecondMessage(satellite.Constellation))])
        || Lender?.IsInDoubt(satellite) == true;

    /// <summary>Whether what was kept still holds no better opinion of its satellite than the store has.</summary>
    public bool StillVouchesFor(in KeptEphemeris kept) =>
        !IsInDoubt(kept.Satellite) && (Math.Max(HeardCivilHealthOf(kept.Satellite), 0) & ~Math.Max(kept.CivilHealth, 0)) == 0;

    /// <summary>Copies the sets that came in the stream and have not expired.</summary>
    /// <returns>How many there are.</returns>
    public int Keep(GpsTime now, Span<KeptEphemeris> kept)
    {
        int count = 0;
        for (int place = 0; place < PlaceCount && count + 2 <= kept.Length; place++)
        {
            (Ephemeris latest, Ephemeris previous) = (_latest[place], _previous[place]);
            if (_origins[place].Kind == Origin.File || !latest.IsLoaded || !IsOfUse(latest.Message, latest.ReferenceTime, now)
                || IsInDoubt(latest.Satellite))
            {
                continue;
            }

            if (!latest.Covers(now) && previous.Covers(now) && !Warns(previous))
            {
                kept[count++] = Copy(previous, place);
            }

            kept[count++] = Copy(latest, place);
        }

        return count;
    }

    /// <summary>Takes back a kept set, unless it has expired or the stream has already spoken of its place.</summary>
    public void Restore(in KeptEphemeris kept, GpsTime now)
    {
        SatelliteId satellite = kept.Satellite;
        int place = PlaceOf(satellite, kept.Message);
        bool isTaken = _latest[place].IsLoaded && _origins[place].Kind != Origin.Cache;
        if (isTaken || IsInDoubt(satellite) || !IsOfUse(kept.Message, kept.ReferenceTime, now))
        {
            return;
        }

        long before = AcceptedCount;
        _ = kept.Message == NavigationMessage.Glonass ? Add(kept.Glonass) : Add(kept.Kepler);
        if (AcceptedCount > before)
        {
            _origins[place] = (Origin.Cache, kept.HeardSecondsOfWeek);
            _latest[place].CachedSecondsOfWeek = _previous[place].CachedSecondsOfWeek = kept.HeardSecondsOfWeek;
            RestoreSignals(kept);
        }
    }

    private static bool Warns(Ephemeris set) => set.Unhealthy || double.IsPositiveInfinity(set.AccuracyMeters);

    /// <summary>It is valid, or will be within the hour.</summary>
    private static bool IsOfUse(NavigationMessage message, GpsTime reference, GpsTime now)
    {
        (double before, double after) = Ephemeris.Validity(message);
        return now - reference >= -before - 3600 && now - reference <= after;
    }

    private int HeardCivilHealthOf(SatelliteId satellite) =>
        satellite.Constellation == Constellation.Gps ? _civilHealth[satellite.Number - 1].Heard ?? -1 : -1;

    private KeptEphemeris Copy(Ephemeris set, int place) => new()
    {
        Message = set.Message,
        Kepler = set.Kepler,
        Glonass = set.Glonass,
        HeardSecondsOfWeek = _origins[place].SecondsOfWeek % GpsTime.SecondsPerWeek,
        CivilHealth = HeardCivilHealthOf(set.Satellite),
        GpsDelays = set.Satellite.Constellation == Constellation.Gps ? GpsDelaysOf(set.Satellite) : default,
        BeiDouDelays = set.Satellite.Constellation == Constellation.BeiDou ? BeiDouDelaysOf(set.Satellite) : default,
    };

    private void RestoreSignals(in KeptEphemeris kept)
    {
        SatelliteId satellite = kept.Satellite;
        if (satellite.Constellation == Constellation.Gps)
        {
            _civilHealth[satellite.Number - 1].Heard ??= kept.CivilHealth < 0 ? null : kept.CivilHealth;
            SetDelays(satellite, double.IsNaN(GpsDelaysOf(satellite).Tgd) ? kept.GpsDelays : GpsDelaysOf(satellite));
        }
        else if (satellite.Constellation == Constellation.BeiDou && double.IsNaN(BeiDouDelaysOf(satellite).TgdB2aPilot))
        {
            SetDelays(satellite, kept.BeiDouDelays);
        }
    }
}
