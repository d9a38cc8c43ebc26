using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;

namespace Receiver.Simulation;

/// <summary>
/// A satellite that flies exactly where its current ephemeris says, and cuts over to a new one as often as the real
/// constellation does. Each set continues the one before to within the rounding of the broadcast fields.
/// </summary>
internal sealed class SimulatedSatellite
{
    private const double NodeRate = -8e-9;
    private const int RtcmPayloadBytes = 64;

    /// <summary>As broadcast today: L1 and L2 are healthy, and L5 is not.</summary>
    private const int CivilHealthBits = 0b001;

    private readonly Ephemeris _current = new();
    private readonly KeplerEphemeris _first;
    private readonly GpsSignalDelays _gpsDelays;
    private readonly BeiDouSignalDelays _beiDouDelays;

    public SimulatedSatellite(OrbitSlot slot, GpsTime start, SeededNoise noise)
    {
        Id = slot.Satellite;
        bool isRound = Id.Constellation != Constellation.Gps;
        double perigee = noise.Between(-Math.PI, Math.PI);
        _first = new KeplerEphemeris
        {
            Satellite = Id,
            Message = EphemerisStore.MainMessage(Id.Constellation),
            AccuracyMeters = Id.Constellation == Constellation.Galileo ? 3.12 : 2.4,
            Toe = start,
            Toc = start,
            RootSemiMajorAxis = Math.Sqrt(slot.SemiMajorAxisMeters),
            Eccentricity = noise.Between(1e-4, isRound ? 1e-3 : 0.015),
            ArgumentOfPerigee = perigee,
            MeanAnomaly = slot.Latitude - perigee,
            Inclination = slot.Inclination,
            NodeLongitude = slot.NodeLongitude,
            NodeRate = Id.IsBeiDouGeostationary ? 0 : NodeRate,
            CrcMeters = noise.Between(150, 300),
            CrsMeters = noise.Between(-100, 100),
            Cuc = noise.Between(-5e-6, 5e-6),
            Cus = noise.Between(0, 1e-5),
            Cic = noise.Between(-1e-7, 1e-7),
            Cis = noise.Between(-1e-7, 1e-7),
            ClockBiasSeconds = noise.Between(-4e-4, 4e-4),
            ClockDrift = Math.ScaleB(noise.Below(9) - 4, -40),
            GroupDelay1Seconds = noise.Between(-1e-8, 1e-8),
            GroupDelay2Seconds = noise.Between(-1e-8, 1e-8),
        };
        _first = Rounded(_first) with { Toe = start, Toc = start };
        double Small() => Math.ScaleB(noise.Below(65) - 32, -35);
        double tgd = _first.GroupDelay1Seconds;

        // The L1 C/A and L2C delays cancel in their combination, as they nearly do in orbit; those of L5 do not.
        double l1 = Small();
        _gpsDelays = new GpsSignalDelays(tgd, l1, tgd - (Ratio(Band.L1, Band.L2) * (tgd - l1)), Small(), Small());
        _beiDouDelays = new BeiDouSignalDelays(8 * Small(), 2 * Small(), 8 * Small());
    }

    public SatelliteId Id { get; }

    /// <summary>Satellites on opposite sides of the Earth would share a channel; any valid one serves here.</summary>
    public sbyte GlonassChannel => (sbyte)(Id.Constellation == Constellation.Glonass ? (Id.Number % 14) + GlonassEphemeris.MinChannel : 0);

    /// <summary>The set being broadcast, as of the last <see cref="Advance"/>.</summary>
    public Ephemeris Current => _current;

    /// <summary>Cuts over to the set of that time. True if it is a new one.</summary>
    public bool Advance(GpsTime time)
    {
        GpsTime reference = ReferenceTimeAt(time);
        if (_current.IsLoaded && _current.ReferenceTime == reference)
        {
            return false;
        }

        if (Id.Constellation == Constellation.Glonass)
        {
            _current.Load(GlonassSetAt(reference));
        }
        else
        {
            _current.Load(Rounded(KeplerSetAt(reference)));
        }

        return true;
    }

    /// <summary>How much later than the broadcast clock says a signal leaves the satellite.</summary>
    public double DelaySeconds(Signal signal) => signal.Band() switch
    {
        Band.L1 => _gpsDelays.Tgd - _gpsDelays.IscL1CA,
        Band.L2 => _gpsDelays.Tgd - _gpsDelays.IscL2C,
        Band.L5 => _gpsDelays.Tgd - _gpsDelays.IscL5Q,
        Band.E1 => _first.GroupDelay2Seconds,
        Band.E5b => Ratio(Band.E1, Band.E5b) * _first.GroupDelay2Seconds,
        Band.E5a => _first.GroupDelay2Seconds + ((Ratio(Band.E1, Band.E5a) - 1) * _first.GroupDelay1Seconds),
        Band.B1I => _first.GroupDelay1Seconds,
        Band.B2I => _first.GroupDelay2Seconds,
        Band.B2a => _beiDouDelays.TgdB2aPilot,
        _ => 0,
    };

    /// <summary>Writes all that a receiver of these signals would pass on from the satellite.</summary>
    public void Broadcast(IBufferWriter<byte> output, StreamFormat format, SignalPlan signals, GpsTime time)
    {
        if (Id.Constellation == Constellation.Glonass)
        {
            EphemerisWriter.Write(output, format, _current.Glonass, time, LeapSeconds.At(time));
            return;
        }

        EphemerisWriter.Write(output, format, _current.Kepler, time);
        if (Id.Constellation == Constellation.Galileo && signals == SignalPlan.L1L5)
        {
            // The F/NAV clock serves the pair E1/E5a, and the I/NAV clock E1/E5b.
            KeplerEphemeris fnav = _current.Kepler with { Message = NavigationMessage.GalileoFnav };
            fnav.ClockBiasSeconds += fnav.GroupDelay1Seconds - fnav.GroupDelay2Seconds;
            EphemerisWriter.Write(output, format, fnav, time);
        }
        else if (format == StreamFormat.Ubx && Id.Constellation == Constellation.Gps && signals != SignalPlan.L1)
        {
            SfrbxWriter.Write(output, Id, CivilHealthBits, _gpsDelays);
        }
        else if (format == StreamFormat.Ubx && Id.Constellation == Constellation.BeiDou && signals == SignalPlan.L1L5)
        {
            SfrbxWriter.Write(output, Id, _beiDouDelays);
        }
    }

    private static double Ratio(Band first, Band second) => Math.Pow(first.FrequencyHz() / second.FrequencyHz(), 2);

    private static double Wrap(double radians) => Math.IEEERemainder(radians, Math.Tau);

    /// <summary>The set as a receiver gets it. GLONASS has no Kepler message, and is left as it is.</summary>
    private static KeplerEphemeris Rounded(KeplerEphemeris exact)
    {
        if (exact.Message == NavigationMessage.Glonass)
        {
            return exact;
        }

        var frame = new ArrayBufferWriter<byte>();
        RtcmEphemerides.Write(frame, exact);
        KeplerEphemeris read = RtcmEphemerides.ReadKepler(exact.Message, new Frame(Protocol.Rtcm, frame.WrittenSpan).Payload).Set;
        return read with { Satellite = exact.Satellite, Toe = exact.Toe, Toc = exact.Toc };
    }

    private GpsTime ReferenceTimeAt(GpsTime time)
    {
        // GPS dates its sets ahead and GLONASS in their middle; the others date them at their start.
        (double period, double lead, double scaleOffset) = Id.Constellation switch
        {
            Constellation.Gps => (7200, 7200, 0),
            Constellation.Galileo => (600, 0, 0),
            Constellation.BeiDou => (3600, 0, GpsTime.BeiDouOffsetSeconds),
            _ => (1800, 900, (double)LeapSeconds.At(time)),
        };
        GpsTime onScale = time - scaleOffset;
        var reference = new GpsTime(onScale.Week, (Math.Floor(onScale.SecondsOfWeek / period) * period) + lead + scaleOffset);

        // A set that begins in the inserted second itself is dated after it.
        return Id.Constellation == Constellation.Glonass ? reference + (LeapSeconds.At(reference) - LeapSeconds.At(time)) : reference;
    }

    private KeplerEphemeris KeplerSetAt(GpsTime toe)
    {
        KeplerEphemeris set = _first with { Toe = toe, Toc = toe };
        double elapsed = toe - _first.Toe;
        double earthRate = KeplerOrbit.EarthRate(Id.Constellation);
        double meanMotion = Math.Sqrt(KeplerOrbit.GravitationalParameter(Id.Constellation)) / Math.Pow(set.RootSemiMajorAxis, 3);

        // A geostationary satellite's tilted frame is fixed to the Earth at toe, so the Earth's turn comes off its anomaly.
        double earthTurn = earthRate * elapsed;
        set.MeanAnomaly = Wrap(set.MeanAnomaly + (meanMotion * elapsed));
        set.ArgumentOfPerigee = Wrap(set.ArgumentOfPerigee - (Id.IsBeiDouGeostationary ? earthTurn : 0));
        set.NodeLongitude = Wrap(set.NodeLongitude + (set.NodeRate * elapsed)
            + (earthRate * set.BroadcastToeSeconds) - (Id.IsBeiDouGeostationary ? 0 : earthTurn));
        if (Id.IsBeiDouGeostationary)
        {
            set.CrcMeters = set.CrsMeters = set.Cuc = set.Cus = set.Cic = set.Cis = 0;
        }

        set.ClockBiasSeconds += set.ClockDrift * elapsed;
        set.IssueOfData = set.IssueOfClock = Id.Constellation == Constellation.BeiDou ? 1 : (int)(toe.SecondsOfWeek / 600) % 127;
        return set;
    }

    /// <summary>The first set samples the ellipse. Later ones continue the GLONASS force model, so the orbit has no jump.</summary>
    private GlonassEphemeris GlonassSetAt(GpsTime tb)
    {
        SatelliteState state = _current.IsLoaded ? _current.StateAt(tb) : new KeplerOrbit(KeplerSetAt(tb)).StateAt(tb);
        var exact = new GlonassEphemeris
        {
            Satellite = Id,
            Channel = GlonassChannel,
            Tb = tb,
            PositionMeters = state.PositionMeters,
            VelocityMetersPerSecond = state.VelocityMetersPerSecond,
            TauSeconds = -(_first.ClockBiasSeconds + (_first.ClockDrift * (tb - _first.Toe))),
            Gamma = _first.ClockDrift,
            AccuracyMeters = 2.5,
            DayInFourYears = GlonassTime.DayInFourYears(tb, LeapSeconds.At(tb)),
        };

        // Writing a message rounds its fields in place.
        var message = GlonassMessage.Of(exact, tb, LeapSeconds.At(tb));
        var codec = FieldCodec.Writing(stackalloc byte[RtcmPayloadBytes]);
        message.TransferRtcm(ref codec);
        return message.Set;
    }
}
