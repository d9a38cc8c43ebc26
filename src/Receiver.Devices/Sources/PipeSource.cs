using Receiver.Devices.Posix;
using Receiver.Files;

namespace Receiver.Devices.Sources;

/// <summary>Standard input or a named pipe. It ends when its writer does.</summary>
internal sealed class PipeSource : ILiveSource
{
    private readonly Descriptor _pipe;

    public PipeSource(string path)
    {
        try
        {
            _pipe = path == InputFile.StandardInputPath ? Descriptor.StandardInput : Descriptor.Open(path, Libc.ReadOnly | Libc.NonBlocking);
        }
        catch (IOException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    public int Connections => 1;

    public int Read(Span<byte> buffer, int timeoutMilliseconds) => _pipe.Read(buffer, timeoutMilliseconds);

    public void Dispose() => _pipe.Dispose();
}
