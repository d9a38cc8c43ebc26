using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols.Rtcm;

/// <summary>Reads the legacy observations: 1004 and 1012 on two frequencies, and 1002 and 1010 on one.</summary>
internal sealed class LegacyReader(GlonassChannels channels)
{
    private const int CountWidth = 5;
    private const int SmoothingWidth = 4;
    private const int SecondFrequencyBits = 51;
    private const double CodeScaleMeters = 0.02;
    private const double PhaseScaleMeters = 0.0005;

    /// <summary>The sender shifts the phase by this much when it drifts out of its field, and keeps the lock time.</summary>
    private const double PhaseWrapCycles = 1500;

    private readonly double[] _phaseMinusCodeCycles = new double[SatelliteId.Count * 2];

    /// <summary>The others omit the whole milliseconds of the range.</summary>
    public static bool Reads(int type) => type is 1002 or 1004 or 1010 or 1012;

    public static bool Fits(ReadOnlySpan<byte> payload, in ObservationHeader header)
    {
        int satelliteBits = (header.Constellation == Constellation.Glonass ? 79 : 74)
            + (HasSecondFrequency(header) ? SecondFrequencyBits : 0);
        return header.EndOffset + CountWidth + SmoothingWidth
            + (Bits.Int(payload, header.EndOffset, CountWidth) * satelliteBits) <= payload.Length * 8;
    }

    /// <summary>Returns how many observations were written. SBAS satellites, which share these messages, are left out.</summary>
    public int Read(ReadOnlySpan<byte> payload, in ObservationHeader header, Span<Observation> observations)
    {
        var reader = new BitReader(payload, header.EndOffset);
        int satellites = reader.Int(CountWidth);
        reader.Skip(SmoothingWidth);
        int count = 0;
        for (int index = 0; index < satellites; index++)
        {
            bool exists = ReadFirst(ref reader, header.Constellation.GetValueOrDefault(), out Observation first);
            if (exists)
            {
                observations[count++] = first;
            }

            if (HasSecondFrequency(header) && exists)
            {
                observations[count++] = ReadSecond(ref reader, first);
            }
            else if (HasSecondFrequency(header))
            {
                reader.Skip(SecondFrequencyBits);
            }
        }

        return count;
    }

    private static bool HasSecondFrequency(in ObservationHeader header) => header.Type is 1004 or 1012;

    private static int LockSeconds(int indicator) => indicator switch
    {
        < 24 => indicator,
        < 48 => (2 * indicator) - 24,
        < 72 => (4 * indicator) - 120,
        < 96 => (8 * indicator) - 408,
        < 120 => (16 * indicator) - 1176,
        < 127 => (32 * indicator) - 3096,
        _ => 937,
    };

    private bool ReadFirst(ref BitReader reader, Constellation constellation, out Observation observation)
    {
        bool isGlonass = constellation == Constellation.Glonass;
        int number = reader.Int(6);
        bool isPrecise = reader.Flag();
        int channel = isGlonass ? reader.Int(5) - GlonassMessage.ChannelOffset : 0;
        long code = reader.Unsigned(isGlonass ? 25 : 24);
        long phase = reader.Signed(20);
        int lockIndicator = reader.Int(7);
        int milliseconds = isGlonass ? 2 * reader.Int(7) : reader.Int(8);
        int strength = reader.Int(8);

        observation = default;
        if (!SatelliteId.TryCreate(constellation, number, out observation.Satellite) || channel > GlonassEphemeris.MaxChannel)
        {
            return false;
        }

        if (isGlonass)
        {
            channels.Learn(number, channel);
        }

        observation.Signal = isGlonass ? (isPrecise ? Signal.Glonass1P : Signal.Glonass1C) : (isPrecise ? Signal.Gps1P : Signal.Gps1C);
        observation.GlonassChannel = (sbyte)channel;
        observation.HasPseudorange = milliseconds != 0;
        observation.PseudorangeMeters = (milliseconds * Physics.MetersPerMillisecond) + (code * CodeScaleMeters);
        observation.CarrierToNoiseDbHz = strength / 4f;
        SetCarrier(ref observation, observation, phase, lockIndicator, frequency: 0);
        return true;
    }

    private Observation ReadSecond(ref BitReader reader, in Observation first)
    {
        int tracking = reader.Int(2);
        long codeDifference = reader.Signed(14);
        long phase = reader.Signed(20);
        int lockIndicator = reader.Int(7);
        int strength = reader.Int(8);

        Observation second = first;
        second.Signal = first.Satellite.Constellation == Constellation.Glonass
            ? (tracking == 0 ? Signal.Glonass2C : Signal.Glonass2P)
            : tracking switch { 0 => Signal.Gps2X, 1 => Signal.Gps2P, _ => Signal.Gps2W };
        second.HasPseudorange &= codeDifference != MsmLayout.Invalid(14);
        second.PseudorangeMeters += codeDifference * CodeScaleMeters;
        second.CarrierToNoiseDbHz = strength / 4f;
        SetCarrier(ref second, first, phase, lockIndicator, frequency: 1);
        return second;
    }

    /// <summary>Both phases are sent as differences from the first code.</summary>
    private void SetCarrier(ref Observation observation, Observation first, long phase, int lockIndicator, int frequency)
    {
        observation.LockSeconds = LockSeconds(lockIndicator);
        observation.HasCarrier = first.HasPseudorange && phase != MsmLayout.Invalid(20);
        if (observation.HasCarrier)
        {
            ref double last = ref _phaseMinusCodeCycles[(observation.Satellite.Index * 2) + frequency];
            double cycles = phase * PhaseScaleMeters / observation.WavelengthMeters;
            last = last == 0 ? cycles : cycles + (PhaseWrapCycles * Math.Round((last - cycles) / PhaseWrapCycles));
            observation.CarrierCycles = (first.PseudorangeMeters / observation.WavelengthMeters) + last;
        }
    }
}
