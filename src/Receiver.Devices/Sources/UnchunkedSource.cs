using Receiver.Protocols.Framing;

namespace Receiver.Devices.Sources;

/// <summary>A relayed stream without the marks of HTTP's chunks, if it has any. Joining it in mid-chunk loses one frame.</summary>
/// <param name="inner">It is disposed with this source.</param>
internal sealed class UnchunkedSource(ILiveSource inner) : ILiveSource
{
    private readonly Unchunker _unchunker = new(Chunking.Possible);
    private int _connections = inner.Connections;

    public int Connections => inner.Connections;

    /// <param name="buffer">Longer than <see cref="Unchunker.Headroom"/>.</param>
    /// <param name="timeoutMilliseconds">How long to wait for the first byte.</param>
    public int Read(Span<byte> buffer, int timeoutMilliseconds)
    {
        int count = inner.Read(buffer[Unchunker.Headroom..], timeoutMilliseconds);
        if (inner.Connections != _connections)
        {
            _connections = inner.Connections;
            _unchunker.Restart();
        }

        return count <= 0 ? count : _unchunker.Undo(buffer, count);
    }

    public void Dispose() => inner.Dispose();
}
