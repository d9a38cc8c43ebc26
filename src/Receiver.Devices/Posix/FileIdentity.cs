using Microsoft.Win32.SafeHandles;

namespace Receiver.Devices.Posix;

/// <summary>Tells whether a name still leads to a file that is open, without allocating.</summary>
internal static class FileIdentity
{
    // The layout of struct statx.
    private const uint WantInode = 0x100;
    private const int InodeOffset = 32, DeviceOffset = 136;

    /// <returns>False once the file has been deleted or renamed. True where that cannot be told.</returns>
    public static bool IsAt(SafeFileHandle file, string path) => !OperatingSystem.IsLinux() || IsAt((int)file.DangerousGetHandle(), path);

    /// <inheritdoc cref="IsAt(SafeFileHandle, string)"/>
    public static bool IsAt(int descriptor, string path) =>
        Of(descriptor, "", Libc.EmptyPath) is not { } open || open == Of(Libc.CurrentFolder, path, 0);

    private static (long Device, long Inode)? Of(int descriptor, string path, int flags)
    {
        Span<byte> status = stackalloc byte[Libc.StatxBytes];
        return Libc.Statx(descriptor, path, flags, WantInode, status) == 0
            ? (BitConverter.ToInt64(status[DeviceOffset..]), BitConverter.ToInt64(status[InodeOffset..]))
            : null;
    }
}
