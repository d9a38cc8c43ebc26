using Receiver.Devices.Posix;

namespace Receiver.Devices.Sources;

/// <summary>Bytes from a receiver as they arrive. A source mends its own connection, and never blocks past the timeout.</summary>
internal interface ILiveSource : IDisposable
{
    /// <summary>How many times it has been connected after being absent or lost.</summary>
    int Connections { get; }

    /// <returns>The number of bytes; 0 if none came in time; <see cref="Descriptor.Ended"/> if none can ever come.</returns>
    int Read(Span<byte> buffer, int timeoutMilliseconds);
}
