using System.CommandLine;

namespace Receiver.Ground;

/// <summary>Prints a command's warnings as they come, and keeps them for its page.</summary>
internal sealed class Warnings(ParseResult parsed)
{
    private readonly List<string> _all = [];

    public IReadOnlyList<string> All => _all;

    public void Add(string warning)
    {
        _all.Add(warning);
        parsed.InvocationConfiguration.Error.WriteLine(warning);
    }
}
