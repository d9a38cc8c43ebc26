using System.Runtime.InteropServices;
using Receiver.Devices.Posix;

namespace Receiver.Cli.Tests;

/// <summary>A serial port whose far end the test holds. It starts in cooked mode, as a real port does.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const int TermiosBytes = 256;

    private readonly int _number;
    private readonly Descriptor _nearEnd;

    public PseudoTerminal()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs Linux");
        _number = posix_openpt(Libc.ReadWrite | Libc.NoControllingTerminal | Libc.CloseOnExec);
        byte[] name = new byte[64];
        Assert.True(_number >= 0 && unlockpt(_number) == 0 && ptsname_r(_number, name, name.Length) == 0);
        FarEnd = new Descriptor(_number, owned: true);
        Path = System.Text.Encoding.ASCII.GetString(name).TrimEnd('\0');

        // Without this the far end reads as hung up whenever the program has the port closed.
        _nearEnd = Descriptor.Open(Path, Libc.ReadWrite);
    }

    public string Path { get; }

    public Descriptor FarEnd { get; }

    /// <summary>The speed that the program has set, if it is one that the tests use.</summary>
    public int? Baud => cfgetospeed(Attributes()) switch { 0xF => 38400, 0x1002 => 115200, 0x1003 => 230400, _ => null };

    /// <summary>Whether the program has set the port up, which clears the flag for line editing.</summary>
    public bool IsRaw => (BitConverter.ToUInt32(Attributes(), 12) & 2) == 0;

    public void Dispose()
    {
        FarEnd.Dispose();
        _nearEnd.Dispose();
    }

    [DllImport("libc")]
    private static extern int posix_openpt(int flags);

    [DllImport("libc")]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, byte[] name, nint length);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, byte[] attributes);

    [DllImport("libc")]
    private static extern uint cfgetospeed(byte[] attributes);

    private byte[] Attributes()
    {
        byte[] attributes = new byte[TermiosBytes];
        Assert.Equal(0, tcgetattr(_number, attributes));
        return attributes;
    }
}
