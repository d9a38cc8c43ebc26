using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Receiver.Devices.Posix;

namespace Receiver.Hil.Lines;

/// <summary>A pseudo-terminal in raw mode, which another program opens as if it were a serial port.</summary>
internal sealed partial class PseudoTerminal : ILine
{
    private const short HungUp = 0x10;
    private const int MaxNameBytes = 128;

    /// <summary>More than struct termios takes on any Linux.</summary>
    private const int SettingsBytes = 256;

    private const int PollMilliseconds = 10;

    /// <summary>A reader that has just opened the port sets it up, and that throws away what was sent meanwhile.</summary>
    private static readonly TimeSpan SetUpTime = TimeSpan.FromSeconds(0.5);

    private readonly string? _link;
    private int _master;

    /// <param name="link">A name that stays the same when the terminal is made anew, as /dev/serial/by-id does for USB.</param>
    public PseudoTerminal(string? link = null)
    {
        Span<byte> name = stackalloc byte[MaxNameBytes];
        Span<byte> settings = stackalloc byte[SettingsBytes];
        _master = Libc.Open("/dev/ptmx", Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec);
        if (_master < 0 || Unlock(_master) != 0 || NameOf(_master, name, name.Length) != 0 || GetSettings(_master, settings) != 0)
        {
            throw new IOException($"cannot make a pseudo-terminal: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        MakeRaw(settings);
        _ = SetSettings(_master, 0, settings);
        string device = Encoding.ASCII.GetString(name[..name.IndexOf((byte)0)]);

        // The master reports a hang-up only once the other end has been open, and HasReader relies on that report.
        Descriptor.Open(device, Libc.ReadWrite).Dispose();
        Path = link is null ? device : File.CreateSymbolicLink(link, device).FullName;
        _link = link;
    }

    /// <summary>What the other program should open.</summary>
    public string Path { get; }

    public bool HasReader => (Poll(0) & HungUp) == 0;

    /// <summary>False if the caller gave up first.</summary>
    public bool WaitForReader(Func<bool> keepWaiting)
    {
        while (!HasReader)
        {
            if (!keepWaiting())
            {
                return false;
            }

            Thread.Sleep(PollMilliseconds);
        }

        Thread.Sleep(SetUpTime);
        return true;
    }

    public void Send(ReadOnlySpan<byte> bytes, TimeSpan patience)
    {
        long start = Stopwatch.GetTimestamp();
        while (!bytes.IsEmpty && Stopwatch.GetElapsedTime(start) < patience && (Poll(PollMilliseconds) & HungUp) == 0)
        {
            bytes = bytes[(int)Math.Max(Libc.Write(_master, bytes, bytes.Length), 0)..];
        }
    }

    /// <summary>To the other program this is an unplugged cable.</summary>
    public void Dispose()
    {
        if (_master >= 0)
        {
            if (_link is not null)
            {
                File.Delete(_link);
            }

            _ = Libc.Close(_master);
            _master = -1;
        }
    }

    [LibraryImport("libc", EntryPoint = "unlockpt", SetLastError = true)]
    private static partial int Unlock(int descriptor);

    [LibraryImport("libc", EntryPoint = "ptsname_r", SetLastError = true)]
    private static partial int NameOf(int descriptor, Span<byte> name, nint length);

    [LibraryImport("libc", EntryPoint = "tcgetattr", SetLastError = true)]
    private static partial int GetSettings(int descriptor, Span<byte> settings);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    private static partial void MakeRaw(Span<byte> settings);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    private static partial int SetSettings(int descriptor, int when, ReadOnlySpan<byte> settings);

    private short Poll(int timeoutMilliseconds)
    {
        var request = new Libc.PollRequest { Descriptor = _master, Events = Libc.PollOut };
        _ = Libc.Poll(ref request, 1, timeoutMilliseconds);
        return request.ReturnedEvents;
    }
}
