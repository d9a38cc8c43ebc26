using System.Runtime.InteropServices;

namespace Receiver.Running.Programs;

/// <summary>Turns the first Ctrl-C or SIGTERM into a request to stop cleanly. A second one ends the process at once.</summary>
internal sealed class StopSignal : IDisposable
{
    /// <summary>SIGXFSZ. A file that reaches a quota should fail its write, and not kill the monitor.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() => _registrations =
    [
        PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
        PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        .. OperatingSystem.IsLinux()
            ? [PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true)]
            : Array.Empty<PosixSignalRegistration>(),
    ];

    public CancellationToken Token => _stop.Token;

    public void Request() => _stop.Cancel();

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = !_stop.IsCancellationRequested;
        _stop.Cancel();
    }
}
