using Receiver.Devices.Posix;

namespace Receiver.Devices.Outputs;

/// <summary>A named pipe, or a device that is no serial port. It is opened at the first write, and again after every failure.</summary>
internal sealed class PipeSink(string path, byte[] header) : Sink(path)
{
    private Descriptor? _pipe;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (_pipe is null)
            {
                _pipe = Descriptor.Open(Name, Libc.WriteOnly);
                _pipe.Write(header);
            }

            _pipe.Write(bytes);
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        _pipe?.Dispose();
        _pipe = null;
    }
}
