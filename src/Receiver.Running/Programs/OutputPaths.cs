using System.Text;
using Receiver.Devices.Posix;
using Receiver.Files;

namespace Receiver.Running.Programs;

/// <summary>Keeps a command's outputs off the files that it must not destroy.</summary>
internal static class OutputPaths
{
    /// <summary>Enough for a log's first epoch, and the ephemerides that a simulation sends before it.</summary>
    public const int HeadBytes = 64 << 10;

    /// <summary>Refuses an output that would overwrite an input, another output or a recording. Null paths were not given.</summary>
    public static void RequireDistinct(IEnumerable<string?> inputs, params string?[] outputs)
    {
        List<string> taken = [.. inputs.OfType<string>()];
        foreach (string output in outputs.OfType<string>())
        {
            RequireReplaceable(output, head => !IsRecording(head), "looks like a recording or a log");
            taken.Add(taken.Exists(path => AtomicFile.IsSameFile(path, output))
                ? throw new UsageException($"{output} is already an input or output; choose another name")
                : output);
        }
    }

    /// <summary>Refuses to overwrite a file whose beginning shows that this command did not write it.</summary>
    /// <param name="otherwise">Completes "it exists and ...".</param>
    public static void RequireReplaceable(string? path, Func<string, bool> isOurs, string otherwise)
    {
        if (path is null || PathKinds.Of(path) != PathKind.Stored || AtomicFile.IsDevice(path) || !File.Exists(path))
        {
            return;
        }

        byte[] head = new byte[HeadBytes];
        using FileStream file = File.OpenRead(path);
        int length = file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (length > 0 && !isOurs(Encoding.Latin1.GetString(head, 0, length)))
        {
            throw new UsageException($"{path} exists and {otherwise}, so it is not overwritten; remove it or choose another name");
        }
    }

    /// <param name="head">A file's first bytes, one character for each.</param>
    public static bool IsRecording(string head) => head.Contains('\0')
        || head.Split('\n')[0] is var first && (first.Contains("RINEX VERS", StringComparison.Ordinal) || first.Contains("tow_s", StringComparison.Ordinal));
}
