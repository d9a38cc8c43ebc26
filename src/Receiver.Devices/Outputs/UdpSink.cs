using System.Net;
using System.Net.Sockets;

namespace Receiver.Devices.Outputs;

/// <summary>One datagram for each record. The name is looked up at the first write, since the network may come up after we do.</summary>
internal sealed class UdpSink(NetworkAddress address) : Sink($"udp://{address}")
{
    private Socket? _socket;
    private SocketAddress? _peer;

    public override bool JoinsRecords => false;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (_socket is null || _peer is null)
            {
                IPEndPoint peer = address.Resolve();
                _peer = peer.Serialize();
                _socket = new Socket(peer.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { EnableBroadcast = true };
            }

            _socket.SendTo(bytes, SocketFlags.None, _peer);
        }
        catch (SocketException error)
        {
            throw new IOException(error.Message, error);
        }
    }

    public override void Dispose() => _socket?.Dispose();
}
