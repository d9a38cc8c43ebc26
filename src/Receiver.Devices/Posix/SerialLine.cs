using System.IO.Ports;

namespace Receiver.Devices.Posix;

/// <summary>
/// Opens serial ports. System.IO.Ports sets the line up, but its reads allocate and miss an unplug, so the bytes go through
/// a descriptor of our own.
/// </summary>
internal static class SerialLine
{
    /// <exception cref="IOException">The message names the port and what to do about it.</exception>
    public static Descriptor Open(string path, int baud) => Open(path, baud, prepare: _ => { });

    /// <summary>Opens a port without the bytes that waited in it, whose age nobody knows.</summary>
    /// <inheritdoc cref="Open(string, int)"/>
    public static Descriptor OpenEmptied(string path, int baud) => Open(path, baud, port => port.DiscardInput());

    private static Descriptor Open(string path, int baud, Action<Descriptor> prepare)
    {
        Descriptor port;
        try
        {
            // First, because SerialPort locks the device against every user but root while it is open.
            port = Descriptor.Open(path, Libc.ReadWrite | Libc.NonBlocking);
        }
        catch (IOException error)
        {
            string advice = error.HResult == Libc.PermissionDenied ? "add the user to the dialout group" : KnownPorts();
            throw new IOException($"cannot open {path}: {error.Message} ({advice})", error);
        }

        try
        {
            prepare(port);
            SetBaud(path, baud);
            return port;
        }
        catch (IOException)
        {
            port.Dispose();
            throw;
        }
    }

    /// <summary>Sets the speed, and raw 8N1 without flow control. The settings last while any descriptor is open.</summary>
    public static void SetBaud(string path, int baud)
    {
        try
        {
            using var port = new SerialPort(path, baud, Parity.None, 8, StopBits.One);
            port.Open();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            throw new IOException($"cannot set {path} to {baud} baud: {error.Message}", error);
        }
        catch (DllNotFoundException error)
        {
            throw new IOException($"cannot set up {path}: libSystem.IO.Ports.Native.so must be in the same folder as the program", error);
        }
    }

    /// <summary>Whether the port is the receiver's own USB interface, where the baud rate means nothing.</summary>
    public static bool IsNativeUsb(string path) =>
        File.Exists(path) && Path.GetFileName(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path)
            .StartsWith("ttyACM", StringComparison.Ordinal);

    private static string KnownPorts() =>
        SerialPort.GetPortNames() is { Length: > 0 } names ? $"the ports here are {string.Join(", ", names)}" : "no serial port was found";
}
