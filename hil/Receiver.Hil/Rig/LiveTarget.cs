using System.Collections.Concurrent;
using System.Diagnostics;

namespace Receiver.Hil.Rig;

/// <summary>A target that runs by itself, in real time.</summary>
internal abstract class LiveTarget : Target
{
    private readonly BlockingCollection<(string Line, TimeSpan Arrived)> _lines = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public override TimeSpan Now => _clock.Elapsed;

    public override Answer? Receive(TimeSpan deadline) => _lines.TryTake(out (string Line, TimeSpan Arrived) item, MillisecondsTo(deadline))
        ? Answer.Parse(item.Line, item.Arrived)
        : null;

    public override void Dispose() => _lines.Dispose();

    protected override void SleepUntil(TimeSpan time)
    {
        if (MillisecondsTo(time) is > 0 and var milliseconds)
        {
            Thread.Sleep(milliseconds);
        }
    }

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

    private int MillisecondsTo(TimeSpan time) => (int)Math.Clamp(Math.Ceiling((time - Now).TotalMilliseconds), 0, int.MaxValue);
}
