using Receiver.Hil.Streams;

namespace Receiver.Hil.Rig;

/// <summary>The program under test, seen from outside: bytes go in on a serial line and JSON lines come back.</summary>
internal abstract class Target : IDisposable
{
    /// <summary>Far under the silence after which the program gives up on a frame.</summary>
    private static readonly TimeSpan PieceTime = TimeSpan.FromMilliseconds(20);

    /// <summary>The rig's clock, on which both sending and arrival are timed.</summary>
    public abstract TimeSpan Now { get; }

    /// <summary>Why the program can no longer answer; null while it runs.</summary>
    public virtual string? Death => null;

    public abstract void Send(ReadOnlySpan<byte> bytes);

    /// <summary>Spreads the bytes over the time that they take on a serial line.</summary>
    public virtual void Send(ReadOnlySpan<byte> bytes, TimeSpan lineTime)
    {
        TimeSpan start = Now;
        long pieces = Math.Max(1, (long)(lineTime / PieceTime));
        for (long piece = 0; piece < pieces; piece++)
        {
            SleepUntil(start + (lineTime * (piece + 1) / pieces));
            Send(bytes[(int)(bytes.Length * piece / pieces)..(int)(bytes.Length * (piece + 1) / pieces)]);
        }
    }

    public abstract void SetPlugged(bool plugged);

    /// <summary>Kills the program without warning, and starts it again.</summary>
    public virtual void Restart(RestartKind kind) => throw new NotSupportedException();

    /// <summary>Null if no record arrives before the deadline.</summary>
    public abstract Answer? Receive(TimeSpan deadline);

    public abstract void Dispose();

    protected abstract void SleepUntil(TimeSpan time);
}
