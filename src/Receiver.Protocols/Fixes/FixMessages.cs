using Receiver.Protocols.Framing;

namespace Receiver.Protocols.Fixes;

/// <summary>Reads and withdraws the receiver's own fix, in UBX and in NMEA.</summary>
internal static class FixMessages
{
    /// <summary>Withdrawing fills an empty field or two.</summary>
    public const int MaxGrowthBytes = 16;

    /// <returns>False if the frame does not speak of a fix.</returns>
    public static bool TryRead(Frame frame, out FixStatement statement)
    {
        statement = default;
        return frame.Protocol == Protocol.Ubx ? UbxFixes.TryRead(frame.Type, frame.Payload, out statement)
            : frame.Protocol == Protocol.Nmea && NmeaFixes.TryRead(frame.Payload, out statement);
    }

    /// <summary>Whether these bytes begin as such a message does, or are too few to tell.</summary>
    public static bool MayBegin(ReadOnlySpan<byte> bytes) => bytes[0] == '$' ? NmeaFixes.MayBegin(bytes[1..]) : UbxFixes.MayBegin(bytes);

    /// <summary>Writes the same message as a receiver without a fix would send it.</summary>
    /// <param name="frame">One that <see cref="TryRead"/> reads.</param>
    /// <param name="buffer">Longer than the frame by <see cref="MaxGrowthBytes"/>.</param>
    public static ReadOnlySpan<byte> Withdraw(Frame frame, Span<byte> buffer)
    {
        if (frame.Protocol == Protocol.Nmea)
        {
            return NmeaFixes.Withdraw(frame.Payload, buffer);
        }

        Span<byte> copy = buffer[..frame.Bytes.Length];
        frame.Bytes.CopyTo(copy);
        UbxFixes.Withdraw(frame.Type, copy[Frame.UbxHeaderBytes..^Frame.UbxChecksumBytes]);
        Frame.SealUbx(copy);
        return copy;
    }
}
