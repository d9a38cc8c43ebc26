using ICSharpCode.SharpZipLib.Zip;

namespace Receiver.Files;

/// <summary>The files inside a zip archive. Each is named as if the archive were a folder: day.zip/site0010.24o.</summary>
internal static class ZipMembers
{
    public const int MaxFiles = 1000;

    /// <returns>The files in it, by name, if the path is an archive of several; otherwise the path itself.</returns>
    public static string[] Expand(string path)
    {
        if (!IsArchive(path))
        {
            return [path];
        }

        string[] names;
        try
        {
            using var archive = System.IO.Compression.ZipFile.OpenRead(path);
            names = [.. archive.Entries.Select(entry => entry.FullName).Where(IsUsersFile).Take(MaxFiles + 1).Order(StringComparer.Ordinal)];
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException or ArgumentException)
        {
            // Opening it as a file will name the cause.
            return [path];
        }

        return names.Length > MaxFiles ? throw new InputException($"{path} holds more than {MaxFiles} files, which is the limit; unpack it first")
            : names.Length > 1 ? Array.ConvertAll(names, name => $"{path}/{name}")
            : [path];
    }

    /// <summary>The file on disk that a path leads to or into, and the rest of the path; null if there is no rest.</summary>
    public static (string Stored, string? Member) Split(string path)
    {
        for (int slash = path.IndexOf('/', StringComparison.Ordinal); slash >= 0; slash = path.IndexOf('/', slash + 1))
        {
            if (IsArchive(path[..slash]))
            {
                return (path[..slash], path[(slash + 1)..]);
            }
        }

        return (path, null);
    }

    /// <param name="member">Null for the next file, whatever its name.</param>
    public static bool MoveToFile(ZipInputStream archive, string? member, string name)
    {
        while (archive.GetNextEntry() is { } entry)
        {
            if (member is null ? IsUsersFile(entry.Name) : entry.Name == member)
            {
                return !entry.IsCrypted && archive.CanDecompressEntry
                    ? true
                    : throw new InputException($"{name} is encrypted, or packed by another method than deflate; unpack it first");
            }
        }

        return false;
    }

    private static bool IsArchive(string path) => path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase) && File.Exists(path);

    /// <summary>Not a folder, nor one of the files that macOS adds.</summary>
    private static bool IsUsersFile(string name) =>
        Path.GetFileName(name) is { Length: > 0 } file && file[0] != '.' && !name.StartsWith("__MACOSX/", StringComparison.Ordinal);
}
