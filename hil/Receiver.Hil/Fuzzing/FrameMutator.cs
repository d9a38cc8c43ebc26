using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;

namespace Receiver.Hil.Fuzzing;

/// <summary>Damages UBX and RTCM frames, then repairs their checksums and parity so that the damage reaches the fields.</summary>
internal sealed class FrameMutator(SeededNoise noise)
{
    private const int MaxEdits = 4;

    /// <summary>One frame in this many is left with a broken frame, for the framer's sake.</summary>
    private const int UnrepairedOneIn = 16;

    /// <summary>Headers decide how the rest is read, so a third of the edits go into this many first bytes.</summary>
    private const int HeaderBytes = 24;

    private static ReadOnlySpan<double> Extremes =>
        [double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.MaxValue, double.Epsilon, 0, -1, 604800, 1e9, 3.9e8, 1];

    private static ReadOnlySpan<short> RtcmTypes =>
        [1002, 1004, 1005, 1006, 1010, 1012, 1013, 1019, 1020, 1042, 1045, 1046, 1071, 1074, 1077, 1085, 1096, 1117, 1127];

    public void Mutate(in Frame frame, IBufferWriter<byte> output)
    {
        if (noise.Below(UnrepairedOneIn) == 0)
        {
            Span<byte> bytes = output.GetSpan(frame.Bytes.Length)[..frame.Bytes.Length];
            frame.Bytes.CopyTo(bytes);
            Edit(bytes, frame.Protocol);
            output.Advance(noise.Below(2) == 0 ? bytes.Length : noise.Below(bytes.Length));
            return;
        }

        int room = frame.Protocol == Protocol.Rtcm ? Frame.MaxRtcmPayloadBytes : frame.Payload.Length + Rawx.BlockBytes;
        Span<byte> payload = stackalloc byte[room];
        frame.Payload.CopyTo(payload);
        payload = payload[..(noise.Below(12) == 0 ? noise.Below(room + 1) : frame.Payload.Length)];
        for (int edits = 1 + noise.Below(MaxEdits); edits > 0; edits--)
        {
            Edit(payload, frame.Protocol);
        }

        if (frame.Protocol == Protocol.Rtcm)
        {
            Frame.WriteRtcm(output, payload);
            return;
        }

        if (frame.Type == Sfrbx.Type && payload.Length == frame.Payload.Length)
        {
            RepairParity(MemoryMarshal.Read<Sfrbx>(frame.Payload), MemoryMarshal.Cast<byte, uint>(payload[Sfrbx.HeaderBytes..]));
        }

        Frame.WriteUbx(output, noise.Below(64) == 0 ? UbxDecoder.NavPvt : frame.Type, payload);
    }

    private static void RepairParity(Sfrbx original, Span<uint> words)
    {
        Span<byte> data = stackalloc byte[PageFormats.PageBytes];
        switch (original.GnssId, original.SignalId)
        {
            case (0, 0):
                for (int index = 0; index < words.Length; index++)
                {
                    Bits.Write(data, index * 24, 24, words[index] >> 6);
                }

                GpsLnavWords.Pack(data, words);
                break;
            case (3, 0 or 1):
                for (int index = 0; index < words.Length; index++)
                {
                    words[index] = BeiDouWords.Repair(words[index], index);
                }

                break;
            default:
                BinaryPrimitives.ReverseEndianness(words, words);
                RepairStream(original, MemoryMarshal.AsBytes(words));
                BinaryPrimitives.ReverseEndianness(words, words);
                break;
        }
    }

    private static void RepairStream(Sfrbx original, Span<byte> stream)
    {
        switch (original.GnssId, original.SignalId)
        {
            case (0, _): Crc24Q.Append(stream, CivilMessages.CnavCheckedBits); break;
            case (2, 3): Crc24Q.Append(stream, NavigationDecoder.FnavCheckedBits); break;
            case (2, _): GalileoInavPage.Seal(stream); break;
            case (3, _): Crc24Q.Append(stream, CivilMessages.Cnav2CheckedBits); break;
            default: GlonassString.Seal(stream); break;
        }
    }

    private void Edit(Span<byte> bytes, Protocol protocol)
    {
        if (bytes.Length < sizeof(double))
        {
            return;
        }

        int reach = noise.Below(3) == 0 ? Math.Min(HeaderBytes, bytes.Length) : bytes.Length;
        int width = 1 + noise.Below(32);
        int offset = noise.Below((reach * 8) - width + 1);
        switch (noise.Below(8))
        {
            case 0 or 1: Bits.Write(bytes, offset, 1, ~Bits.Unsigned(bytes, offset, 1)); break;
            case 2: Bits.Write(bytes, offset, width, (long)noise.NextBits()); break;
            case 3: Bits.Write(bytes, offset, width, -noise.Below(2)); break;
            case 4: Bits.Write(bytes, offset, width, 1L << (width - 1)); break;
            case 5: Bits.Write(bytes, offset, width, Bits.Unsigned(bytes, offset, width) + noise.Below(7) - 3); break;
            case 6 when protocol == Protocol.Ubx:
                BinaryPrimitives.WriteDoubleLittleEndian(
                    bytes[(noise.Below(reach / sizeof(double)) * sizeof(double))..], Extremes[noise.Below(Extremes.Length)]);
                break;
            case 6: Bits.Write(bytes, 0, 12, RtcmTypes[noise.Below(RtcmTypes.Length)]); break;
            default: Bits.Write(bytes, offset, width, Bits.Unsigned(bytes, noise.Below(bytes.Length * 8), width)); break;
        }
    }
}
