using System.CommandLine;
using System.Text.Json.Nodes;
using Receiver.Files;

namespace Receiver.Ground;

/// <summary>The --format option that every command takes, and the printing of a result in the chosen form.</summary>
internal sealed class ResultFormat
{
    private const int JsonVersion = 1;

    public Option<string> Option { get; } =
        new Option<string>("--format") { Description = "How to print the result.", DefaultValueFactory = _ => "text" }.AcceptOnlyFromAmong(
            "text", "json");

    /// <summary>A number for JSON, which has no infinity or NaN.</summary>
    public static JsonNode? Finite(double? value, int decimals = 3) =>
        value is { } number && double.IsFinite(number) ? Math.Round(number, decimals) : null;

    public static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    public bool IsJson(ParseResult parsed) => parsed.GetValue(Option) == "json";

    public void Print(ParseResult parsed, JsonObject json, IEnumerable<string> lines)
    {
        json.Insert(0, "version", JsonVersion);
        json.TryAdd("settings", Given.Words(parsed, parsed.CommandResult.Command.Options.Except([Option])));
        json.TryAdd("made_by", MadeBy.Words());
        parsed.InvocationConfiguration.Output.WriteLine(IsJson(parsed) ? json.ToJsonString() : string.Join('\n', lines));
    }
}
