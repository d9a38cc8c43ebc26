using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Navigation;

namespace Receiver.Protocols.Rtcm;

/// <summary>Reads and writes the RTCM ephemeris messages.</summary>
internal static class RtcmEphemerides
{
    public const int NumberWidth = 12;

    private const int MaxBytes = 64;

    public static NavigationMessage? MessageOf(int type) => type switch
    {
        1019 => NavigationMessage.GpsLnav,
        1020 => NavigationMessage.Glonass,
        1042 => NavigationMessage.BeiDou,
        1045 => NavigationMessage.GalileoFnav,
        1046 => NavigationMessage.GalileoInav,
        _ => null,
    };

    public static int PayloadBytes(NavigationMessage message) => Describe(message).Bytes;

    public static KeplerMessage ReadKepler(NavigationMessage message, ReadOnlySpan<byte> payload) =>
        KeplerMessage.Read(message, LayoutOf(message), FieldCodec.Reading(payload, NumberWidth));

    public static GlonassMessage ReadGlonass(ReadOnlySpan<byte> payload)
    {
        var message = default(GlonassMessage);
        var codec = FieldCodec.Reading(payload, NumberWidth);
        message.TransferRtcm(ref codec);
        return message;
    }

    public static void Write(IBufferWriter<byte> output, in KeplerEphemeris ephemeris)
    {
        Span<byte> payload = Start(stackalloc byte[MaxBytes], ephemeris.Message);
        KeplerMessage.Write(ephemeris, ephemeris.Toe, LayoutOf(ephemeris.Message), FieldCodec.Writing(payload, NumberWidth));
        Frame.WriteRtcm(output, payload);
    }

    public static void Write(IBufferWriter<byte> output, in GlonassEphemeris ephemeris, GpsTime sent, int leapSeconds)
    {
        Span<byte> payload = Start(stackalloc byte[MaxBytes], NavigationMessage.Glonass);
        var codec = FieldCodec.Writing(payload, NumberWidth);
        GlonassMessage.Of(ephemeris, sent, leapSeconds).TransferRtcm(ref codec);
        Frame.WriteRtcm(output, payload);
    }

    private static Span<byte> Start(Span<byte> buffer, NavigationMessage message)
    {
        Bits.Write(buffer, 0, NumberWidth, Describe(message).Type);
        return buffer[..PayloadBytes(message)];
    }

    private static (int Type, int Bytes) Describe(NavigationMessage message) => message switch
    {
        NavigationMessage.GpsLnav => (1019, 61),
        NavigationMessage.Glonass => (1020, 45),
        NavigationMessage.BeiDou => (1042, 64),
        NavigationMessage.GalileoFnav => (1045, 62),
        _ => (1046, 63),
    };

    private static ReadOnlySpan<KeplerField> LayoutOf(NavigationMessage message) => message switch
    {
        NavigationMessage.GpsLnav => KeplerLayouts.Rtcm1019,
        NavigationMessage.BeiDou => KeplerLayouts.Rtcm1042,
        NavigationMessage.GalileoFnav => KeplerLayouts.Rtcm1045,
        _ => KeplerLayouts.Rtcm1046,
    };
}
