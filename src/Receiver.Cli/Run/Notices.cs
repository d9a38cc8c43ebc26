using Receiver.Devices;

namespace Receiver.Cli.Run;

/// <summary>Warnings from any thread. A thread of their own writes them, so that a blocked standard error delays no epoch.</summary>
internal sealed class Notices : IDisposable
{
    private const int MaxWaiting = 100;

    private readonly Queue<string> _waiting = new(MaxWaiting);
    private readonly SpinGate _gate = new();
    private readonly AutoResetEvent _posted = new(initialState: false);
    private readonly Thread _writer;
    private volatile bool _ending;

    public Notices(TextWriter target)
    {
        _writer = new Thread(() => WriteUntilEnd(target)) { IsBackground = true, Name = "notices" };
        _writer.Start();
    }

    /// <summary>While set, takes the notices in place of standard error. The live view shows them among its events.</summary>
    public Action<string>? Diverted { get; set; }

    public void Post(string message)
    {
        if (Diverted is { } divert)
        {
            divert(message);
            return;
        }

        using (_gate.Enter())
        {
            if (_waiting.Count < MaxWaiting)
            {
                _waiting.Enqueue(message);
            }
        }

        _posted.Set();
    }

    public void Dispose()
    {
        _ending = true;
        _posted.Set();
        _writer.Join(TimeSpan.FromSeconds(1));
    }

    private void WriteUntilEnd(TextWriter target)
    {
        while (Take() is { } message)
        {
            try
            {
                target.WriteLine($"araim: {message}");
            }
            catch (IOException)
            {
                // Standard error is on a full disk, which must not end the monitoring.
            }
        }
    }

    /// <returns>The next notice, waiting for one; null when the last has been taken.</returns>
    private string? Take()
    {
        for (bool last = false; !last; last = last || !_posted.WaitOne())
        {
            last = _ending;
            using (_gate.Enter())
            {
                if (_waiting.TryDequeue(out string? message))
                {
                    return message;
                }
            }
        }

        return null;
    }
}
