using Receiver.CommandLine;
using Receiver.Files;

namespace Receiver.Ground;

internal static class OutputPaths
{
    /// <summary>Refuses an output that would overwrite an input or another output. Null paths were not given.</summary>
    public static void RequireDistinct(IEnumerable<string?> inputs, params string?[] outputs)
    {
        List<string> taken = [.. inputs.OfType<string>()];
        foreach (string output in outputs.OfType<string>())
        {
            taken.Add(taken.Exists(path => AtomicFile.IsSameFile(path, output))
                ? throw new UsageException($"{output} is already an input or output; choose another name")
                : output);
        }
    }
}
