using System.Text;
using Receiver.Devices.Outputs;

namespace Receiver.Running.Programs;

/// <summary>Drops what cannot be written, so that a full or closed standard error never ends the work that it tells about.</summary>
internal sealed class ForgivingWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write([value]);

    public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

    public override void Write(string? value) => Write(value.AsSpan());

    /// <summary>In one piece, so that lines from several processes do not mix.</summary>
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(ReadOnlySpan<char> buffer)
    {
        try
        {
            using var blocking = BlockingWrite.Begin();
            inner.Write(buffer);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // There is nowhere left to say so.
        }
    }
}
