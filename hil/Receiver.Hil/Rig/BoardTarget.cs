using System.Text;
using Receiver.Devices.Posix;
using Receiver.Devices.Serial;
using Receiver.Hil.Lines;

namespace Receiver.Hil.Rig;

/// <summary>A board that already runs araim, with its receiver port and its JSON output each wired to a port of the rig.</summary>
internal sealed class BoardTarget : LiveTarget
{
    private const int PollMilliseconds = 50;

    /// <summary>Far more than a record. A wrong baud rate gives endless noise without a line end.</summary>
    private const int MaxLineBytes = 1 << 16;

    private readonly SerialCable _toBoard, _fromBoard;
    private readonly Thread _listener;
    private readonly List<byte> _pending = [];
    private volatile bool _stopping;
    private volatile bool _lost;

    public BoardTarget(string toBoard, string fromBoard, int baud)
    {
        var ports = new PortSet();
        _toBoard = new SerialCable(toBoard, baud, ports);
        _fromBoard = new SerialCable(fromBoard, baud, ports);
        _listener = Listen(ReadLine);
    }

    public override string? Death => _lost ? "the port from the board is gone" : null;

    public override void Send(ReadOnlySpan<byte> bytes) => _toBoard.Send(bytes, TimeSpan.MaxValue);

    /// <summary>A real cable paces the bytes by itself. A USB gadget or a pseudo-terminal does not, and is waited for.</summary>
    public override void Send(ReadOnlySpan<byte> bytes, TimeSpan lineTime)
    {
        TimeSpan end = Now + lineTime;
        Send(bytes);
        SleepUntil(end);
    }

    /// <summary>The rig cannot pull a real cable. On a UART, the silence that remains is all that an unplug looks like.</summary>
    public override void SetPlugged(bool plugged)
    {
    }

    public override void Dispose()
    {
        _stopping = true;
        _listener.Join();
        _toBoard.Dispose();
        _fromBoard.Dispose();
        base.Dispose();
    }

    private string? ReadLine()
    {
        Span<byte> buffer = stackalloc byte[4096];
        while (!_stopping && !_lost)
        {
            int end = _pending.Count > MaxLineBytes ? MaxLineBytes : _pending.IndexOf((byte)'\n');
            if (end >= 0)
            {
                string line = Encoding.UTF8.GetString([.. _pending.Take(end)]);
                _pending.RemoveRange(0, end + 1);
                return line;
            }

            int count = _fromBoard.Read(buffer, PollMilliseconds);
            _lost = count == Descriptor.Ended;
            _pending.AddRange(buffer[..Math.Max(count, 0)]);
        }

        return null;
    }
}
