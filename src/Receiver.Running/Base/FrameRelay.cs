using Receiver.Devices;
using Receiver.Devices.Outputs;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Running.Base;

/// <summary>Takes what is there to be read without a long wait; 0 if nothing is.</summary>
internal delegate int ByteSource(Span<byte> buffer);

/// <summary>
/// Cuts a base's bytes into frames, and passes them to the monitor and the recording. Both get whole frames only, so that
/// marks fit between them and a replay sees exactly what the run saw.
/// </summary>
internal sealed class FrameRelay(ByteSource source, IntegrityMonitor monitor, IOutput? recording)
{
    private readonly Framer _framer = new(new StreamStatistics());
    private readonly byte[] _buffer = new byte[4096], _mark = new byte[ArrivalMark.MaxBytes];
    private int _start, _end;
    private double? _markedSecondsOfWeek;

    /// <summary>The frame lasts until the next call.</summary>
    public bool TryRead(out Frame frame)
    {
        while (!_framer.TryRead(out frame))
        {
            if (_start == _end)
            {
                (_start, _end) = (0, source(_buffer));
            }

            if (_end == 0)
            {
                return false;
            }

            _start += _framer.Append(_buffer.AsSpan(_start.._end));
        }

        return true;
    }

    public void Deliver(ReadOnlySpan<byte> frames, ObservationEpoch rover)
    {
        if (frames.IsEmpty)
        {
            return;
        }

        if (_markedSecondsOfWeek != rover.Time.SecondsOfWeek)
        {
            _markedSecondsOfWeek = rover.Time.SecondsOfWeek;
            recording?.Send(ArrivalMark.Write(_mark, rover.Time.SecondsOfWeek));
        }

        recording?.Send(frames);
        monitor.FeedBase(frames);
    }
}
