namespace Receiver.Hil.Lines;

/// <summary>The receiver's end of a serial line.</summary>
internal interface ILine : IDisposable
{
    /// <summary>Returns once the last byte is on the line. Bytes that nobody takes within the patience are lost, as on a wire.</summary>
    void Send(ReadOnlySpan<byte> bytes, TimeSpan patience);
}
