using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols.Rtcm;

/// <summary>Sends each RTCM 3 message to its reader, after checking that it is long enough for what it claims to hold.</summary>
internal sealed class RtcmDecoder
{
    private const int SystemParameters = 1013;
    private const int SystemParametersBytes = 9;
    private const int FirstFullMsmLevel = 4;

    private readonly StreamClock _clock;
    private readonly EpochAssembler _assembler;
    private readonly EpochOutlet _outlet;
    private readonly EphemerisFiler _filer;
    private readonly StreamStatistics _statistics;
    private readonly StationChooser? _chooser;
    private readonly GlonassChannels _channels = new();
    private readonly LegacyReader _legacy;
    private readonly Observation[] _observations = new Observation[MsmLayout.MaxCells];

    /// <summary>The chooser is null for a receiver's own stream, all of which is taken.</summary>
    public RtcmDecoder(
        StreamClock clock, EpochAssembler assembler, EpochOutlet outlet, EphemerisFiler filer, StreamStatistics statistics,
        StationChooser? chooser)
    {
        (_clock, _assembler, _outlet, _filer, _statistics, _chooser) = (clock, assembler, outlet, filer, statistics, chooser);
        _legacy = new LegacyReader(_channels);

        // Builds the table now, so that the first MSM allocates nothing.
        _ = MsmSignals.SignalOf(Constellation.Gps, 1);
    }

    public void Decode(int type, ReadOnlySpan<byte> payload)
    {
        if (ObservationHeader.Opens(type))
        {
            DecodeObservations(payload);
        }
        else if (RtcmEphemerides.MessageOf(type) is { } message && Require(payload.Length >= RtcmEphemerides.PayloadBytes(message)))
        {
            DecodeEphemeris(message, payload);
        }
        else if (type is StationStatement.Type or StationStatement.TypeWithHeight && Require(payload.Length >= StationStatement.Bytes))
        {
            _chooser?.Hear(StationStatement.Read(type, payload).GetValueOrDefault());
        }
        else if (type == StationChooser.MovingBaseMessage)
        {
            _chooser?.HearMovingBase();
        }
        else if (type == SystemParameters && Require(payload.Length >= SystemParametersBytes))
        {
            DecodeSystemParameters(payload);
        }
    }

    private void DecodeObservations(ReadOnlySpan<byte> payload)
    {
        var header = ObservationHeader.Read(payload);
        bool isReadable = header.IsLegacy ? LegacyReader.Reads(header.Type) : header.MsmLevel >= FirstFullMsmLevel;
        MsmLayout layout = default;
        bool fits = !isReadable ? payload.Length * 8 >= header.EndOffset
            : header.IsLegacy ? LegacyReader.Fits(payload, header)
            : MsmLayout.TryRead(payload, header.MsmLevel, out layout);
        if (!Require(fits) || !Require(header.HasValidTime, StreamError.BadField) || _chooser?.Admits(header) == false)
        {
            return;
        }

        if (isReadable && _assembler.Begin(header) && header.Constellation is { } constellation && _outlet.Wants(constellation))
        {
            int unknown = 0;
            int count = header.IsLegacy
                ? _legacy.Read(payload, header, _observations)
                : MsmReader.Read(payload, layout, constellation, _channels, _observations, out unknown);
            foreach (ref Observation observation in _observations.AsSpan(0, count))
            {
                _outlet.Add(ref observation);
            }

            _statistics.Count(StreamError.UnknownSignal, unknown);
        }

        _assembler.End(header);
    }

    private void DecodeEphemeris(NavigationMessage message, ReadOnlySpan<byte> payload)
    {
        if (message != NavigationMessage.Glonass)
        {
            _filer.Submit(RtcmEphemerides.ReadKepler(message, payload));
            return;
        }

        GlonassMessage glonass = RtcmEphemerides.ReadGlonass(payload);
        if (glonass.Set.IsPlausible)
        {
            _channels.Learn(glonass.Slot, glonass.Set.Channel);
        }

        _filer.Submit(glonass);
    }

    private void DecodeSystemParameters(ReadOnlySpan<byte> payload)
    {
        const int GpsOriginModifiedJulianDay = 44244;
        var reader = new BitReader(payload, ObservationHeader.TimeOffset);
        int modifiedJulianDay = reader.Int(16);
        int secondsOfDay = reader.Int(17);
        reader.Skip(5);
        int leapSeconds = reader.Int(8);
        _clock.Suggest(new GpsTime(0, ((modifiedJulianDay - GpsOriginModifiedJulianDay) * GpsTime.SecondsPerDay) + secondsOfDay));

        // Encoders that do not know the value send 255, as the standard asks, or zero.
        if (leapSeconds != 0)
        {
            _clock.LearnLeapSeconds(leapSeconds, isStated: true);
        }
    }

    private bool Require(bool condition, StreamError otherwise = StreamError.BadLength)
    {
        _statistics.Count(otherwise, condition ? 0 : 1);
        return condition;
    }
}
