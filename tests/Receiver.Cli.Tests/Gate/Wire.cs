using System.Buffers;
using System.Text;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Cli.Tests;

/// <summary>Takes streams apart and puts frames together.</summary>
internal static class Wire
{
    public const int Pvt = 0x0107, Rawx = 0x0215, Sfrbx = 0x0213;

    /// <summary>A sentence keeps its line end.</summary>
    public static List<byte[]> Frames(ReadOnlySpan<byte> stream)
    {
        List<byte[]> frames = [];
        var framer = new Framer(new StreamStatistics());
        while (!stream.IsEmpty)
        {
            stream = stream[framer.Append(stream)..];
            while (framer.TryRead(out Frame frame))
            {
                frames.Add([.. frame.Bytes, .. frame.Protocol == Protocol.Nmea ? "\r\n"u8 : []]);
            }
        }

        return frames;
    }

    /// <summary>0 unless it is UBX.</summary>
    public static int Type(this byte[] frame) => frame[0] == 0xB5 ? (frame[2] << 8) | frame[3] : 0;

    public static bool IsRaw(this byte[] frame) => frame.Type() is Rawx or Sfrbx;

    public static int Int(this byte[] frame, int payloadOffset) => BitConverter.ToInt32(frame, 6 + payloadOffset);

    public static byte[] Ubx(int type, params byte[] payload)
    {
        var frame = new ArrayBufferWriter<byte>();
        Frame.WriteUbx(frame, type, payload);
        return frame.WrittenSpan.ToArray();
    }

    public static byte[] Nmea(string body) => Encoding.ASCII.GetBytes($"${body}*{body.Aggregate(0, (sum, next) => sum ^ next):X2}\r\n");

    /// <summary>The same UBX frame with one of its numbers raised.</summary>
    public static byte[] Plus(this byte[] frame, int payloadOffset, int amount)
    {
        byte[] payload = frame[6..^2];
        BitConverter.GetBytes(frame.Int(payloadOffset) + amount).CopyTo(payload, payloadOffset);
        return Ubx(frame.Type(), payload);
    }
}
