using Receiver.Cli.View;
using Receiver.Devices;

namespace Receiver.Cli.Run;

/// <summary>Warnings from any thread. A thread of their own writes them, so that a blocked standard error delays no epoch.</summary>
internal sealed class Notices : IDisposable
{
    private const int MaxWaiting = 100;

    private readonly Queue<(string Message, string? Detail)> _waiting = new(MaxWaiting);
    private readonly char[] _line = new char[1024];
    private readonly SpinGate _gate = new();
    private readonly AutoResetEvent _posted = new(initialState: false);
    private readonly Thread _writer;
    private volatile bool _ending;

    public Notices(TextWriter target)
    {
        _writer = new Thread(() => WriteUntilEnd(target)) { IsBackground = true, Name = "notices" };
        _writer.Start();
    }

    /// <summary>A live view that has the screen of standard error. It shows one line of each notice, and the full texts wait for the end.</summary>
    public LiveView? Screen { get; set; }

    public void Post(string message) => Post(message, null);

    /// <summary>The two parts are joined by the writer, so that the epoch thread need not allocate.</summary>
    public void Post(string message, string? detail)
    {
        using (_gate.Enter())
        {
            if (_waiting.Count < MaxWaiting)
            {
                _waiting.Enqueue((message, detail));
            }
        }

        if (Screen is { } view)
        {
            view.AddNotice(message);
        }
        else
        {
            _posted.Set();
        }
    }

    public void Dispose()
    {
        _ending = true;
        _posted.Set();
        _writer.Join(TimeSpan.FromSeconds(1));
    }

    private void WriteUntilEnd(TextWriter target)
    {
        while (Take() is var (message, detail))
        {
            try
            {
                Write(target, message, detail);
            }
            catch (IOException)
            {
                // Standard error is on a full disk, which must not end the monitoring.
            }
        }
    }

    /// <summary>In one piece, and as a rule without allocating: a collection that this thread caused would stop the others too.</summary>
    private void Write(TextWriter target, string message, string? detail)
    {
        if (_line.AsSpan().TryWrite($"araim: {message}{(detail is null ? "" : ": ")}{detail}{target.NewLine}", out int length))
        {
            target.Write(_line, 0, length);
        }
        else
        {
            target.WriteLine(detail is null ? $"araim: {message}" : $"araim: {message}: {detail}");
        }
    }

    /// <returns>The next notice, waiting for one; null when the last has been taken.</returns>
    private (string Message, string? Detail)? Take()
    {
        while (true)
        {
            bool last = _ending;
            using (_gate.Enter())
            {
                if ((last || Screen is null) && _waiting.TryDequeue(out (string, string?) notice))
                {
                    return notice;
                }
            }

            if (last)
            {
                return null;
            }

            _posted.WaitOne();
        }
    }
}
