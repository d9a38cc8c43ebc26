using System.Runtime.InteropServices;

namespace Receiver.Devices.Posix;

/// <summary>A Linux file descriptor that is read and written without allocating.</summary>
internal sealed class Descriptor(int number, bool owned) : IDisposable
{
    /// <summary>What <see cref="Read"/> returns at the end of a pipe, or when a device or connection has gone.</summary>
    public const int Ended = -1;

    private bool _owned = owned;

    public static Descriptor StandardInput => new(0, owned: false);

    public static Descriptor StandardOutput => new(1, owned: false);

    public int Number => number;

    public bool IsTerminal => Libc.IsTerminal(number) == 1;

    /// <exception cref="IOException">With the system's error number as its HResult.</exception>
    public static Descriptor Open(string path, int flags)
    {
        int number = Libc.Open(path, flags | Libc.NoControllingTerminal | Libc.CloseOnExec);
        return number >= 0 ? new Descriptor(number, owned: true) : throw LastError();
    }

    /// <returns>The number of bytes; 0 if none came in time; or <see cref="Ended"/>.</returns>
    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        if (!Wait(Libc.PollIn, timeoutMilliseconds))
        {
            return 0;
        }

        int count = (int)Libc.Read(number, buffer, buffer.Length);
        return count > 0 ? count : count < 0 && ShouldRetry() ? 0 : Ended;
    }

    /// <summary>Writes everything, waiting as long as it takes.</summary>
    /// <exception cref="IOException">With the system's error number as its HResult.</exception>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = (int)Libc.Write(number, bytes, bytes.Length);
            if (count < 0)
            {
                _ = ShouldRetry() ? Wait(Libc.PollOut, Timeout.Infinite) : throw LastError();
            }

            bytes = bytes[Math.Max(0, count)..];
        }
    }

    /// <summary>Waits until a serial port has sent what was written.</summary>
    public void Drain() => _ = Libc.Drain(number);

    /// <summary>Throws away what a serial port has received, and what the other end held back and sends at once.</summary>
    public void DiscardInput()
    {
        // A line that is never quiet costs a fifth of a second.
        const int QuietMilliseconds = 10, MaxRounds = 20;
        for (int round = 0; round < MaxRounds && Libc.Discard(number, Libc.InputQueue) == 0; round++)
        {
            Thread.Sleep(QuietMilliseconds);
            if (!Wait(Libc.PollIn, 0))
            {
                return;
            }
        }
    }

    public void Dispose()
    {
        if (_owned)
        {
            _owned = false;
            _ = Libc.Close(number);
        }
    }

    private static bool ShouldRetry() => Marshal.GetLastPInvokeError() is Libc.Interrupted or Libc.TryAgain;

    public static IOException LastError()
    {
        int error = Marshal.GetLastPInvokeError();
        return new IOException(Marshal.GetPInvokeErrorMessage(error), error);
    }

    private bool Wait(short events, int timeoutMilliseconds)
    {
        var request = new Libc.PollRequest { Descriptor = number, Events = events };
        return Libc.Poll(ref request, 1, timeoutMilliseconds) > 0;
    }
}
