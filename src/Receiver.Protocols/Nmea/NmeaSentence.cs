using Receiver.Protocols.Text;

namespace Receiver.Protocols.Nmea;

/// <summary>Builds NMEA 0183 sentences field by field.</summary>
internal static class NmeaSentence
{
    /// <summary>Starts a sentence with its address, such as GNGGA.</summary>
    public static void Begin(this ref AsciiWriter writer, ReadOnlySpan<byte> address)
    {
        writer.Write('$');
        writer.Write(address);
    }

    public static void Field(this ref AsciiWriter writer, ReadOnlySpan<byte> text)
    {
        writer.Write(',');
        writer.Write(text);
    }

    /// <summary>A number; the field is empty for null.</summary>
    public static void Field(this ref AsciiWriter writer, double? value, int decimals, int wholeDigits = 1)
    {
        writer.Write(',');
        if (value is { } number && double.IsFinite(number))
        {
            writer.WriteNumber(number, decimals, wholeDigits);
        }
    }

    /// <summary>Two fields: degrees and minutes, then the first of two hemisphere letters if positive, else the second.</summary>
    public static void AngleFields(
        this ref AsciiWriter writer, double? degrees, int degreeDigits, ReadOnlySpan<byte> hemispheres, int minuteDecimals = 5)
    {
        if (degrees is not { } angle)
        {
            writer.Write(",,"u8);
            return;
        }

        // Rounding before the split keeps 59.999999 minutes from printing as 60.
        double unitsPerMinute = Math.Round(double.Exp10(minuteDecimals));
        (long whole, long rest) = Math.DivRem((long)Math.Round(Math.Abs(angle) * 60 * unitsPerMinute), (long)(60 * unitsPerMinute));
        writer.Field((whole * 100) + (rest / unitsPerMinute), minuteDecimals, degreeDigits + 2);
        writer.Field(hemispheres.Slice(angle < 0 ? 1 : 0, 1));
    }

    /// <summary>Ends the sentence begun last, with its checksum and CR LF.</summary>
    public static void End(this ref AsciiWriter writer)
    {
        int checksum = 0;
        foreach (byte character in writer.Written[(writer.Written.LastIndexOf((byte)'$') + 1)..])
        {
            checksum ^= character;
        }

        ReadOnlySpan<byte> hex = "0123456789ABCDEF"u8;
        writer.Write([(byte)'*', hex[checksum >> 4], hex[checksum & 15], (byte)'\r', (byte)'\n']);
    }
}
