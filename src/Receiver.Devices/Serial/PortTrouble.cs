using System.Runtime.InteropServices;
using Receiver.Devices.Posix;

namespace Receiver.Devices.Serial;

/// <summary>Why a port is not open. Its words are made once, so that trying again and telling again allocate nothing.</summary>
internal sealed class PortTrouble(string problem)
{
    public string Problem => problem;

    public string Waiting { get; } = $"{problem}; waiting for it";

    public static PortTrouble OfOpening(string path, int error) => new(error switch
    {
        Libc.Busy => $"{path} is in use by another program, such as the araim service, gpsd or ModemManager",
        Libc.PermissionDenied => $"cannot open {path}: {Marshal.GetPInvokeErrorMessage(error)} (add the user to the dialout group)",
        _ => $"cannot open {path}: {Marshal.GetPInvokeErrorMessage(error)} ({SerialLine.KnownPorts()})",
    });

    public static PortTrouble OfSetting(string path, int baud, int error) =>
        new($"cannot set up {path} as a serial port at {baud} baud: {Marshal.GetPInvokeErrorMessage(error)}");
}

/// <summary>Gives each change in a port's state once, in words, to one of those who use it.</summary>
internal sealed class PortNews(DuplexPort port)
{
    private readonly string _open = $"{port.Path} is open";
    private PortTrouble? _told;
    private int _losses;

    /// <returns>Null if there is none.</returns>
    public string? Take()
    {
        // An unplug is told even if the next attempt to open the port has already failed, or succeeded.
        (PortTrouble? trouble, int losses) = (port.Trouble, port.Losses);
        (trouble, _losses) = (losses != _losses ? port.Unplugged : trouble, losses);
        if (trouble == _told)
        {
            return null;
        }

        _told = trouble;
        return trouble?.Waiting ?? _open;
    }
}
