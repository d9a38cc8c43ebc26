namespace Receiver.Hil.Lines;

/// <summary>The rig's end of a serial line.</summary>
internal interface ILine : IDisposable
{
    /// <summary>Returns once the last byte is on the line. Bytes that nobody takes within the patience are lost, as on a wire.</summary>
    void Send(ReadOnlySpan<byte> bytes, TimeSpan patience);

    /// <returns>The number of bytes; 0 if none came in time; below 0 if the other end has gone.</returns>
    int Read(Span<byte> buffer, int timeoutMilliseconds);
}
