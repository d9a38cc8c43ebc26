using Microsoft.Win32.SafeHandles;
using Receiver.Files;

namespace Receiver.Reporting.Tables;

/// <summary>A temporary file that is made at the first write. It loses its name at once, so nothing is left however the program ends.</summary>
internal sealed class SpillFile
{
    private SafeFileHandle? _handle;

    /// <exception cref="InputException">There is no room, or no folder.</exception>
    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_handle ??= Open(), bytes, offset);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || Disk.IsTooLarge(error))
        {
            throw new InputException(
                $"a log or truth this long needs a temporary file, and none can be written in {Path.GetTempPath()}; set TMPDIR to a folder with room", error);
        }
    }

    /// <summary>Of bytes that have been written.</summary>
    public void Read(long offset, Span<byte> bytes)
    {
        if (RandomAccess.Read(_handle!, bytes, offset) != bytes.Length)
        {
            throw new InputException($"a temporary file in {Path.GetTempPath()} has lost its end");
        }
    }

    private static SafeFileHandle Open()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return handle;
    }
}
