using System.Buffers;
using System.Numerics;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Rtcm;

namespace Receiver.Simulation;

/// <summary>Writes an epoch as MSM4 to MSM7, in as many messages as its cells need.</summary>
internal sealed class MsmWriter(int level, int station = 0)
{
    /// <summary>Well inside the phase field, which spans 1171 m either way.</summary>
    private const double MaxPhaseMinusRangeMeters = 800;

    private const int UnknownChannel = 15;

    /// <summary>The whole cycles taken off each carrier to keep it near its range, and when that last changed.</summary>
    private readonly Dictionary<(SatelliteId, Signal), (double Cycles, GpsTime? Since)> _alignments = [];

    public static void WriteStationPosition(IBufferWriter<byte> output, in StationStatement statement)
    {
        var writer = new BitWriter(stackalloc byte[StationStatement.Bytes]);
        writer.Write(12, StationStatement.Type);
        writer.Write(12, statement.Station);
        writer.Skip(9);
        writer.Write(1, statement.IsVirtual ? 1 : 0);
        Vector3D steps = statement.Position / StationStatement.ScaleMeters;
        writer.Write(38, (long)Math.Round(steps.X));
        writer.Skip(2);
        writer.Write(38, (long)Math.Round(steps.Y));
        writer.Skip(2);
        writer.Write(38, (long)Math.Round(steps.Z));

        Frame.WriteRtcm(output, writer.Written);
    }

    /// <summary>The time tag must be a whole millisecond. An empty epoch becomes one empty GPS message.</summary>
    public void Write(IBufferWriter<byte> output, ObservationEpoch epoch)
    {
        List<(Constellation Constellation, SatelliteId[] Satellites, uint SignalMask)> messages = [];
        foreach (IGrouping<Constellation, SatelliteId> group in epoch.Satellites.ToArray()
            .GroupBy(satellite => satellite.Constellation)
            .OrderBy(group => group.Key))
        {
            uint signalMask = 0;
            foreach (ref Observation observation in epoch.Observations)
            {
                signalMask |= observation.Satellite.Constellation == group.Key && MsmSignals.IdOf(observation.Signal) is { } id
                    ? 1U << (32 - id)
                    : 0;
            }

            int perMessage = MsmLayout.MaxCells / Math.Max(BitOperations.PopCount(signalMask), 1);
            messages.AddRange(group.Chunk(perMessage).Select(satellites => (group.Key, satellites, signalMask)));
        }

        if (messages.Count == 0)
        {
            messages.Add((Constellation.Gps, [], 0));
        }

        Span<byte> payload = stackalloc byte[Frame.MaxRtcmPayloadBytes];
        foreach ((int index, (Constellation constellation, SatelliteId[] satellites, uint signalMask)) in messages.Index())
        {
            payload.Clear();
            WriteHeader(payload, epoch, constellation, moreFollow: index < messages.Count - 1);
            Frame.WriteRtcm(output, payload[..WriteBody(payload, epoch, satellites, signalMask)]);
        }
    }

    private static IEnumerable<Signal> SignalsIn(Constellation constellation, uint signalMask) => Enumerable.Range(1, MsmSignals.MaskBits)
        .Where(id => (signalMask & (1U << (32 - id))) != 0)
        .Select(id => MsmSignals.SignalOf(constellation, id).GetValueOrDefault());

    /// <summary>Writes the invalid marker for NaN and for a value that does not fit.</summary>
    private static void WriteSigned(Span<byte> payload, int offset, int index, int width, double steps)
    {
        double rounded = Math.Round(steps);
        Bits.Write(payload, offset + (index * width), width,
            Math.Abs(rounded) < -MsmLayout.Invalid(width) ? (long)rounded : MsmLayout.Invalid(width));
    }

    private static double RangeRate(in Observation observation) =>
        observation.HasDoppler ? -observation.DopplerHz * observation.WavelengthMeters : double.NaN;

    private static (double Milliseconds, double Rate) WriteRough(Span<byte> payload, in MsmLayout layout, int row, Observation[] cells)
    {
        double meters = cells.Where(cell => cell.HasPseudorange).Select(cell => cell.PseudorangeMeters).FirstOrDefault(double.NaN);
        double steps = Math.Round(meters / Physics.MetersPerMillisecond / MsmLayout.FractionScale);
        bool isValid = steps is > 0 and < MsmLayout.InvalidWhole << MsmLayout.FractionWidth;
        Bits.Write(payload, layout.WholeOffset + (row * MsmLayout.WholeWidth), MsmLayout.WholeWidth,
            isValid ? (long)steps >> MsmLayout.FractionWidth : MsmLayout.InvalidWhole);
        Bits.Write(payload, layout.FractionOffset + (row * MsmLayout.FractionWidth), MsmLayout.FractionWidth, isValid ? (long)steps : 0);

        double rate = Math.Round(cells.Where(cell => cell.HasDoppler).Select(cell => RangeRate(cell)).FirstOrDefault(double.NaN));
        if (layout.HasRates)
        {
            int info = cells is not [{ Satellite.Constellation: Constellation.Glonass } first, ..] ? 0
                : cells.Any(cell => cell.HasCarrier || cell.HasDoppler) ? first.GlonassChannel + GlonassMessage.ChannelOffset
                : UnknownChannel;
            Bits.Write(payload, layout.InfoOffset + (row * MsmLayout.InfoWidth), MsmLayout.InfoWidth, info);
            WriteSigned(payload, layout.RateOffset, row, MsmLayout.RateWidth, rate);
        }

        return (isValid ? steps * MsmLayout.FractionScale : double.NaN, rate);
    }

    private void WriteHeader(Span<byte> payload, ObservationEpoch epoch, Constellation constellation, bool moreFollow)
    {
        const long MillisecondsPerDay = 86_400_000;
        GpsTime tag = constellation switch
        {
            Constellation.Glonass => GlonassTime.ToMoscow(epoch.Time, epoch.LeapSeconds),
            Constellation.BeiDou => epoch.Time - GpsTime.BeiDouOffsetSeconds,
            _ => epoch.Time,
        };
        long milliseconds = (long)Math.Round(tag.SecondsOfWeek * 1000) % (7 * MillisecondsPerDay);
        var writer = new BitWriter(payload);
        writer.Write(12, ObservationHeader.MsmType(constellation, level));
        writer.Write(12, station);
        writer.Write(30,
            constellation == Constellation.Glonass
                ? ((milliseconds / MillisecondsPerDay) << 27) | (milliseconds % MillisecondsPerDay)
                : milliseconds);
        writer.Flag(moreFollow);
    }

    /// <summary>Returns the length of the payload in bytes.</summary>
    private int WriteBody(Span<byte> payload, ObservationEpoch epoch, SatelliteId[] satellites, uint signalMask)
    {
        Signal[] signals = satellites.Length == 0 ? [] : [.. SignalsIn(satellites[0].Constellation, signalMask)];
        Bits.Write(payload, MsmLayout.SignalMaskOffset, MsmSignals.MaskBits, signalMask);
        foreach ((int row, SatelliteId satellite) in satellites.Index())
        {
            Bits.Write(payload, MsmLayout.SatelliteMaskOffset + satellite.Number - 1, 1, 1);
            foreach ((int column, Signal signal) in signals.Index())
            {
                Bits.Write(payload, MsmLayout.CellMaskOffset + (row * signals.Length) + column, 1, epoch.Has(satellite, signal) ? 1 : 0);
            }
        }

        _ = MsmLayout.TryRead(payload, level, out MsmLayout layout);
        int cell = 0;
        foreach ((int row, SatelliteId satellite) in satellites.Index())
        {
            Observation[] cells = [.. signals.Where(signal => epoch.Has(satellite, signal)).Select(signal => epoch[satellite, signal])];
            (double milliseconds, double rate) = WriteRough(payload, layout, row, cells);
            foreach (Observation observation in cells)
            {
                WriteCell(payload, layout, cell++, Align(observation, milliseconds, epoch.Time), milliseconds, rate);
            }
        }

        return (layout.EndOffset + 7) / 8;
    }

    private static void WriteCell(
        Span<byte> payload, in MsmLayout layout, int cell, in Observation observation, double roughMilliseconds, double roughRate)
    {
        double code = observation.HasPseudorange ? observation.PseudorangeMeters / Physics.MetersPerMillisecond : double.NaN;
        double phase = observation.HasCarrier ? observation.CarrierCycles * 1000 / observation.FrequencyHz : double.NaN;
        WriteSigned(payload, layout.CodeOffset, cell, layout.CodeWidth, (code - roughMilliseconds) / layout.CodeScale);
        WriteSigned(payload, layout.PhaseOffset, cell, layout.PhaseWidth, (phase - roughMilliseconds) / layout.PhaseScale);
        Bits.Write(payload, layout.LockOffset + (cell * layout.LockWidth), layout.LockWidth, layout.LockIndicator(observation.LockSeconds));
        Bits.Write(payload, layout.HalfCycleOffset + cell, 1, observation.HalfCycleUnresolved ? 1 : 0);
        long strength = Math.Min((long)Math.Round(observation.CarrierToNoiseDbHz / layout.StrengthScale), (1 << layout.StrengthWidth) - 1);
        Bits.Write(payload, layout.StrengthOffset + (cell * layout.StrengthWidth), layout.StrengthWidth, strength);
        if (layout.HasRates)
        {
            WriteSigned(payload, layout.FineRateOffset, cell, MsmLayout.FineRateWidth,
                (RangeRate(observation) - roughRate) / MsmLayout.FineRateScale);
        }
    }

    /// <summary>Takes whole cycles off a carrier that has strayed from its range, and restarts its lock time as a receiver would.</summary>
    private Observation Align(Observation observation, double roughMilliseconds, GpsTime time)
    {
        (double cycles, GpsTime? since) = _alignments.GetValueOrDefault((observation.Satellite, observation.Signal));
        double excess = observation.CarrierCycles - cycles - (roughMilliseconds * observation.FrequencyHz / 1000);
        if (observation.HasCarrier && Math.Abs(excess) * observation.WavelengthMeters > MaxPhaseMinusRangeMeters)
        {
            (cycles, since) = (cycles + Math.Round(excess), time);
            _alignments[(observation.Satellite, observation.Signal)] = (cycles, since);
        }

        observation.CarrierCycles -= cycles;
        observation.LockSeconds = since is { } start ? Math.Min(observation.LockSeconds, (float)(time - start)) : observation.LockSeconds;
        return observation;
    }
}
