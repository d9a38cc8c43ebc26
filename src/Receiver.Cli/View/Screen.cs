using Receiver.Protocols.Text;

namespace Receiver.Cli.View;

/// <summary>What the parts of the live view share.</summary>
internal static class Screen
{
    /// <summary>One short of the terminal's, where some wrap.</summary>
    public const int Width = 79;

    public static ReadOnlySpan<byte> EndLine => "\e[0m\e[K\n"u8;

    public static void WriteLine(this ref AsciiWriter writer, ReadOnlySpan<char> text)
    {
        writer.WriteCut(text, Width);
        writer.Write(EndLine);
    }

    public static void WriteCut(this ref AsciiWriter writer, ReadOnlySpan<char> text, int length) => writer.WriteText(text[..Math.Min(text.Length, length)]);

    /// <summary>A column that never grows. A number that is too long loses its decimals, and one that still is shows as stars.</summary>
    public static void WriteCell(this ref AsciiWriter writer, double? value, int decimals, int width)
    {
        int room = width - 1 - (value < 0 ? 1 : 0);
        double size = Math.Abs(value ?? 0);
        if (Math.Round(size, decimals) < Math.Pow(10, room - (decimals > 0 ? decimals + 1 : 0)))
        {
            writer.WriteColumn(value, decimals, width);
        }
        else if (Math.Ceiling(size) < Math.Pow(10, room))
        {
            writer.WriteColumn(Math.CopySign(Math.Ceiling(size), value ?? 0), 0, width);
        }
        else
        {
            writer.PadTo(writer.Length + width - 2);
            writer.Write("**"u8);
        }
    }
}
