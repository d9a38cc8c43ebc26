using System.Numerics;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols.Rtcm;

/// <summary>Turns the cells of an MSM4 to MSM7 into observations, stepping over those of unknown signals.</summary>
internal static class MsmReader
{
    /// <summary>Returns how many observations were written; <paramref name="unknown"/> counts the other cells.</summary>
    public static int Read(
        ReadOnlySpan<byte> payload, in MsmLayout layout, Constellation constellation, GlonassChannels channels,
        Span<Observation> observations, out int unknown)
    {
        int count = 0;
        int cell = 0;
        int row = 0;
        ulong cells = layout.CellMask;
        for (ulong satellites = layout.SatelliteMask; satellites != 0; row++)
        {
            int number = BitOperations.LeadingZeroCount(satellites) + 1;
            satellites &= ~(1UL << (64 - number));
            bool exists = SatelliteId.TryCreate(constellation, number, out SatelliteId satellite);
            Rough rough = ReadRough(payload, layout, row, satellite, exists ? channels : null);
            for (uint signals = layout.SignalMask; signals != 0; cells <<= 1)
            {
                int id = BitOperations.LeadingZeroCount(signals) + 1;
                signals &= ~(1U << (32 - id));
                if ((long)cells >= 0)
                {
                    continue;
                }

                if (exists && MsmSignals.SignalOf(constellation, id) is { } signal)
                {
                    ReadCell(payload, layout, cell, rough, signal, ref observations[count++]);
                }

                cell++;
            }
        }

        unknown = cell - count;
        return count;
    }

    private static Rough ReadRough(
        ReadOnlySpan<byte> payload, in MsmLayout layout, int row, SatelliteId satellite, GlonassChannels? channels)
    {
        int whole = Bits.Int(payload, layout.WholeOffset + (row * MsmLayout.WholeWidth), MsmLayout.WholeWidth);
        int fraction = Bits.Int(payload, layout.FractionOffset + (row * MsmLayout.FractionWidth), MsmLayout.FractionWidth);
        long rate = MsmLayout.Invalid(MsmLayout.RateWidth);
        if (layout.HasRates)
        {
            rate = Bits.Signed(payload, layout.RateOffset + (row * MsmLayout.RateWidth), MsmLayout.RateWidth);
            if (satellite.Constellation == Constellation.Glonass)
            {
                int info = Bits.Int(payload, layout.InfoOffset + (row * MsmLayout.InfoWidth), MsmLayout.InfoWidth);
                channels?.Learn(satellite.Number, info - GlonassMessage.ChannelOffset);
            }
        }

        return new Rough(
            satellite,
            channels?.Of(satellite),
            whole is MsmLayout.InvalidWhole or 0 ? double.NaN : whole + (fraction * MsmLayout.FractionScale),
            rate == MsmLayout.Invalid(MsmLayout.RateWidth) ? double.NaN : rate);
    }

    private static void ReadCell(
        ReadOnlySpan<byte> payload, in MsmLayout layout, int cell, in Rough rough, Signal signal, ref Observation observation)
    {
        long code = Bits.Signed(payload, layout.CodeOffset + (cell * layout.CodeWidth), layout.CodeWidth);
        long phase = Bits.Signed(payload, layout.PhaseOffset + (cell * layout.PhaseWidth), layout.PhaseWidth);
        int lockIndicator = Bits.Int(payload, layout.LockOffset + (cell * layout.LockWidth), layout.LockWidth);
        int strength = Bits.Int(payload, layout.StrengthOffset + (cell * layout.StrengthWidth), layout.StrengthWidth);
        bool hasRange = !double.IsNaN(rough.Milliseconds);
        sbyte channel = rough.Channel.GetValueOrDefault();
        double frequencyHz = signal.FrequencyHz(channel);

        observation = default;
        observation.Satellite = rough.Satellite;
        observation.Signal = signal;
        observation.GlonassChannel = channel;
        observation.HasPseudorange = hasRange && code != MsmLayout.Invalid(layout.CodeWidth);
        observation.PseudorangeMeters = (rough.Milliseconds + (code * layout.CodeScale)) * Physics.MetersPerMillisecond;
        observation.HasCarrier = hasRange && rough.Channel.HasValue && phase != MsmLayout.Invalid(layout.PhaseWidth);
        observation.CarrierCycles = (rough.Milliseconds + (phase * layout.PhaseScale)) * frequencyHz * 1e-3;
        observation.LockSeconds = layout.LockMilliseconds(lockIndicator) * 1e-3f;
        observation.HalfCycleUnresolved = Bits.IsSet(payload, layout.HalfCycleOffset + cell);
        observation.CarrierToNoiseDbHz = strength * layout.StrengthScale;
        if (!double.IsNaN(rough.Rate) && rough.Channel.HasValue)
        {
            long fineRate = Bits.Signed(payload, layout.FineRateOffset + (cell * MsmLayout.FineRateWidth), MsmLayout.FineRateWidth);
            observation.HasDoppler = fineRate != MsmLayout.Invalid(MsmLayout.FineRateWidth);
            observation.DopplerHz = -(rough.Rate + (fineRate * MsmLayout.FineRateScale)) * frequencyHz / Physics.SpeedOfLight;
        }
    }

    /// <summary>What all cells of a satellite share. An invalid range or rate is NaN.</summary>
    private readonly record struct Rough(SatelliteId Satellite, sbyte? Channel, double Milliseconds, double Rate);
}
