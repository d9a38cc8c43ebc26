using System.Net.Sockets;

namespace Receiver.Devices.Outputs;

/// <summary>One client of a <see cref="TcpServerSink"/>, and how far behind it is known to be.</summary>
internal sealed class TcpReader(Socket socket, TimeProvider clock) : IDisposable
{
    private readonly UnreadBytes _unread = new(socket);
    private long _sentBytes;

    /// <summary>The end of a record that the client was not yet seen to have taken, and when that was sent.</summary>
    private (long Bytes, long SentAt)? _awaited;

    public bool TrySend(ReadOnlySpan<byte> bytes)
    {
        if (socket.Send(bytes, SocketFlags.None, out SocketError error) != bytes.Length || error != SocketError.Success)
        {
            return false;
        }

        _sentBytes += bytes.Length;
        _awaited ??= (_sentBytes, clock.GetTimestamp());
        return true;
    }

    /// <summary>Whether some record that was sent longer ago than this has still not been taken.</summary>
    public bool LagsBy(TimeSpan limit)
    {
        if (_awaited is not var (bytes, sentAt))
        {
            return false;
        }

        if (_sentBytes - _unread.Count() < bytes)
        {
            return clock.GetElapsedTime(sentAt) > limit;
        }

        _awaited = null;
        return false;
    }

    /// <summary>A reset, unlike a close, discards what the client has not yet been sent.</summary>
    public void Reset()
    {
        socket.Close(0);
        Dispose();
    }

    public void Dispose()
    {
        _unread.Dispose();
        socket.Dispose();
    }
}
