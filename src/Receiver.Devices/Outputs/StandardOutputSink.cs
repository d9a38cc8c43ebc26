using Receiver.Devices.Posix;

namespace Receiver.Devices.Outputs;

/// <summary>Standard output. On Linux it is written directly, since .NET's console stream hides that the reader has gone.</summary>
internal sealed class StandardOutputSink(byte[] header) : Sink("standard output")
{
    private readonly Descriptor _descriptor = Descriptor.StandardOutput;
    private readonly Stream? _elsewhere = OperatingSystem.IsLinux() ? null : Console.OpenStandardOutput();
    private bool _started;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            WriteAll(_started ? [] : header);
            _started = true;
            WriteAll(bytes);
        }
        catch (IOException error) when (error.HResult == Libc.BrokenPipe)
        {
            Closed = true;
        }
    }

    public override void Dispose() => _elsewhere?.Dispose();

    private void WriteAll(ReadOnlySpan<byte> bytes)
    {
        if (_elsewhere is null)
        {
            _descriptor.Write(bytes);
        }
        else
        {
            _elsewhere.Write(bytes);
        }
    }
}
