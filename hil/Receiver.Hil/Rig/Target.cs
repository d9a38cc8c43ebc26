using System.Collections.Concurrent;
using System.Diagnostics;

namespace Receiver.Hil.Rig;

/// <summary>The program under test, seen from outside: bytes go in on a serial line and JSON lines come back.</summary>
internal abstract class Target : IDisposable
{
    private readonly BlockingCollection<(string Line, TimeSpan Arrived)> _lines = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>The rig's clock, on which both sending and arrival are timed.</summary>
    public TimeSpan Now => _clock.Elapsed;

    /// <summary>Why the program can no longer answer; null while it runs.</summary>
    public virtual string? Death => null;

    public abstract void Send(ReadOnlySpan<byte> bytes);

    public abstract void SetPlugged(bool plugged);

    /// <summary>Null if no record arrives before the deadline.</summary>
    public Answer? Receive(TimeSpan deadline) =>
        _lines.TryTake(out (string Line, TimeSpan Arrived) item, (int)Math.Max(0, Math.Ceiling((deadline - Now).TotalMilliseconds)))
            ? Answer.Parse(item.Line, item.Arrived)
            : null;

    public virtual void Dispose() => _lines.Dispose();

    /// <summary>Stamps each line on a thread of its own, so that a busy rig does not add to the times it measures.</summary>
    protected Thread Listen(Func<string?> readLine)
    {
        var thread = new Thread(() =>
        {
            while (readLine() is { } line)
            {
                _lines.Add((line, Now));
            }
        })
        {
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }
}
