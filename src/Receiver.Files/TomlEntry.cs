namespace Receiver.Files;

/// <summary>One key of a TOML file with its value and line. Each accessor refuses a value of another kind by name and line.</summary>
/// <param name="Key">The tables that hold the key, then the key itself.</param>
/// <param name="Value">A string, long, double, bool, or list of these. Dates are strings. Null for a table's heading.</param>
internal sealed record TomlEntry(string File, int Line, IReadOnlyList<string> Key, object? Value)
{
    public string Name => string.Join('.', Key);

    public bool IsHeading => Value is null;

    public InputException Error(string problem) => InputException.At(File, Line, $"{InputException.Quote(Name)} {problem}");

    public InputException Unknown(IEnumerable<string> known) => Error($"is not a known key; the keys here are {string.Join(", ", known)}");

    public bool AsBoolean() => Value as bool? ?? throw Error("must be true or false, without quotes");

    public string AsText() => Value as string ?? throw Error("must be a text in quotes");

    public double AsNumber() => Value switch
    {
        long whole => whole,
        double real when double.IsFinite(real) => real,
        _ => throw Error("must be a finite number, without quotes"),
    };

    public double AsNumber(double least, double most) =>
        AsNumber() is var number && number >= least && number <= most ? number : throw Error($"is {number}, but must be from {least} to {most}");
}
