using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Rtcm;

namespace Receiver.Simulation;

/// <summary>Writes an ephemeris in the protocol of a stream.</summary>
internal static class EphemerisWriter
{
    public static void Write(IBufferWriter<byte> output, StreamFormat format, in KeplerEphemeris ephemeris, GpsTime sent)
    {
        if (format == StreamFormat.Ubx)
        {
            SfrbxWriter.Write(output, ephemeris, sent);
        }
        else
        {
            RtcmEphemerides.Write(output, ephemeris);
        }
    }

    public static void Write(IBufferWriter<byte> output, StreamFormat format, in GlonassEphemeris ephemeris, GpsTime sent, int leapSeconds)
    {
        if (format == StreamFormat.Ubx)
        {
            SfrbxWriter.Write(output, ephemeris, sent, leapSeconds);
        }
        else
        {
            RtcmEphemerides.Write(output, ephemeris, sent, leapSeconds);
        }
    }
}
