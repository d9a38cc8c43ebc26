using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Receiver.Devices.Posix;

namespace Receiver.Devices.Outputs;

/// <summary>
/// How many of the bytes sent on a connection its client has not read, as far as Linux can tell: those not yet acknowledged,
/// and for a client on this machine those that wait in its own socket. A remote client's buffer cannot be seen.
/// </summary>
internal sealed class UnreadBytes : IDisposable
{
    // The kernel's sock_diag: a netlink header, then inet_diag_req_v2 one way and inet_diag_msg the other.
    private const int NetlinkFamily = 16, RawType = 3, SockDiagProtocol = 4;
    private const byte SockDiagByFamily = 20, RequestFlag = 1, Tcp = 6, Inet = 2, Inet6 = 10;
    private const int HeaderBytes = 16, RequestBytes = HeaderBytes + 56, ReceiveQueueOffset = HeaderBytes + 56;

    private readonly int _connection;
    private readonly byte[] _request;
    private readonly Descriptor? _kernel;

    public UnreadBytes(Socket connection)
    {
        _connection = (int)connection.Handle;
        var (server, client) = ((IPEndPoint)connection.LocalEndPoint!, (IPEndPoint)connection.RemoteEndPoint!);
        _request = RequestFor(client, server);
        bool isLocal = IPAddress.IsLoopback(client.Address) || client.Address.Equals(server.Address);
        if (OperatingSystem.IsLinux() && isLocal && Libc.Socket(NetlinkFamily, RawType | Libc.CloseOnExec, SockDiagProtocol) is >= 0 and int number)
        {
            _kernel = new Descriptor(number, owned: true);
        }
    }

    /// <summary>A byte can be in both queues until its acknowledgement is sent, so the larger one is taken.</summary>
    public int Count() => Math.Max(Unacknowledged(), WaitingInClient());

    public void Dispose() => _kernel?.Dispose();

    private static byte[] RequestFor(IPEndPoint own, IPEndPoint peer)
    {
        byte[] request = new byte[RequestBytes];
        (request[0], request[4], request[6]) = (RequestBytes, SockDiagByFamily, RequestFlag);
        Span<byte> body = request.AsSpan(HeaderBytes);
        body[0] = own.AddressFamily == AddressFamily.InterNetwork ? Inet : Inet6;
        body[1] = Tcp;
        BinaryPrimitives.WriteUInt16BigEndian(body[8..], (ushort)own.Port);
        BinaryPrimitives.WriteUInt16BigEndian(body[10..], (ushort)peer.Port);
        own.Address.GetAddressBytes().CopyTo(body[12..]);
        peer.Address.GetAddressBytes().CopyTo(body[28..]);

        // Any state, and no cookie.
        body[4..8].Fill(byte.MaxValue);
        body[48..].Fill(byte.MaxValue);
        return request;
    }

    private int Unacknowledged()
    {
        Span<byte> count = stackalloc byte[sizeof(int)];
        return OperatingSystem.IsLinux() && Libc.Control(_connection, Libc.GetSendQueue, count) == 0 ? MemoryMarshal.Read<int>(count) : 0;
    }

    private int WaitingInClient()
    {
        if (_kernel is null)
        {
            return 0;
        }

        try
        {
            Span<byte> answer = stackalloc byte[512];
            _kernel.Write(_request);
            bool found = _kernel.Read(answer, 0) >= ReceiveQueueOffset + sizeof(int) && answer[4] == SockDiagByFamily;
            return found ? MemoryMarshal.Read<int>(answer[ReceiveQueueOffset..]) : 0;
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
