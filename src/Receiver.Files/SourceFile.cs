using System.Reflection;

namespace Receiver.Files;

/// <summary>A small file that a result rests on.</summary>
/// <param name="Name">Without its folder, and in characters that need no quoting in JSON, CSV or a shell.</param>
/// <param name="Hash">The SHA-256 of its bytes, after any unpacking.</param>
internal sealed record SourceFile(string Name, string Hash)
{
    private const int MaxNameLength = 60;

    /// <summary>Reads it once, so that the hash is of what was used, also from a pipe.</summary>
    public static (string Text, SourceFile Source) Read(string path, int maxBytes)
    {
        using InputFile input = InputFile.Open(path);
        byte[] bytes = new byte[maxBytes + 1];
        int length = input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        using var file = new TextFile(new InputFile(new MemoryStream(bytes, 0, length), input.Name), maxBytes);
        string name = string.Concat(
            Path.GetFileName(path).Take(MaxNameLength).Select(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '+' ? c : '_'));
        return (file.ReadToEnd(), new SourceFile(name, Sha256.Of(bytes.AsSpan(0, length))));
    }
}

/// <summary>The words by which a result names the program and the files that made it.</summary>
internal static class MadeBy
{
    public static string Words(params SourceFile?[] files) => string.Join("; ", files.OfType<SourceFile>().Distinct()
        .Select(file => $"{file.Name} sha256:{file.Hash}")
        .Prepend($"araim {typeof(MadeBy).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion}"));
}
