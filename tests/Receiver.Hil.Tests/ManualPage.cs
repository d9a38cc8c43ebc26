using System.Text.RegularExpressions;

namespace Receiver.Hil.Tests;

/// <summary>A command of the manual, and the lines that the manual says it prints.</summary>
internal sealed record ManualCommand(string Text, List<string> Output);

/// <summary>What a page of the manual tells its reader to save and to run.</summary>
internal sealed partial class ManualPage
{
    public ManualPage(string markdown)
    {
        foreach (Match block in CodeBlock().Matches(markdown))
        {
            (string language, string text) = (block.Groups[1].Value, block.Groups[2].Value);
            if (FileName().Match(text) is { Success: true } named)
            {
                Files.Add(named.Groups[1].Value, text);
            }

            foreach (string line in ContinuedLine().Replace(text, "$1 ").Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                // A command cannot hide from the test in a block of another kind.
                if (line.StartsWith("$ ", StringComparison.Ordinal) || language == "sh"
                    || (language != "console" && Program().IsMatch(line)))
                {
                    Commands.Add(new ManualCommand(line.TrimStart('$', ' '), []));
                }
                else if (language == "console")
                {
                    Commands[^1].Output.Add(line);
                }
            }
        }
    }

    /// <summary>The TOML blocks whose first line names their file.</summary>
    public Dictionary<string, string> Files { get; } = [];

    public List<ManualCommand> Commands { get; } = [];

    /// <summary>
    /// The first of the shown lines that was not printed; null if all were. "..." stands for any text, and a number may be off by a tenth.
    /// Their order is not checked, since two streams are mixed.
    /// </summary>
    public static string? FirstMissing(IEnumerable<string> shown, string printed) =>
        shown.FirstOrDefault(line => !printed.Split('\n').Any(other => Fits(line, other)));

    private static bool Fits(string shown, string printed)
    {
        string[] parts = NumberOrGap().Split(shown.Trim());
        string pattern = string.Concat(parts.Select((part, i) =>
            i % 2 == 0 ? Regex.Replace(Regex.Escape(part), @"(\\ )+", " +") : part == "..." ? ".*" : @"(\d+(?:\.\d+)?)"));
        Match match = Regex.Match(printed.Trim(), $"^{pattern}$");
        IEnumerable<double> numbers = parts.Where((part, i) => i % 2 == 1 && part != "...").Select(part => double.Parse(part, null));
        return match.Success
            && numbers.Index().All(one => Math.Abs(double.Parse(match.Groups[one.Index + 1].Value, null) - one.Item) <= one.Item / 10);
    }

    [GeneratedRegex(@"^```(\w*)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\A# (\w+\.toml)\n")]
    private static partial Regex FileName();

    [GeneratedRegex(@"(?:\\|([|&]))\n *")]
    private static partial Regex ContinuedLine();

    [GeneratedRegex(@"^araim(-ground|-hil)? ")]
    private static partial Regex Program();

    [GeneratedRegex(@"(\.\.\.|(?<![\w.])\d+(?:\.\d+)?(?![\w.]\w))")]
    private static partial Regex NumberOrGap();
}
