using Receiver.Files;

namespace Receiver.Devices.Serial;

/// <summary>The serial ports of one run. Those who name the same device get the same port, and the last to dispose it closes it.</summary>
internal sealed class PortSet
{
    private readonly List<DuplexPort> _ports = [];

    /// <param name="path">It need not exist yet.</param>
    /// <param name="baud">It counts only for the first to ask.</param>
    public DuplexPort Open(string path, int baud)
    {
        lock (_ports)
        {
            if (_ports.Find(port => (port.Path == path || AtomicFile.IsSameFile(port.Path, path)) && port.TryShare()) is { } shared)
            {
                return shared;
            }

            _ports.Add(new DuplexPort(path, baud));
            return _ports[^1];
        }
    }
}
