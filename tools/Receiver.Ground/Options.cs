using System.CommandLine;
using Receiver.Running.Programs;

namespace Receiver.Ground;

/// <summary>An option that takes a number within limits.</summary>
internal sealed class Bounded : Option<double?>
{
    private readonly double _least;
    private readonly double _most;

    public Bounded(string name, string description, double least, double most)
        : base(name) => (Description, HelpName, _least, _most) = (description, "NUMBER", least, most);

    /// <returns>Null if the option was not given.</returns>
    public double? In(ParseResult parsed) =>
        parsed.GetValue(this) is var value && (value is null || (value >= _least && value <= _most))
            ? value
            : throw new UsageException($"{Name} must be from {_least} to {_most}");
}

/// <summary>An option that takes one of several words.</summary>
internal sealed class Choice<T> : Option<string>
    where T : struct
{
    private readonly (string Word, T Value)[] _choices;

    public Choice(string name, string description, params (string Word, T Value)[] choices)
        : base(name)
    {
        (Description, _choices) = (description, choices);
        AcceptOnlyFromAmong(Array.ConvertAll(choices, choice => choice.Word));
    }

    /// <returns>Null if the option was not given.</returns>
    public T? In(ParseResult parsed) => parsed.GetValue(this) is { } word ? Array.Find(_choices, choice => choice.Word == word).Value : null;

    public string WordOf(T value) => Array.Find(_choices, choice => choice.Value.Equals(value)).Word;
}

internal static class Given
{
    /// <summary>Those of the options that the command line gives, as it gives them, but for the folders of files.</summary>
    public static string Words(ParseResult parsed, IEnumerable<Option> options) => string.Join(' ', options.SelectMany(option =>
        parsed.GetResult(option) is { Implicit: false } given ? given.Tokens.Select(token => Path.GetFileName(token.Value)).Prepend(option.Name) : []));
}
