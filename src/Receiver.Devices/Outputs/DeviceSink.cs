using Receiver.Devices.Posix;

namespace Receiver.Devices.Outputs;

/// <summary>A serial port or a named pipe. It is opened at the first write, and again after every failure.</summary>
/// <param name="baud">Null for a pipe.</param>
internal sealed class DeviceSink(string path, int? baud, byte[] header) : Sink(path)
{
    private Descriptor? _device;

    /// <summary>A line that is too slow for its records would otherwise always lag by the whole allowance.</summary>
    public override TimeSpan? MaxDelay => baud is null ? LiveDelay : TimeSpan.FromSeconds(0.5);

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (_device is null)
            {
                _device = baud is { } speed ? SerialLine.Open(Name, speed) : Descriptor.Open(Name, Libc.WriteOnly);
                _device.Write(header);
            }

            _device.Write(bytes);

            // Records wait in our queue, where their age is known, and not in the driver's.
            _device.Drain();
        }
        catch (IOException)
        {
            Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        _device?.Dispose();
        _device = null;
    }
}
