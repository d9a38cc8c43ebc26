using System.Runtime.InteropServices;
using System.Text;

namespace Receiver.Files;

/// <summary>Writes a file whole or not at all, so that a failure never leaves half a file or spoils the previous one.</summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        string temporary = $"{path}.{Environment.ProcessId}.tmp";
        using PosixSignalRegistration interrupt = DeleteAt(PosixSignal.SIGINT, temporary), end = DeleteAt(PosixSignal.SIGTERM, temporary);
        try
        {
            if (IsDevice(path))
            {
                using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                write(device);
                return;
            }

            using (var stream = new FileStream(temporary, FileMode.CreateNew))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
            Disk.SyncFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        catch (Exception error) when (error is (IOException and not InputException) or UnauthorizedAccessException or ArgumentException)
        {
            string cause = error switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                _ when Directory.Exists(path) => "it is a folder",
                _ => Disk.CauseOf(error),
            };
            throw new InputException($"cannot write {path}: {cause}", error);
        }
        finally
        {
            Delete(temporary);
        }
    }

    /// <summary>Whether two paths lead to one file, so that writing one would destroy the other.</summary>
    public static bool IsSameFile(string first, string second) => first.Length > 0 && second.Length > 0 && Resolve(first) == Resolve(second);

    /// <summary>A signal ends the program without running any finally block.</summary>
    private static PosixSignalRegistration DeleteAt(PosixSignal signal, string path) =>
        PosixSignalRegistration.Create(signal, _ => Delete(path));

    private static void Delete(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }

    private static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var file = new FileInfo(Path.Combine(Resolve(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : Resolve(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    /// <summary>A rename onto /dev/null or /dev/stdout would replace the device itself.</summary>
    public static bool IsDevice(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";
}
