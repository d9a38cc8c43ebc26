using System.Runtime.InteropServices;

namespace Receiver.Devices.Posix;

/// <summary>The terminal that standard output goes to.</summary>
internal static class Terminal
{
    /// <summary>Its size now, without allocating; null if there is no terminal, or it has been given no size.</summary>
    public static (int Columns, int Rows)? Size()
    {
        Span<ushort> size = stackalloc ushort[4];
        bool known = OperatingSystem.IsLinux() && Libc.Control(1, Libc.GetWindowSize, MemoryMarshal.AsBytes(size)) == 0;
        return known && size[0] > 0 && size[1] > 0 ? (size[1], size[0]) : null;
    }
}
