using System.Globalization;

namespace Receiver.Files;

/// <summary>One key of a TOML file with its value and line. Each accessor refuses a value of another kind by name and line.</summary>
/// <param name="Key">The tables that hold the key, then the key itself.</param>
/// <param name="Value">A string, long, double, bool, or list of these. Dates are strings. Null for a table's heading.</param>
internal sealed record TomlEntry(string File, int Line, IReadOnlyList<string> Key, object? Value)
{
    public string Name => string.Join('.', Key);

    public bool IsHeading => Value is null;

    /// <summary>The value as TOML has it. Equal numbers give the same text.</summary>
    public string ValueText => TextOf(Value);

    public static string TextOf(object? value) => value switch
    {
        string text => $"\"{InputException.Printable(text).Replace(@"\", @"\\").Replace("\"", "\\\"")}\"",
        bool flag => flag ? "true" : "false",
        List<object> items => $"[{string.Join(", ", items.Select(TextOf))}]",
        double small and > 0 and < 1e-3 when double.Parse($"{small:0.###e0}", CultureInfo.CurrentCulture) == small =>
            small.ToString("0.###e0", CultureInfo.InvariantCulture),
        double real => real.ToString(CultureInfo.InvariantCulture).Replace("E-0", "e-").ToLowerInvariant(),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    public InputException Error(string problem) => InputException.At(File, Line, $"{InputException.Quote(Name)} {problem}");

    public InputException Unknown(IEnumerable<string> known) => Error($"is not a known key; the keys here are {string.Join(", ", known)}");

    public bool AsBoolean() => Value as bool? ?? throw Error("must be true or false, without quotes");

    public string AsText() => Value as string ?? throw Error("must be a text in quotes");

    public double[] AsNumbers(double least, double most) => Value is List<object> items
        ? [.. items.Select(item => (this with { Value = item }).AsNumber(least, most))]
        : throw Error("must be a list of numbers in square brackets");

    public double AsNumber() => Value switch
    {
        long whole => whole,
        double real when double.IsFinite(real) => real,
        _ => throw Error("must be a finite number, without quotes"),
    };

    public double AsNumber(double least, double most) =>
        AsNumber() is var number && number >= least && number <= most ? number : throw Error($"is {number}, but must be from {least} to {most}");
}
