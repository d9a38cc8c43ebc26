using System.Runtime.InteropServices;
using System.Text;

namespace Receiver.Files;

/// <summary>What writers of files need of the system, and .NET lacks or words badly.</summary>
internal static class Disk
{
    public const string TooLarge = "the file has reached the system's limit on a file's size";

    private const int NoSpace = 28, QuotaExceeded = 122;

    /// <summary>.NET reports EFBIG, as under "ulimit -f" or at 4 GB on FAT, as a bad argument.</summary>
    public static bool IsTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("file length was too large", StringComparison.Ordinal);

    public static bool IsFull(Exception error) => error is IOException { HResult: NoSpace or QuotaExceeded };

    public static string CauseOf(Exception error) => IsTooLarge(error) ? TooLarge
        : IsFull(error) ? "the disk is full"
        : error is UnauthorizedAccessException ? "permission denied"
        : error.Message;

    /// <summary>Makes a new name in the folder survive a loss of power, where the file system can do that.</summary>
    /// <returns>Whether it could.</returns>
    public static bool SyncFolder(string folder)
    {
        if (!OperatingSystem.IsLinux() || Open(Encoding.UTF8.GetBytes($"{folder}\0"), flags: 0) is not (>= 0 and int descriptor))
        {
            return false;
        }

        bool isSynced = Sync(descriptor) == 0;
        return Close(descriptor) == 0 && isSynced;
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync")]
    private static extern int Sync(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
