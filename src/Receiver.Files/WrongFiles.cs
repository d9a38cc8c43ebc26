namespace Receiver.Files;

/// <summary>Recognises what users are left with in place of the data that they asked for.</summary>
internal static class WrongFiles
{
    private const int TarMarkOffset = 257;

    /// <returns>A phrase to follow the file's name; null if it is none of these.</returns>
    public static string? Describe(ReadOnlySpan<byte> head)
    {
        string start = TextFile.GuessEncoding(head).GetString(head).TrimStart('\uFEFF').TrimStart();
        return start.StartsWith("<!DOCTYPE html", StringComparison.OrdinalIgnoreCase) || start.StartsWith("<html", StringComparison.OrdinalIgnoreCase)
                ? "is a web page, as a download leaves that failed or needed a login"
            : start.StartsWith("version https://git-lfs", StringComparison.Ordinal) ? "is a Git LFS pointer, whose data 'git lfs pull' would fetch"
            : head.Length > TarMarkOffset && head[TarMarkOffset..].StartsWith("ustar"u8) ? "is a tar archive, which must be unpacked first"
            : null;
    }
}
