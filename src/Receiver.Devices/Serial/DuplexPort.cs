using System.Diagnostics;
using System.Runtime.InteropServices;
using Receiver.Devices.Posix;

namespace Receiver.Devices.Serial;

/// <summary>
/// A serial port that is ours alone, and is opened again by its name for ever. One thread may read it while any number send to it:
/// what they send joins one queue whole, so no message is cut by another. Nothing here allocates, and nothing waits without a limit.
/// </summary>
/// <remarks>
/// Its own thread opens the device, since that can take long. Each new opening is moved onto the same descriptor number, so a
/// thread that is late to learn of an unplug can never touch another file.
/// </remarks>
internal sealed class DuplexPort : IDisposable
{
    private const int QueueBytes = 1 << 17, RetryMilliseconds = 250, SendMilliseconds = 20;

    private readonly Descriptor _nothing = Descriptor.Open("/dev/null", Libc.ReadWrite), _line =
        Descriptor.Open("/dev/null", Libc.ReadWrite);
    private readonly Dictionary<int, PortTrouble> _troubles = [];
    private readonly byte[] _queue = new byte[QueueBytes];
    private readonly SpinGate _gate = new();
    private readonly AutoResetEvent _wake = new(initialState: false);
    private readonly Thread _keeper;
    private volatile PortTrouble? _trouble;
    private volatile int _users = 1, _connections, _losses, _unsent;
    private volatile bool _isClosed;
    private long _unsentSince;

    /// <summary>Tries to open it at once, and goes on trying if that fails.</summary>
    public DuplexPort(string path, int baud)
    {
        (Path, Baud, Unplugged) = (path, baud, new PortTrouble($"{path} was unplugged"));
        Open();
        _keeper = new Thread(Keep) { IsBackground = true, Name = "port" };
        _keeper.Start();
    }

    public string Path { get; }

    public int Baud { get; private set; }

    /// <summary>Null while it is open.</summary>
    public PortTrouble? Trouble => _trouble;

    public PortTrouble Unplugged { get; }

    /// <summary>How many times it has been opened.</summary>
    public int Connections => _connections;

    public int Losses => _losses;

    public int Users => _users;

    /// <summary>It is a receiver's own USB interface, where the speed means nothing.</summary>
    public bool IsNativeUsb { get; private set; }

    /// <summary>For a caller that waits on several ports at once. While the port is not open, poll steps over it.</summary>
    public Libc.PollRequest Readable => new() { Descriptor = _trouble is null ? _line.Number : -1, Events = Libc.PollIn };

    /// <summary>For how long the line has not kept up with what is sent.</summary>
    public TimeSpan Backlog => _unsent == 0 ? TimeSpan.Zero : Stopwatch.GetElapsedTime(Interlocked.Read(ref _unsentSince));

    /// <summary>For commands that should not wait for a port.</summary>
    /// <exception cref="IOException">The message names the port and what to do about it.</exception>
    public DuplexPort OrThrow()
    {
        if (_trouble is { } trouble)
        {
            Dispose();
            throw new IOException(trouble.Problem);
        }

        return this;
    }

    /// <summary>Counts one more user, who must dispose it too. False if the last has already gone.</summary>
    public bool TryShare()
    {
        using (_gate.Enter())
        {
            _users += _users > 0 ? 1 : 0;
            return _users > 0;
        }
    }

    /// <exception cref="IOException">It is not open.</exception>
    public void Require()
    {
        if ((_isClosed ? Unplugged : _trouble) is { } trouble)
        {
            throw new IOException(trouble.Problem);
        }
    }

    /// <returns>The number of bytes; 0 if none came in time, or the port is not open.</returns>
    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        int connection = _connections;
        if (_trouble is not null || buffer.IsEmpty)
        {
            Thread.Sleep(timeoutMilliseconds);
            return 0;
        }

        int count = _line.Read(buffer, timeoutMilliseconds);
        if (count == Descriptor.Ended)
        {
            Lose(connection);
        }

        return Math.Max(count, 0);
    }

    /// <summary>Never waits.</summary>
    /// <returns>False, with nothing sent, if the port is not open or its queue is full.</returns>
    public bool Send(ReadOnlySpan<byte> bytes)
    {
        using (_gate.Enter())
        {
            if (_trouble is not null || _isClosed || bytes.Length > QueueBytes - _unsent)
            {
                return false;
            }

            _unsentSince = _unsent == 0 ? Stopwatch.GetTimestamp() : _unsentSince;
            bytes.CopyTo(_queue.AsSpan(_unsent));
            _unsent += bytes.Length;
        }

        if (Push(0) > 0)
        {
            _wake.Set();
        }

        return true;
    }

    /// <summary>Sends, and waits until the bytes are on the wire.</summary>
    /// <param name="patience">For a line that takes nothing.</param>
    /// <exception cref="IOException">The port is not open, or the patience has run out.</exception>
    public void SendAndWait(ReadOnlySpan<byte> bytes, TimeSpan patience)
    {
        (long since, int last, int losses) = (Stopwatch.GetTimestamp(), 0, _losses);
        while (!bytes.IsEmpty || last > 0)
        {
            Require();
            int piece = Math.Min(bytes.Length, QueueBytes / 2);
            bytes = last == 0 && Send(bytes[..piece]) ? bytes[piece..] : bytes;
            int unsent = Push(SendMilliseconds);
            (since, last) = (unsent == last ? since : Stopwatch.GetTimestamp(), unsent);
            if (unsent > 0 && Stopwatch.GetElapsedTime(since) > patience)
            {
                DiscardUnsent();
                throw new IOException($"{Path} takes no more bytes");
            }
        }

        Require();
        _line.Drain();
        if (losses != _losses)
        {
            throw new IOException(Unplugged.Problem);
        }
    }

    public void DiscardUnsent()
    {
        using (_gate.Enter())
        {
            _unsent = 0;
        }
    }

    /// <returns>False if the device refuses it.</returns>
    public bool TrySetBaud(int baud)
    {
        Baud = baud;
        return _trouble is not null || SerialLine.SetUp(_line.Number, baud) == 0;
    }

    public void Dispose()
    {
        using (_gate.Enter())
        {
            if (_users == 0 || --_users > 0)
            {
                return;
            }
        }

        _wake.Set();
        if (_keeper.Join(TimeSpan.FromSeconds(1)))
        {
            using (_gate.Enter())
            {
                (_isClosed, _unsent) = (true, 0);
            }

            SerialLine.Release(_line.Number);
            _line.Dispose();
            _nothing.Dispose();
        }
    }

    private void Keep()
    {
        for (_wake.WaitOne(RetryMilliseconds); _users > 0; _wake.WaitOne(_unsent > 0 ? 0 : RetryMilliseconds))
        {
            if (_trouble is not null)
            {
                // A device gets its old name back only once the old one has been let go.
                SerialLine.Release(_line.Number);
                _ = Libc.Duplicate(_nothing.Number, _line.Number, Libc.CloseOnExec);
                _wake.WaitOne(_trouble == Unplugged ? RetryMilliseconds : 0);
                Open();
            }
            else if (FileIdentity.IsAt(_line.Number, Path))
            {
                Push(SendMilliseconds);
            }
            else
            {
                // Some drivers fall silent at an unplug without reporting it.
                Lose(_connections);
            }
        }
    }

    private void Open()
    {
        int number = Libc.Open(Path, Libc.ReadWrite | Libc.NonBlocking | Libc.NoControllingTerminal | Libc.CloseOnExec);
        int error = number < 0 ? Marshal.GetLastPInvokeError() : SerialLine.TryTake(number) ? 0 : Libc.Busy;
        if (error == 0)
        {
            // Nobody knows the age of what waited in the port.
            _ = Libc.Duplicate(number, _line.Number, Libc.CloseOnExec);
            _line.DiscardInput();
            IsNativeUsb = SerialLine.IsNativeUsb(number);
            error = -SerialLine.SetUp(number, Baud);
        }

        if (number >= 0)
        {
            _ = Libc.Close(number);
        }

        if (error != 0 && !_troubles.ContainsKey(error))
        {
            _troubles[error] = error > 0 ? PortTrouble.OfOpening(Path, error) : PortTrouble.OfSetting(Path, Baud, -error);
        }

        using (_gate.Enter())
        {
            _connections += error == 0 ? 1 : 0;
            _trouble = error == 0 ? null : _troubles[error];
        }
    }

    /// <summary>Writes as much of the queue as the driver takes.</summary>
    /// <returns>How much is left.</returns>
    private int Push(int timeoutMilliseconds)
    {
        int connection = _connections;
        var request = new Libc.PollRequest { Descriptor = _line.Number, Events = Libc.PollOut };
        bool isLost = _unsent > 0 && Libc.Poll(ref request, 1, timeoutMilliseconds) > 0 && (request.ReturnedEvents & Libc.PollHungUp) != 0;
        using (_gate.Enter())
        {
            int count = _unsent > 0 ? (int)Libc.Write(_line.Number, _queue, _unsent) : 0;
            isLost |= count < 0 && Marshal.GetLastPInvokeError() is not (Libc.TryAgain or Libc.Interrupted);
            _queue.AsSpan(Math.Max(count, 0).._unsent).CopyTo(_queue);
            _unsent -= Math.Max(count, 0);
        }

        if (isLost)
        {
            Lose(connection);
        }

        return _unsent;
    }

    private void Lose(int connection)
    {
        using (_gate.Enter())
        {
            if (connection != _connections || _trouble is not null)
            {
                return;
            }

            (_losses, _unsent, _trouble) = (_losses + 1, 0, Unplugged);
        }

        _wake.Set();
    }
}
