using System.Net;
using System.Net.Sockets;

namespace Receiver.Devices;

/// <summary>The HOST:PORT of a tcp:// or udp:// address. Without a host it means this machine only.</summary>
internal sealed record NetworkAddress(string Host, int Port)
{
    /// <returns>Null if the text does not start with the scheme.</returns>
    /// <exception cref="FormatException">It does, but no valid port follows.</exception>
    public static NetworkAddress? Parse(string text, string scheme)
    {
        if (!text.StartsWith($"{scheme}://", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        string rest = text[(scheme.Length + 3)..].TrimEnd('/');
        int colon = rest.LastIndexOf(':');
        return ushort.TryParse(rest.AsSpan(colon + 1), out ushort port) && port > 0
            ? new NetworkAddress(colon > 0 ? rest[..colon].Trim('[', ']') : IPAddress.Loopback.ToString(), port)
            : throw new FormatException($"must be {scheme}://HOST:PORT, with a port from 1 to 65535");
    }

    /// <summary>IPv4 is preferred, since that is what "localhost" means to most ground stations.</summary>
    /// <exception cref="SocketException">The name is unknown.</exception>
    public IPEndPoint Resolve()
    {
        if (!IPAddress.TryParse(Host, out IPAddress? address))
        {
            IPAddress[] all = Uri.CheckHostName(Host) == UriHostNameType.Dns ? Dns.GetHostAddresses(Host) : [];
            address = Array.Find(all, one => one.AddressFamily == AddressFamily.InterNetwork)
                ?? all.FirstOrDefault() ?? throw new SocketException((int)SocketError.HostNotFound);
        }

        return new IPEndPoint(address, Port);
    }

    public override string ToString() => $"{Host}:{Port}";
}
