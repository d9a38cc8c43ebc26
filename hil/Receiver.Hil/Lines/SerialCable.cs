using Receiver.Devices.Posix;

namespace Receiver.Hil.Lines;

/// <summary>A real serial port, which paces the bytes by itself.</summary>
internal sealed class SerialCable(string path, int baud) : ILine
{
    private readonly Descriptor _port = SerialLine.Open(path, baud);

    public void Send(ReadOnlySpan<byte> bytes, TimeSpan patience)
    {
        _port.Write(bytes);
        _port.Drain();
    }

    public void Dispose() => _port.Dispose();
}
