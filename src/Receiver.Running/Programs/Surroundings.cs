using Receiver.Devices.Panel;
using Receiver.Devices.Serial;

namespace Receiver.Running.Programs;

/// <summary>What a run takes from the process around it. Tests supply their own.</summary>
internal sealed record Surroundings(TextWriter Error, CancellationToken Stop)
{
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    public string? SystemdSocket { get; init; }

    public Func<PanelWiring, PanelHardware> OpenPanel { get; init; } = PanelHardware.OfBoard;

    public PortSet Ports { get; } = new();

    /// <summary>Sets <see cref="Stop"/>.</summary>
    public Action RequestStop { get; init; } = () => { };

    public void Warn(string message) => Error.WriteLine($"araim: {message}");

    /// <summary>Runs a command in the real process, with Ctrl-C and SIGTERM as its request to stop.</summary>
    public static int OfProcess(Func<Surroundings, int> run)
    {
        using var signal = new StopSignal();
        return run(new Surroundings(Console.Error, signal.Token)
        {
            RequestStop = signal.Request,
            OutputIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
            SystemdSocket = Environment.GetEnvironmentVariable("NOTIFY_SOCKET"),
        });
    }
}
