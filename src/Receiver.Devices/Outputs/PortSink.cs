using Receiver.Devices.Serial;

namespace Receiver.Devices.Outputs;

/// <summary>Records on a serial port, which it disposes.</summary>
/// <param name="isLive">A live run gives up on a line that takes nothing. A replay must lose no record, so it waits.</param>
internal sealed class PortSink(DuplexPort port, byte[] header, bool isLive) : Sink(port.Path)
{
    private readonly TimeSpan _patience = isLive ? TimeSpan.FromSeconds(5) : TimeSpan.MaxValue;
    private int _headedConnection;

    /// <summary>A line that is too slow for its records would otherwise always lag by the whole allowance.</summary>
    public override TimeSpan? MaxDelay => TimeSpan.FromSeconds(0.5);

    public override string? FindObstacle() => port.Trouble?.Problem;

    public override void Prepare() => port.Require();

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        if (_headedConnection != port.Connections)
        {
            _headedConnection = port.Connections;
            port.SendAndWait(header, _patience);
        }

        // Records wait in our queue, where their age is known, and not in the driver's.
        port.SendAndWait(bytes, _patience);
    }

    public override void Abandon() => port.Dispose();

    public override void Dispose() => port.Dispose();
}
