using System.Globalization;
using Receiver.Files;
using Receiver.Gnss;

namespace Receiver.Running.Settings;

/// <summary>
/// The value of a setting, as typed on the command line or in the file. Each reader throws a <see cref="FormatException"/>
/// whose message completes "the value ...".
/// </summary>
/// <param name="Folder">What a relative path starts from: the settings file's folder, or empty for the current one.</param>
internal readonly record struct SettingValue(string Text, string Folder = "")
{
    private const int MinBaud = 1200;
    private const int MaxBaud = 4_000_000;
    private const int MaxPin = 1023;

    public double Number(double least, double most) =>
        double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most
            ? number
            : throw new FormatException($"must be a number from {least} to {most}");

    public int Whole(int least, int most)
    {
        bool isHex = Text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        return int.TryParse(
            Text.AsSpan(isHex ? 2 : 0), isHex ? NumberStyles.HexNumber : NumberStyles.Integer, CultureInfo.InvariantCulture, out int number)
            && number >= least && number <= most
            ? number
            : throw new FormatException($"must be a whole number from {least} to {most}");
    }

    public int Baud() => Whole(MinBaud, MaxBaud);

    public int Pin() => Whole(0, MaxPin);

    public bool Flag() => OneOf(("true", true), ("false", false));

    public bool Is(string word) => Text.Trim().Equals(word, StringComparison.OrdinalIgnoreCase);

    public T OneOf<T>(params (string Name, T Value)[] choices)
    {
        foreach ((string name, T value) in choices)
        {
            if (Is(name))
            {
                return value;
            }
        }

        throw new FormatException($"must be one of {string.Join(", ", Array.ConvertAll(choices, choice => choice.Name))}");
    }

    public DateOnly Date() =>
        DateOnly.TryParseExact(Text.Trim(), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            && date >= new DateOnly(1980, 1, 6)
            ? date
            : throw new FormatException("must be a date as YYYY-MM-DD, from 1980-01-06 on");

    /// <summary>Earth-fixed metres, or latitude, longitude and height.</summary>
    public (double X, double Y, double Z) Position()
    {
        double[] numbers = Array.ConvertAll(
            Words(), word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN);
        Vector3D position = numbers switch
        {
            [>= -90 and <= 90 and var latitude, >= -180 and <= 360 and var longitude, > -1e5 and < 1e5 and var height] =>
                Geodetic.FromDegrees(latitude, longitude, height).ToEcef(),
            [var x, var y, var z] when double.IsFinite(x + y + z) => new Vector3D(x, y, z),
            _ => throw new FormatException("must be X,Y,Z in metres, or latitude,longitude,height in degrees and metres"),
        };
        return (position.X, position.Y, position.Z);
    }

    public string Path() =>
        Text.Length == 0 || Text.Contains('\0') ? throw new FormatException("must be a path")
        : Text == InputFile.StandardInputPath || Text.Contains("://", StringComparison.Ordinal) ? Text
        : System.IO.Path.Combine(Folder, Text);

    /// <summary>The items of a list separated by commas or spaces, in upper case.</summary>
    public string[] Words() => Text.ToUpperInvariant().Split([',', ' '], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
