using System.Buffers;
using System.Runtime.InteropServices;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Ubx;

namespace Receiver.Simulation;

/// <summary>Writes an epoch as UBX-RXM-RAWX.</summary>
internal static class RawxWriter
{
    /// <summary>Signals that u-blox has no number for are left out, as are any beyond the 255 that a message holds.</summary>
    public static void Write(IBufferWriter<byte> output, ObservationEpoch epoch)
    {
        Span<byte> payload = stackalloc byte[Rawx.MaxPayloadBytes];
        Span<Rawx.Block> blocks = MemoryMarshal.Cast<byte, Rawx.Block>(payload[Rawx.HeaderBytes..]);
        int count = 0;
        foreach (ref Observation observation in epoch.Observations)
        {
            if (count < blocks.Length && UbxSignals.SignalIdOf(observation.Satellite, observation.Signal) is { } signalId)
            {
                Fill(ref blocks[count++], observation, signalId);
            }
        }

        ref Rawx.Header header = ref MemoryMarshal.AsRef<Rawx.Header>(payload);
        header.SecondsOfWeek = epoch.Time.SecondsOfWeek;
        header.Week = (ushort)(epoch.TimeKnown ? epoch.Time.Week : 0);
        header.LeapSeconds = (sbyte)epoch.LeapSeconds;
        header.Count = (byte)count;
        header.Status = Rawx.ReceiverStatus.LeapSecondsKnown | (epoch.ClockReset ? Rawx.ReceiverStatus.ClockReset : 0);
        header.Version = 1;
        Frame.WriteUbx(output, Rawx.Type, payload[..(Rawx.HeaderBytes + (count * Rawx.BlockBytes))]);
    }

    private static void Fill(ref Rawx.Block block, in Observation observation, int signalId)
    {
        Constellation constellation = observation.Satellite.Constellation;
        block.PseudorangeMeters = observation.HasPseudorange ? observation.PseudorangeMeters : 0;
        block.CarrierCycles = observation.HasCarrier ? observation.CarrierCycles : 0;
        block.DopplerHz = observation.HasDoppler ? (float)observation.DopplerHz : float.NaN;
        block.GnssId = UbxSignals.GnssIdOf(constellation);
        block.Number = (byte)observation.Satellite.Number;
        block.SignalId = (byte)signalId;
        block.ChannelPlusSeven =
            (byte)(constellation == Constellation.Glonass ? observation.GlonassChannel + GlonassMessage.ChannelOffset : 0);
        block.LockMilliseconds = (ushort)Math.Min(Math.Round(observation.LockSeconds * 1000.0), Rawx.MaxLockMilliseconds);
        block.CarrierToNoiseDbHz = (byte)Math.Round(observation.CarrierToNoiseDbHz);

        // 0.32 m, 0.004 cycles and 0.13 Hz: what a receiver reports under an open sky.
        (block.CodeSigmaIndex, block.PhaseSigmaIndex, block.DopplerSigmaIndex) = (5, 1, 6);
        block.Status = (observation.HasPseudorange ? Rawx.TrackingStatus.CodeValid : 0)
            | (observation.HasCarrier ? Rawx.TrackingStatus.PhaseValid : 0)
            | (observation.HalfCycleUnresolved ? 0 : Rawx.TrackingStatus.HalfCycleResolved)
            | (observation.HalfCycleSubtracted ? Rawx.TrackingStatus.HalfCycleSubtracted : 0);
    }
}
