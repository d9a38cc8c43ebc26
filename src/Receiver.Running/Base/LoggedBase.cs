using Receiver.Devices;
using Receiver.Devices.Outputs;
using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Framing;

namespace Receiver.Running.Base;

/// <summary>
/// A base's log of UBX or RTCM 3, held back so that the monitor gets only what a live run would have had: by the
/// <see cref="ArrivalMark"/>s of our own recordings, and otherwise by the epochs' time tags.
/// </summary>
internal class LoggedBase : BaseInput
{
    private const int MaxHeldBytes = 1 << 17, MaxFrameBytes =
        FrameDetector.MaxUbxPayloadBytes + Frame.UbxHeaderBytes + Frame.UbxChecksumBytes;

    private readonly FrameRelay _relay;
    private readonly StreamDecoder _scout;
    private readonly IDisposable _owned;
    private readonly Action<string> _warn;
    private readonly byte[] _held = new byte[MaxHeldBytes];
    private int _heldBytes;
    private (GpsTime Tag, bool WeekKnown)? _due;
    private bool _isMarked, _isBroken, _hasFrames;

    /// <param name="owned">What lies behind the source, to be disposed with this.</param>
    public LoggedBase(ByteSource source, IDisposable owned, IntegrityMonitor monitor, IOutput? recording, Action<string> warn)
    {
        (_relay, _owned, _warn) = (new FrameRelay(source, monitor, recording), owned, warn);
        _scout = StreamDecoder.OfBase(epoch => _due = (epoch.TimeKnown ? epoch.Time : default, epoch.WeekKnown || !epoch.TimeKnown));
        Array.ForEach(Enum.GetValues<Constellation>(), _scout.Ignore);
    }

    /// <summary>The name of a source that ends when it gives no bytes; null for one that may give more later.</summary>
    public string? FileName { get; init; }

    /// <summary>It has read as far as the rover's time.</summary>
    protected bool IsAhead => _due is not null;

    public override void Dispose() => _owned.Dispose();

    public override void CatchUp(ObservationEpoch rover)
    {
        try
        {
            while (!_isBroken && ReleaseIfDue(rover) && _relay.TryRead(out Frame frame))
            {
                _hasFrames |= frame.Protocol != Protocol.Nmea;
                Take(frame, rover);
            }

            if (!_hasFrames && !IsAhead && !_isBroken && FileName is not null)
            {
                _isBroken = IsUnusable = true;
                _warn(Unusable($"{FileName} holds no UBX, RTCM 3 or RINEX"));
            }
        }
        catch (IOException error)
        {
            _isBroken = true;
            _warn($"the rest of the base's log is lost: {error.Message}");
        }
    }

    /// <returns>False if what is held has not arrived yet.</returns>
    private bool ReleaseIfDue(ObservationEpoch rover)
    {
        if (_due is var (tag, weekKnown) && !HasArrived(tag, weekKnown, rover))
        {
            return false;
        }

        if (_due is not null || _isMarked || _heldBytes > MaxHeldBytes - MaxFrameBytes)
        {
            _relay.Deliver(_held.AsSpan(0, _heldBytes), rover);
            (_due, _heldBytes) = (null, 0);
        }

        return true;
    }

    private void Take(Frame frame, ObservationEpoch rover)
    {
        if (ArrivalMark.Read(frame) is { } secondsOfWeek)
        {
            (_isMarked, _due) = (true, (new GpsTime(rover.Time.Week, secondsOfWeek), false));
        }
        else if (frame.Protocol != Protocol.Nmea)
        {
            frame.Bytes.CopyTo(_held.AsSpan(_heldBytes));
            _heldBytes += frame.Bytes.Length;
            _scout.Write(_isMarked ? [] : frame.Bytes);
        }
    }
}
