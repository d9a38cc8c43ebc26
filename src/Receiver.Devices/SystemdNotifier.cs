using System.Net.Sockets;

namespace Receiver.Devices;

/// <summary>Tells systemd that the service is ready, still running its loop, and stopping.</summary>
internal sealed class SystemdNotifier : IDisposable
{
    private readonly Socket _socket;

    private SystemdNotifier(Socket socket) => _socket = socket;

    /// <param name="socketName">The value of NOTIFY_SOCKET; a leading '@' marks an abstract name.</param>
    /// <returns>Null when not run by systemd.</returns>
    public static SystemdNotifier? Connect(string? socketName, Action<string> warn)
    {
        if (string.IsNullOrEmpty(socketName))
        {
            return null;
        }

        var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        try
        {
            socket.Connect(new UnixDomainSocketEndPoint(socketName[0] == '@' ? $"\0{socketName[1..]}" : socketName));
            socket.Blocking = false;
            return new SystemdNotifier(socket);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            warn($"cannot reach systemd at {socketName}: {error.Message}");
            socket.Dispose();
            return null;
        }
    }

    public void Ready() => Send("READY=1"u8);

    public void Alive() => Send("WATCHDOG=1"u8);

    public void Dispose()
    {
        Send("STOPPING=1"u8);
        _socket.Dispose();
    }

    private void Send(ReadOnlySpan<byte> message) => _socket.Send(message, SocketFlags.None, out _);
}
