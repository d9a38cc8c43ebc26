using System.CommandLine;
using Receiver.Files;
using Receiver.Running.Programs;

namespace Receiver.Ground.Predict;

/// <summary>The command line over the options that a model's study gives. Both go through the same parser.</summary>
internal sealed class Asked
{
    private readonly Dictionary<Option, ParseResult> _ofModel = [];

    /// <param name="allowed">The options that an entry may stand for.</param>
    /// <param name="check">Throws a <see cref="UsageException"/> for what the parser lets through.</param>
    /// <exception cref="InputException">An entry is unknown or bad.</exception>
    public Asked(ParseResult commandLine, IEnumerable<TomlEntry> entries, Option[] allowed, Action<ParseResult> check)
    {
        CommandLine = commandLine;
        foreach (TomlEntry entry in entries)
        {
            Option option = Array.Find(allowed, one => one.Name[2..] == entry.Key[^1].Replace('_', '-'))
                ?? throw entry.Unknown(allowed.Select(one => one.Name[2..].Replace('-', '_')));
            string text = option is Bounded ? $"{entry.AsNumber()}" : option is Option<bool> ? $"{entry.AsBoolean()}" : WordsOf(entry);
            ParseResult parsed = _ofModel[option] = commandLine.CommandResult.Command.Parse([$"{option.Name}={text}"]);
            try
            {
                check(parsed.Errors is [var first, ..] ? throw new UsageException(first.Message) : parsed);
                _ = (option as Bounded)?.In(parsed);
            }
            catch (UsageException error)
            {
                throw entry.Error($"is refused: {InputException.Printable(error.Message.ReplaceLineEndings("").Replace('\t', ' '))}");
            }
        }
    }

    public ParseResult CommandLine { get; }

    public ParseResult? OfModel(Option option) => _ofModel.GetValueOrDefault(option);

    /// <summary>Where the option's value in force is.</summary>
    public ParseResult For(Option option) => IsGiven(option) ? CommandLine : OfModel(option) ?? CommandLine;

    public double? Number(Bounded option) => option.In(For(option));

    public bool Flag(Option<bool> option) => For(option).GetValue(option);

    public T? Choice<T>(Choice<T> option)
        where T : struct => option.In(For(option));

    /// <summary>Whether the command line gives it another value than the model does.</summary>
    public bool Changes(Option option) => IsGiven(option) && option switch
    {
        Option<bool> flag => Flag(flag) != (OfModel(flag)?.GetValue(flag) ?? false),
        Bounded number => Number(number) != OfModel(number)?.GetValue(number),
        _ => OfModel(option) is not { } model || Given.Words(model, [option]) != Given.Words(CommandLine, [option]),
    };

    private static string WordsOf(TomlEntry entry) =>
        entry.Value is List<object> items ? string.Join(',', items) : entry.AsText().Trim();

    private bool IsGiven(Option option) => CommandLine.GetResult(option) is { Implicit: false };
}
