using System.Runtime.InteropServices;
using Receiver.Devices.Outputs;

namespace Receiver.Running.Programs;

/// <summary>
/// Turns the first Ctrl-C or SIGTERM into a request to stop cleanly. It takes its usual course, and ends the process, if a write that
/// nobody reads keeps the program from stopping. So does a second one.
/// </summary>
internal sealed class StopSignal : IDisposable
{
    /// <summary>A write that lasts this many polls after the signal, 0.6 s, is blocked. Live outputs are written by then.</summary>
    private const int PollMilliseconds = 50, PollsToBlocked = 12;

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() => _registrations =
        [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];

    public CancellationToken Token => _stop.Token;

    public void Request() => _stop.Cancel();

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private static void WaitUntilBlocked()
    {
        long? last = BlockingWrite.Progress;
        for (int polls = 0; polls < PollsToBlocked;)
        {
            Thread.Sleep(PollMilliseconds);
            long? progress = BlockingWrite.Progress;
            (polls, last) = (progress is not null && progress == last ? polls + 1 : 0, progress);
        }
    }

    /// <summary>Each signal has a background thread of its own. After a clean stop the process ends before this returns.</summary>
    private void Handle(PosixSignalContext context)
    {
        if (!_stop.IsCancellationRequested)
        {
            _stop.Cancel();
            WaitUntilBlocked();
        }
    }
}
