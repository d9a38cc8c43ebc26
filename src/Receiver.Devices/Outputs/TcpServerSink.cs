using System.Net;
using System.Net.Sockets;

namespace Receiver.Devices.Outputs;

/// <summary>Listens for clients and sends each the records from then on. A client that falls behind is disconnected.</summary>
internal sealed class TcpServerSink : Sink
{
    public const int MaxClients = 8;

    /// <summary>Small, so that little can grow old in the kernel.</summary>
    private const int SendBufferBytes = 32 << 10;

    private readonly Socket _listener;
    private readonly List<TcpReader> _clients = new(MaxClients);
    private readonly byte[] _header;
    private readonly TimeProvider _clock;

    /// <exception cref="SocketException">The address is in use, or is not this machine's.</exception>
    public TcpServerSink(NetworkAddress address, byte[] header, TimeProvider clock)
        : base($"tcp://{address}")
    {
        (_header, _clock) = (header, clock);
        IPEndPoint local = address.Resolve();
        _listener = new Socket(local.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false };
        try
        {
            _listener.Bind(local);
            _listener.Listen(MaxClients);
        }
        catch (SocketException)
        {
            _listener.Dispose();
            throw;
        }
    }

    /// <summary>How long a client may leave a record unread. Null to keep every client that has room for more.</summary>
    public TimeSpan? MaxLag { get; init; }

    public override bool JoinsRecords => false;

    public int Port => ((IPEndPoint)_listener.LocalEndPoint!).Port;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        for (int waiting = 0; waiting < MaxClients && _listener.Poll(0, SelectMode.SelectRead); waiting++)
        {
            Accept();
        }

        for (int i = _clients.Count - 1; i >= 0; i--)
        {
            if ((MaxLag is { } limit && _clients[i].LagsBy(limit)) || !_clients[i].TrySend(bytes))
            {
                _clients[i].Reset();
                _clients.RemoveAt(i);
            }
        }
    }

    public override void Dispose()
    {
        _clients.ForEach(client => client.Dispose());
        _listener.Dispose();
    }

    private void Accept()
    {
        Socket? socket = null;
        try
        {
            socket = _listener.Accept();
            (socket.Blocking, socket.NoDelay, socket.SendBufferSize) = (false, true, SendBufferBytes);
            var client = new TcpReader(socket, _clock);
            if (_clients.Count < MaxClients && client.TrySend(_header))
            {
                _clients.Add(client);
            }
            else
            {
                client.Dispose();
            }
        }
        catch (SocketException)
        {
            // The client gave up while it waited.
            socket?.Dispose();
        }
    }
}
