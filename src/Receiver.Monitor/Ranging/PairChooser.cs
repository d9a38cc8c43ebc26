using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>A satellite's two signals, with the broadcast data that goes with them.</summary>
internal readonly record struct PairedSignals(
    SignalPair Pair, Signal First, Signal Second, Ephemeris Ephemeris, GroupDelay Delay, bool HealthAssumed);

/// <summary>Chooses each constellation's signal pair, and says for each satellite whether it can be ranged on that pair.</summary>
internal sealed class PairChooser
{
    private readonly EphemerisStore _store;
    private readonly Choice[] _choices;

    public PairChooser(EphemerisStore store, IEnumerable<string> settings)
    {
        _store = store;
        SignalPair[] named = [.. settings.SelectMany(SignalPair.Named)];
        _choices = [.. Enum.GetValues<Constellation>().Select(constellation =>
        {
            bool isSet = named.Any(pair => pair.Constellation == constellation);
            return new Choice([.. (isSet ? named : SignalPair.All).Where(pair => pair.Constellation == constellation)], isSet);
        })];
    }

    /// <summary>Null until a satellite of that constellation has been tracked on a pair.</summary>
    public SignalPair? PairOf(Constellation constellation) => _choices[(int)constellation].Current;

    /// <summary>
    /// Takes the pair on which most satellites are usable. A change restarts the smoothing, so the pair in use is
    /// kept until it is lost, or another has half as many satellites again.
    /// </summary>
    public void Update(ObservationEpoch epoch, Constellation constellation)
    {
        Choice choice = _choices[(int)constellation];
        Span<int> tracked = stackalloc int[choice.Allowed.Length];
        int mostTracked = 0, bands = 0;
        for (int i = 0; i < tracked.Length; i++)
        {
            tracked[i] = Count(epoch, choice.Allowed[i], usableOnly: false);
            mostTracked = Math.Max(mostTracked, tracked[i]);
            bands |= tracked[i] > 0 ? 1 << (int)choice.Allowed[i].SecondBand : 0;
        }

        choice.AssumesHealth = choice.IsSet || int.IsPow2(bands);
        int usable = choice.Current is null ? 0 : Count(epoch, choice.Current, usableOnly: true);
        int needed = usable == 0 ? 0 : Math.Max(usable + 2, usable * 3 / 2);
        (int Usable, int Tracked) best = (needed, 0);
        for (int i = 0; i < tracked.Length && mostTracked >= needed; i++)
        {
            (int Usable, int Tracked) score = (Count(epoch, choice.Allowed[i], usableOnly: true), tracked[i]);
            if (score.Usable > best.Usable || (score.Usable == best.Usable && score.Tracked > best.Tracked))
            {
                (best, choice.Current) = (score, choice.Allowed[i]);
            }
        }
    }

    /// <summary>Null if the satellite can be ranged on its constellation's pair; otherwise why not.</summary>
    public string? TryPair(ObservationEpoch epoch, SatelliteId satellite, out PairedSignals signals)
    {
        signals = default;
        string? rejection = PairOf(satellite.Constellation) is { } pair ? TryPair(epoch, satellite, pair, out signals) : Rejection.OneFrequency;
        return rejection is not null && _store.Find(satellite, epoch.Time, out _) == EphemerisStatus.Unhealthy ? Rejection.Unhealthy : rejection;
    }

    private int Count(ObservationEpoch epoch, SignalPair pair, bool usableOnly)
    {
        int count = 0;
        foreach (SatelliteId satellite in epoch.SatellitesOf(pair.Constellation))
        {
            count += (usableOnly ? TryPair(epoch, satellite, pair, out _) is null : pair.TryFind(epoch, satellite, out _, out _)) ? 1 : 0;
        }

        return count;
    }

    private string? TryPair(ObservationEpoch epoch, SatelliteId satellite, SignalPair pair, out PairedSignals signals)
    {
        signals = default;
        if (!pair.TryFind(epoch, satellite, out Signal first, out Signal second))
        {
            return Rejection.OneFrequency;
        }

        bool mayAssume = _choices[(int)pair.Constellation].AssumesHealth;
        if (Rejection.Of(FindEphemeris(satellite, pair, epoch.Time, mayAssume, out Ephemeris ephemeris)) is { } problem)
        {
            return problem;
        }

        // L5 is flagged unhealthy on every GPS satellite until its service is declared, so there the flag says nothing.
        SignalHealth firstHealth = _store.HealthOf(satellite, first), secondHealth = _store.HealthOf(satellite, second);
        bool assumed = secondHealth != SignalHealth.Healthy;
        if (firstHealth == SignalHealth.Unhealthy || (secondHealth == SignalHealth.Unhealthy && !(mayAssume && pair.SecondBand == Band.L5)))
        {
            return Rejection.Unhealthy;
        }

        if (assumed && !mayAssume)
        {
            return Rejection.UnknownHealth;
        }

        var delay = GroupDelay.Of(pair, second, satellite, ephemeris, _store);
        signals = new PairedSignals(pair, first, second, ephemeris, delay, assumed || firstHealth == SignalHealth.Unknown);
        return double.IsNaN(delay.Seconds) ? Rejection.NoGroupDelay : null;
    }

    /// <summary>A constellation's other message stands in only where the first is absent, never where it warns.</summary>
    private EphemerisStatus FindEphemeris(SatelliteId satellite, SignalPair pair, GpsTime time, bool mayAssume, out Ephemeris ephemeris)
    {
        if (pair.FirstBand == Band.B1C)
        {
            return FindForB1C(satellite, time, out ephemeris);
        }

        if (pair.Constellation != Constellation.Galileo)
        {
            return _store.Find(satellite, time, out ephemeris);
        }

        (NavigationMessage own, NavigationMessage other) = pair.SecondBand == Band.E5a
            ? (NavigationMessage.GalileoFnav, NavigationMessage.GalileoInav)
            : (NavigationMessage.GalileoInav, NavigationMessage.GalileoFnav);
        EphemerisStatus status = _store.Find(satellite, own, time, out ephemeris);
        return status == EphemerisStatus.None && mayAssume ? _store.Find(satellite, other, time, out ephemeris) : status;
    }

    /// <summary>Both clocks refer to B3I. D1 goes first where it is received, since only its accuracy index has a published scale.</summary>
    private EphemerisStatus FindForB1C(SatelliteId satellite, GpsTime time, out Ephemeris ephemeris)
    {
        EphemerisStatus legacy = _store.Find(satellite, time, out ephemeris);
        if (legacy is EphemerisStatus.Ok or EphemerisStatus.Unhealthy or EphemerisStatus.NoAccuracy)
        {
            return legacy;
        }

        EphemerisStatus civil = _store.Find(satellite, NavigationMessage.BeiDouCivil, time, out ephemeris);
        return civil == EphemerisStatus.None ? legacy : civil;
    }

    private sealed class Choice(SignalPair[] allowed, bool isSet)
    {
        public SignalPair[] Allowed => allowed;

        public bool IsSet => isSet;

        public SignalPair? Current { get; set; }

        /// <summary>The user chose the pair or the receiver offers no other, so the first signal's health speaks for the second.</summary>
        public bool AssumesHealth { get; set; }
    }
}
