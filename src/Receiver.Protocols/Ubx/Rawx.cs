using System.Runtime.InteropServices;
using Receiver.Gnss;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols.Ubx;

/// <summary>The wire layout of UBX-RXM-RAWX. It is little-endian, like every processor the program is built for.</summary>
internal static class Rawx
{
    public const int Type = 0x0215;
    public const int HeaderBytes = 16;
    public const int BlockBytes = 32;
    public const int MaxBlocks = byte.MaxValue;
    public const int MaxPayloadBytes = HeaderBytes + (BlockBytes * MaxBlocks);
    public const int MaxLockMilliseconds = 64500;

    [Flags]
    public enum ReceiverStatus : byte
    {
        None = 0,
        LeapSecondsKnown = 1,
        ClockReset = 2,
    }

    [Flags]
    public enum TrackingStatus : byte
    {
        None = 0,
        CodeValid = 1,
        PhaseValid = 2,
        HalfCycleResolved = 4,
        HalfCycleSubtracted = 8,
    }

    /// <summary>Whether the count in the header agrees with the length. A good checksum does not promise that.</summary>
    public static bool IsWellFormed(ReadOnlySpan<byte> payload) =>
        payload.Length >= HeaderBytes && payload.Length == HeaderBytes + (BlockBytes * MemoryMarshal.Read<Header>(payload).Count);

    [StructLayout(LayoutKind.Sequential, Pack = 1, Size = HeaderBytes)]
    public struct Header
    {
        public double SecondsOfWeek;

        /// <summary>Zero until the receiver knows the time.</summary>
        public ushort Week;
        public sbyte LeapSeconds;
        public byte Count;
        public ReceiverStatus Status;

        /// <summary>Blocks name their signal from version 1.</summary>
        public byte Version;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1, Size = BlockBytes)]
    public struct Block
    {
        public double PseudorangeMeters;
        public double CarrierCycles;
        public float DopplerHz;
        public byte GnssId;
        public byte Number;
        public byte SignalId;
        public byte ChannelPlusSeven;
        public ushort LockMilliseconds;
        public byte CarrierToNoiseDbHz;
        public byte CodeSigmaIndex;
        public byte PhaseSigmaIndex;
        public byte DopplerSigmaIndex;
        public TrackingStatus Status;

        /// <summary>False if the satellite, the signal or the GLONASS channel is unknown.</summary>
        public readonly bool TryRead(Constellation constellation, int version, out Observation observation)
        {
            observation = default;
            int channel = constellation == Constellation.Glonass ? ChannelPlusSeven - GlonassMessage.ChannelOffset : 0;
            if (!SatelliteId.TryCreate(constellation, Number, out SatelliteId satellite)
                || UbxSignals.SignalOf(constellation, version == 0 ? 0 : SignalId) is not { } signal
                || channel > GlonassEphemeris.MaxChannel)
            {
                return false;
            }

            observation = new Observation
            {
                Satellite = satellite,
                Signal = signal,
                GlonassChannel = (sbyte)channel,
                PseudorangeMeters = PseudorangeMeters,
                CarrierCycles = CarrierCycles,
                DopplerHz = DopplerHz,
                LockSeconds = LockMilliseconds / 1000f,
                CarrierToNoiseDbHz = CarrierToNoiseDbHz,
                HasPseudorange = (Status & TrackingStatus.CodeValid) != 0,
                HasCarrier = (Status & TrackingStatus.PhaseValid) != 0,
                HasDoppler = true,
                HalfCycleUnresolved = (Status & TrackingStatus.HalfCycleResolved) == 0,
                HalfCycleSubtracted = (Status & TrackingStatus.HalfCycleSubtracted) != 0,
            };
            return true;
        }
    }
}
