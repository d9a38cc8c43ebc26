namespace Receiver.Running.Programs;

/// <summary>A progress bar on a terminal's standard error, drawn by a thread of its own once a job has taken a second.</summary>
internal sealed class Progress : IDisposable
{
    private const int Width = 30;

    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly ManualResetEventSlim _done = new();
    private readonly Thread _thread;

    private Progress(string label, Func<double?> fraction)
    {
        _thread = new Thread(() => Draw(label, fraction)) { IsBackground = true, Name = "progress" };
        _thread.Start();
    }

    /// <param name="fraction">From 0 to 1, or null if unknown. It is called from another thread.</param>
    /// <returns>Null unless standard error is a terminal.</returns>
    public static Progress? Show(string label, Func<double?> fraction) => Console.IsErrorRedirected ? null : new Progress(label, fraction);

    public void Dispose()
    {
        _done.Set();
        _thread.Join();
        _done.Dispose();
    }

    private void Draw(string label, Func<double?> fraction)
    {
        bool drawn = false;
        for (TimeSpan wait = Delay; !_done.Wait(wait); wait = Interval)
        {
            if (fraction() is { } share)
            {
                int filled = Math.Clamp((int)(share * Width), 0, Width);
                Console.Error.Write($"\r{label} [{new string('#', filled).PadRight(Width)}] {share * 100,3:F0} %");
                drawn = true;
            }
        }

        Console.Error.Write(drawn ? "\r\e[K" : "");
    }
}
