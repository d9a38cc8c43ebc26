using Receiver.Devices.Posix;
using Receiver.Devices.Sources;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Devices.Base;

/// <summary>The connection to a live base, kept up by a thread of its own so that no epoch ever waits for it.</summary>
internal sealed class BaseLink : IDisposable
{
    private const int PollMilliseconds = 100;

    private readonly CancellationTokenSource _stop = new();
    private readonly bool _keepsAll;
    private volatile bool _isFailing;

    /// <param name="keepsAll">For a replay. Otherwise old bytes make way for new ones while the rover is silent.</param>
    /// <param name="run">Reads the base until told to stop.</param>
    /// <param name="feed">It gets all that comes, and is disposed when nothing more can.</param>
    public BaseLink(bool keepsAll, Action<BaseLink> run, ReceiverFeed? feed = null)
    {
        (_keepsAll, Stop, Feed) = (keepsAll, _stop.Token, feed);
        var thread = new Thread(() =>
        {
            using (feed)
            {
                run(this);
            }
        });
        (thread.IsBackground, thread.Name) = (true, "base");
        thread.Start();
    }

    /// <summary>Null unless the corrections also go to the receiver.</summary>
    public ReceiverFeed? Feed { get; }

    public ByteQueue Queue { get; } = new();

    /// <summary>For a caster that makes a virtual station near the rover.</summary>
    public RoverPlace Rover { get; } = new();

    public CancellationToken Stop { get; }

    /// <summary>The last attempt gave no data, so none is worth waiting for.</summary>
    public bool IsFailing
    {
        get => _isFailing;
        set => _isFailing = value;
    }

    /// <summary>Reads a serial port, a TCP server or a pipe.</summary>
    /// <param name="open">Given a count of the good frames so far, which the search for a baud rate needs.</param>
    public static Action<BaseLink> Reading(Func<Func<long>, ILiveSource> open, Action<string> warn) => link =>
    {
        long frames = 0;
        var framer = new Framer(new StreamStatistics());
        byte[] buffer = new byte[4096];
        try
        {
            using ILiveSource source = open(() => frames);
            while (!link.Stop.IsCancellationRequested && source.Read(buffer, PollMilliseconds) is not Descriptor.Ended and int count)
            {
                link.Offer(buffer.AsSpan(0, count));
                frames += CountFrames(framer, buffer.AsSpan(0, count));
            }
        }
        catch (IOException error)
        {
            warn(error.Message);
        }

        link.IsFailing = true;
    };

    public void Offer(ReadOnlySpan<byte> bytes)
    {
        Feed?.Write(bytes);
        while (!Queue.TryWrite(bytes) && !Stop.IsCancellationRequested)
        {
            if (_keepsAll)
            {
                Thread.Sleep(2);
            }
            else
            {
                Queue.Clear();
            }
        }
    }

    public void Dispose() => _stop.Cancel();

    private static int CountFrames(Framer framer, ReadOnlySpan<byte> bytes)
    {
        int frames = 0;
        while (!bytes.IsEmpty)
        {
            bytes = bytes[framer.Append(bytes)..];
            for (; framer.TryRead(out _); frames++)
            {
            }
        }

        return frames;
    }
}
