namespace Receiver.Ground.Pages;

/// <summary>Okabe and Ito's colours, which stay distinct for colour-blind readers, and two greys.</summary>
internal static class Palette
{
    public const string Blue = "#0072b2";
    public const string Sky = "#56b4e9";
    public const string Green = "#009e73";
    public const string Amber = "#e69f00";
    public const string Red = "#d55e00";
    public const string Purple = "#cc79a7";
    public const string Grey = "#b4bcc6";
    public const string Dark = "#39424e";
}
