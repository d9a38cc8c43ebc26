namespace Receiver.Cli.Run;

/// <summary>Warnings from any thread. A thread of their own writes them, so that a blocked standard error delays no epoch.</summary>
internal sealed class Notices : IDisposable
{
    private const int MaxWaiting = 100;

    private readonly Queue<string> _waiting = new(MaxWaiting);
    private readonly SemaphoreSlim _posted = new(0);
    private readonly Thread _writer;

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

        lock (_waiting)
        {
            if (_waiting.Count < MaxWaiting)
            {
                _waiting.Enqueue(message);
                _posted.Release();
            }
        }
    }

    public void Dispose()
    {
        _posted.Release();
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

    private string? Take()
    {
        _posted.Wait();
        lock (_waiting)
        {
            return _waiting.TryDequeue(out string? message) ? message : null;
        }
    }
}
