using System.Diagnostics;
using Receiver.Devices.Posix;
using Receiver.Devices.Serial;

namespace Receiver.Hil.Lines;

/// <summary>A pseudo-terminal, which another program opens as if it were a serial port. We hold its far end, both ways.</summary>
internal sealed class PseudoTerminal : ILine
{
    private const uint Unlock = 0x40045431, GetNumber = 0x80045430;
    private const int PollMilliseconds = 10;

    /// <summary>A reader that has just opened the port sets it up, and that throws away what was sent meanwhile.</summary>
    private static readonly TimeSpan SetUpTime = TimeSpan.FromSeconds(0.5);

    private readonly Descriptor? _nearEnd;
    private string? _link;

    /// <summary>One that starts in cooked mode, as a real port does, and never reads as hung up while the program has it closed.</summary>
    public PseudoTerminal()
        : this(link: null, isRaw: false)
    {
    }

    /// <param name="link">A name that stays the same when the terminal is made anew, as /dev/serial/by-id does for USB.</param>
    /// <param name="isRaw">It starts in raw mode, for any reader, and shows whether it has one.</param>
    public PseudoTerminal(string? link, bool isRaw = true)
    {
        FarEnd = Descriptor.Open("/dev/ptmx", Libc.ReadWrite | Libc.NonBlocking);
        Span<byte> number = stackalloc byte[sizeof(int)];
        if (Libc.Control(FarEnd.Number, Unlock, number) != 0 || Libc.Control(FarEnd.Number, GetNumber, number) != 0)
        {
            throw new IOException($"cannot make a pseudo-terminal: {Descriptor.LastError().Message}");
        }

        string device = $"/dev/pts/{BitConverter.ToInt32(number)}";
        _nearEnd = Descriptor.Open(device, Libc.ReadWrite);
        if (isRaw)
        {
            // The far end reports a hang-up only once the near one has been open, and HasReader relies on that report.
            _ = SerialLine.SetUp(_nearEnd.Number, Baud);
            _nearEnd.Dispose();
        }

        Path = link is null ? device : File.CreateSymbolicLink(link, device).FullName;
        _link = link;
    }

    /// <summary>What the other program should open.</summary>
    public string Path { get; }

    public Descriptor FarEnd { get; }

    /// <summary>The speed that the program has set.</summary>
    public int Baud => SerialLine.SettingsOf(FarEnd.Number).Baud;

    /// <summary>Whether the port has been set up, which ends line editing.</summary>
    public bool IsRaw => SerialLine.SettingsOf(FarEnd.Number).IsRaw;

    public bool HasReader => (Poll(0) & Libc.PollHungUp) == 0;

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
        while (!bytes.IsEmpty && Stopwatch.GetElapsedTime(start) < patience && (Poll(PollMilliseconds) & Libc.PollHungUp) == 0)
        {
            bytes = bytes[(int)Math.Max(Libc.Write(FarEnd.Number, bytes, bytes.Length), 0)..];
        }
    }

    public int Read(Span<byte> buffer, int timeoutMilliseconds) => FarEnd.Read(buffer, timeoutMilliseconds);

    /// <summary>To the other program this is an unplugged cable.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _link, null) is { } link)
        {
            File.Delete(link);
        }

        FarEnd.Dispose();
        _nearEnd?.Dispose();
    }

    private short Poll(int timeoutMilliseconds)
    {
        var request = new Libc.PollRequest { Descriptor = FarEnd.Number, Events = Libc.PollOut };
        _ = Libc.Poll(ref request, 1, timeoutMilliseconds);
        return request.ReturnedEvents;
    }
}
