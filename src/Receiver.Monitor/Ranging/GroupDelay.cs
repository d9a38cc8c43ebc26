using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>What to take off the broadcast clock for a signal pair, and the doubt that remains where a term is not broadcast.</summary>
/// <param name="Seconds">NaN if a term of tens of metres is missing, so that the satellite cannot be used.</param>
/// <param name="SigmaMeters">About half the largest size that the missing term is known to have.</param>
internal readonly record struct GroupDelay(double Seconds, double SigmaMeters = 0)
{
    private const double CoarseCodeSigmaMeters = 1, L2CSigmaMeters = 0.5, L5SigmaMeters = 1.3, GalileoSigmaMeters = 0.5;

    /// <summary>Receivers add metres that differ by channel, and no message says how many.</summary>
    public const double GlonassSigmaMeters = 3;

    public static GroupDelay Of(SignalPair pair, Signal second, SatelliteId satellite, Ephemeris ephemeris, EphemerisStore store) => pair.Constellation switch
    {
        Constellation.Gps => OfGps(pair, second, ephemeris, store.GpsDelaysOf(satellite)),
        Constellation.Galileo => OfGalileo(pair, ephemeris),
        Constellation.BeiDou => OfBeiDou(pair, second, ephemeris, store.BeiDouDelaysOf(satellite)),

        // The clock refers to G1, and delta tau is G2's delay. Decoders disagree on its sign; every recording shows this one.
        _ => new GroupDelay(double.IsNaN(ephemeris.GroupDelay1Seconds) ? 0 : pair.Combine(0, ephemeris.GroupDelay1Seconds), GlonassSigmaMeters),
    };

    /// <summary>The clock refers to the precise pair. Each civil signal is TGD minus its inter-signal correction away from it.</summary>
    private static GroupDelay OfGps(SignalPair pair, Signal second, Ephemeris ephemeris, in GpsSignalDelays delays)
    {
        if (pair == SignalPair.GpsPrecise)
        {
            return default;
        }

        double secondCorrection = pair == SignalPair.GpsCivil ? delays.IscL2C : second == Signal.Gps5I ? delays.IscL5I : delays.IscL5Q;
        double seconds = pair == SignalPair.GpsMixed
            ? pair.Combine(-delays.IscL1CA, 0)
            : delays.Tgd - pair.Combine(delays.IscL1CA, secondCorrection);
        if (pair.SecondBand != Band.L5)
        {
            return double.IsNaN(seconds)
                ? new GroupDelay(0, pair == SignalPair.GpsCivil ? L2CSigmaMeters : CoarseCodeSigmaMeters)
                : new GroupDelay(seconds);
        }

        // Some satellites send zero, not the mark for "no value", until their L5 correction has been measured.
        double tgd = ephemeris.Message == NavigationMessage.GpsCnav ? delays.Tgd : ephemeris.GroupDelay1Seconds;
        return double.IsNaN(seconds) || secondCorrection == 0 ? new GroupDelay(tgd, L5SigmaMeters) : new GroupDelay(seconds);
    }

    /// <summary>F/NAV's clock refers to E1/E5a and I/NAV's to E1/E5b. Only I/NAV has both delays.</summary>
    private static GroupDelay OfGalileo(SignalPair pair, Ephemeris ephemeris) => (pair.SecondBand, ephemeris.Message) switch
    {
        (Band.E5a, NavigationMessage.GalileoInav) => new GroupDelay(ephemeris.GroupDelay2Seconds - ephemeris.GroupDelay1Seconds),
        (Band.E5b, NavigationMessage.GalileoFnav) => new GroupDelay(0, GalileoSigmaMeters),
        _ => default,
    };

    /// <summary>The clock refers to B3I.</summary>
    private static GroupDelay OfBeiDou(SignalPair pair, Signal second, Ephemeris ephemeris, in BeiDouSignalDelays delays) => new(pair.Combine(
        pair.FirstBand == Band.B1C ? delays.TgdB1CPilot : ephemeris.GroupDelay1Seconds,
        pair.SecondBand switch
        {
            Band.B3I => 0,
            Band.B2I => ephemeris.GroupDelay2Seconds,
            _ => delays.TgdB2aPilot + (second == Signal.BeiDou5D ? delays.IscB2aData : 0),
        }));
}
