using System.Globalization;
using Receiver.Devices;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Running.Base;

/// <summary>
/// A line between the frames of a base's recording: those that follow had arrived by the rover's epoch of this time of week.
/// It is an NMEA sentence, which other programs step over.
/// </summary>
internal static class ArrivalMark
{
    public const int MaxBytes = 64;

    /// <summary>The sentence's name and the format's version.</summary>
    private static ReadOnlySpan<byte> Start => "PARAIB,1"u8;

    public static ReadOnlySpan<byte> Write(Span<byte> buffer, double secondsOfWeek)
    {
        var writer = new AsciiWriter(buffer);
        writer.Begin(Start);
        writer.Field(secondsOfWeek, 4);
        writer.End();
        return buffer[..writer.Length];
    }

    /// <returns>Null if the frame is no mark.</returns>
    public static double? Read(Frame frame) =>
        frame.Protocol == Protocol.Nmea && frame.Payload.StartsWith(Start) && frame.Payload[Start.Length..] is [(byte)',', .. var number]
            && double.TryParse(number, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double seconds) && double.IsFinite(seconds)
            ? seconds
            : null;
}
