using Receiver.Devices.Posix;
using Receiver.Files;

namespace Receiver.Devices.Sources;

/// <summary>A source as an ordinary stream, which calls back whenever it has to wait.</summary>
/// <param name="keepWaiting">Given the time just spent waiting (zero before the first wait). False ends the stream.</param>
internal sealed class WaitingStream(ILiveSource source, TimeProvider clock, Func<TimeSpan, bool> keepWaiting) : ReadOnlyStream
{
    private const int WaitMilliseconds = 100;

    public override int Read(Span<byte> buffer)
    {
        int count = buffer.IsEmpty ? Descriptor.Ended : source.Read(buffer, 0);
        bool goOn = count != 0 || keepWaiting(TimeSpan.Zero);
        while (count == 0 && goOn)
        {
            long start = clock.GetTimestamp();
            count = source.Read(buffer, WaitMilliseconds);
            goOn = keepWaiting(clock.GetElapsedTime(start));
        }

        return Math.Max(0, count);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            source.Dispose();
        }

        base.Dispose(disposing);
    }
}
