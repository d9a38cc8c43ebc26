using Receiver.Devices.Posix;
using Receiver.Devices.Serial;

namespace Receiver.Hil.Lines;

/// <summary>A real serial port, which paces the bytes by itself.</summary>
/// <param name="ports">Where both directions may be one device.</param>
internal sealed class SerialCable(string path, int baud, PortSet? ports = null) : ILine
{
    private readonly DuplexPort _port = (ports ?? new PortSet()).Open(path, baud).OrThrow();

    public void Send(ReadOnlySpan<byte> bytes, TimeSpan patience) => _port.SendAndWait(bytes, patience);

    public int Read(Span<byte> buffer, int timeoutMilliseconds) =>
        _port.Losses > 0 ? Descriptor.Ended : _port.Read(buffer, timeoutMilliseconds);

    public void Dispose() => _port.Dispose();
}
