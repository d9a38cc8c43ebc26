using System.Net;
using System.Net.Sockets;

namespace Receiver.Devices.Outputs;

/// <summary>Listens for clients and sends each the records from then on. A client that stops reading is disconnected.</summary>
internal sealed class TcpServerSink : Sink
{
    public const int MaxClients = 8;

    /// <summary>Small, so that little can grow old in the kernel.</summary>
    private const int SendBufferBytes = 32 << 10;

    private readonly Socket _listener;
    private readonly List<Socket> _clients = new(MaxClients);
    private readonly byte[] _header;

    /// <exception cref="SocketException">The address is in use, or is not this machine's.</exception>
    public TcpServerSink(NetworkAddress address, byte[] header)
        : base($"tcp://{address}")
    {
        _header = header;
        IPEndPoint local = address.Resolve();
        _listener = new Socket(local.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false };
        _listener.Bind(local);
        _listener.Listen(MaxClients);
    }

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
            if (!TrySend(_clients[i], bytes))
            {
                // A reset, unlike a close, discards what the client has not yet been sent.
                _clients[i].Close(0);
                _clients.RemoveAt(i);
            }
        }
    }

    public override void Dispose()
    {
        _clients.ForEach(client => client.Dispose());
        _listener.Dispose();
    }

    private static bool TrySend(Socket client, ReadOnlySpan<byte> bytes) =>
        client.Send(bytes, SocketFlags.None, out SocketError error) == bytes.Length && error == SocketError.Success;

    private void Accept()
    {
        Socket? client = null;
        try
        {
            client = _listener.Accept();
            (client.Blocking, client.NoDelay, client.SendBufferSize) = (false, true, SendBufferBytes);
            if (_clients.Count < MaxClients && TrySend(client, _header))
            {
                _clients.Add(client);
                return;
            }
        }
        catch (SocketException)
        {
            // The client gave up while it waited.
        }

        client?.Dispose();
    }
}
