using Receiver.Files;

namespace Receiver.Devices.Posix;

internal enum PathKind
{
    /// <summary>A file or folder, or nothing at all.</summary>
    Stored,

    /// <summary>Something that delivers bytes as they come, and ends: a pipe, or a device that is no serial port.</summary>
    Pipe,

    /// <summary>A serial port or pseudo-terminal, or a name under /dev where one may yet appear.</summary>
    Serial,
}

internal static class PathKinds
{
    private const int PipeType = 1;
    private const int CharacterDeviceType = 2;
    private const int SocketType = 12;

    public static PathKind Of(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            return PathKind.Stored;
        }

        bool isStandardInput = path == InputFile.StandardInputPath;
        Span<byte> status = stackalloc byte[Libc.StatxBytes];
        int failed = isStandardInput
            ? Libc.Statx(0, "", Libc.EmptyPath, Libc.StatxType, status)
            : Libc.Statx(Libc.CurrentFolder, path, 0, Libc.StatxType, status);
        if (failed != 0)
        {
            bool mayAppear = path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);
            return mayAppear ? PathKind.Serial : PathKind.Stored;
        }

        return (BitConverter.ToUInt16(status[Libc.StatxModeOffset..]) >> 12) switch
        {
            CharacterDeviceType =>
                isStandardInput || path is "/dev/stdout" or "/dev/stderr" || !MayBeTerminal(path) ? PathKind.Pipe : PathKind.Serial,
            PipeType or SocketType => PathKind.Pipe,
            _ => PathKind.Stored,
        };
    }

    /// <summary>Opening a port to ask would toggle its control lines, so the few devices that are no ports are known by name.</summary>
    private static bool MayBeTerminal(string path) => path is not ("/dev/null" or "/dev/zero" or "/dev/full" or "/dev/random" or "/dev/urandom");
}
