using Receiver.Protocols.Text;

namespace Receiver.Ground.Pages;

/// <summary>Lengths for people to read, from millimetres to kilometres.</summary>
internal static class Lengths
{
    public static int DecimalsOf(double meters) => Math.Abs(meters) switch { < 0.1 => 3, < 2 => 2, _ => 1 };

    public static string Number(double meters) => meters.ToString($"F{DecimalsOf(meters)}", null);

    public static string Text(double meters) => meters < 2000 ? $"{Number(meters)} m" : $"{meters / 1000:F1} km";

    /// <summary>A bound is never shown smaller than it is.</summary>
    public static double RoundUp(double meters) => AsciiWriter.RoundUp(meters, DecimalsOf(meters))!.Value;

    public static string Level(double meters) => $"{Number(RoundUp(meters))} m";
}
