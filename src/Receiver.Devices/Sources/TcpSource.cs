using System.Net;
using System.Net.Sockets;
using Receiver.Devices.Posix;

namespace Receiver.Devices.Sources;

/// <summary>A TCP server that relays a receiver. It connects on a thread of its own, again and again if need be.</summary>
internal sealed class TcpSource : ILiveSource
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>A peer that loses power never closes its connection.</summary>
    private static readonly TimeSpan MaxSilence = TimeSpan.FromSeconds(10);

    private readonly NetworkAddress _address;
    private readonly TimeProvider _clock;
    private readonly Action<string> _warn;
    private readonly SemaphoreSlim _wanted = new(1);
    private readonly SemaphoreSlim _connected = new(0);
    private readonly string _lostMessage;
    private volatile Link? _offered;
    private volatile bool _disposed;
    private Link? _link;
    private long _lastBytesAt;
    private bool _warnedOfLoss;

    public TcpSource(NetworkAddress address, TimeProvider clock, Action<string> warn)
    {
        (_address, _clock, _warn) = (address, clock, warn);
        _lostMessage = $"{address} closed the connection or fell silent; connecting again";
        new Thread(ConnectWhenWanted) { IsBackground = true, Name = "tcp source" }.Start();
    }

    public int Connections { get; private set; }

    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        if (_link is null)
        {
            if (_connected.Wait(timeoutMilliseconds))
            {
                (_link, _lastBytesAt) = (_offered, _clock.GetTimestamp());
                Connections++;
            }

            return 0;
        }

        int count = _link.Descriptor.Read(buffer, timeoutMilliseconds);
        if (count > 0)
        {
            _lastBytesAt = _clock.GetTimestamp();
            _warnedOfLoss = false;
        }
        else if (count == Descriptor.Ended || _clock.GetElapsedTime(_lastBytesAt) > MaxSilence)
        {
            // A server that accepts and then sends nothing is one problem, however often it is tried.
            if (!_warnedOfLoss)
            {
                _warn(_lostMessage);
            }

            _warnedOfLoss = true;
            _link = null;
            _wanted.Release();
        }

        return Math.Max(0, count);
    }

    public void Dispose()
    {
        _disposed = true;
        _offered?.Socket.Dispose();
        _wanted.Release();
    }

    private void ConnectWhenWanted()
    {
        while (_wanted.Wait(Timeout.Infinite) && !_disposed)
        {
            if (_offered is { } previous)
            {
                previous.Socket.Dispose();
                Thread.Sleep(RetryInterval);
            }

            for (bool warned = false; !_disposed && !TryConnect(warned); warned = true)
            {
                Thread.Sleep(RetryInterval);
            }
        }
    }

    private bool TryConnect(bool quietly)
    {
        Socket? socket = null;
        try
        {
            IPEndPoint peer = _address.Resolve();

            // Linux applies the send timeout to connecting too.
            socket = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { SendTimeout = (int)MaxSilence.TotalMilliseconds };
            socket.Connect(peer);
            _offered = new Link(socket, new Descriptor((int)socket.Handle, owned: false));
            _connected.Release();
            return true;
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            if (!quietly)
            {
                _warn($"cannot connect to {_address}: {error.Message}; trying again");
            }

            return false;
        }
    }

    private sealed record Link(Socket Socket, Descriptor Descriptor);
}
