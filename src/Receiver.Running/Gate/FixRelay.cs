using System.Buffers.Binary;
using Receiver.Monitor.OwnFix;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Ubx;

namespace Receiver.Running.Gate;

/// <summary>
/// The way from the receiver to the autopilot. Every byte goes on unchanged and in order, but for raw observations, which are left
/// out, and for fixes, which wait for the judge with all that is behind them. It does no input or output, and reads no clock.
/// </summary>
/// <param name="send">Given the bytes for the autopilot.</param>
internal sealed class FixRelay(FixJudge judge, Action<ReadOnlySpan<byte>> send)
{
    /// <summary>Twice what the fastest line brings while a fix is held.</summary>
    private const int Capacity = 1 << 15;

    /// <summary>An unfinished frame is given up after this much silence.</summary>
    private const double SilenceSeconds = 0.1;

    private const int NeedMore = 0, BitsPerByte = 10;

    /// <summary>More than a serial driver and its adapter hold. The port drops what waits long behind them.</summary>
    private const int MostQueuedBytes = 1 << 14;

    private readonly byte[] _bytes = new byte[Capacity];
    private readonly double[] _arrivedSeconds = new double[Capacity];
    private readonly byte[] _withdrawn = new byte[FrameDetector.MaxUbxPayloadBytes + Frame.UbxHeaderBytes + FixMessages.MaxGrowthBytes];
    private int _start, _end;

    /// <summary>How much more of a damaged raw message may follow.</summary>
    private int _damagedRawBytes;

    /// <summary>When the autopilot's line will have carried all that was sent. A driver takes seconds of bytes without a sign.</summary>
    private double _lineFreeSeconds;

    /// <summary>Given each message that speaks of the fix as the receiver sent it, when it leaves.</summary>
    public Action<ReadOnlySpan<byte>>? Heard { get; set; }

    /// <summary>Of the autopilot's line; null if that takes any amount at once.</summary>
    public int? Baud { get; init; }

    public LineCounts Counts { get; private set; }

    public bool IsHolding => _start < _end;

    /// <summary>How much <see cref="Take"/> can be given.</summary>
    public int Room => Capacity - (_end - _start);

    private static ReadOnlySpan<byte> SyncBytes => [Frame.UbxSync1, Frame.RtcmSync, (byte)'$'];

    public void Take(ReadOnlySpan<byte> bytes, double nowSeconds)
    {
        if (_end + bytes.Length > Capacity)
        {
            _bytes.AsSpan(_start.._end).CopyTo(_bytes);
            _arrivedSeconds.AsSpan(_start.._end).CopyTo(_arrivedSeconds);
            (_start, _end) = (0, _end - _start);
        }

        bytes.CopyTo(_bytes.AsSpan(_end));
        _arrivedSeconds.AsSpan(_end, bytes.Length).Fill(nowSeconds);
        _end += bytes.Length;
        Counts = Counts with { Bytes = Counts.Bytes + bytes.Length };
    }

    /// <summary>Sends on all that can go by now.</summary>
    public void Release(double nowSeconds)
    {
        while (IsHolding && ReleaseFirst(_bytes.AsSpan(_start.._end), nowSeconds) is not NeedMore and int length)
        {
            _start += length;
        }
    }

    private static bool BeginsRaw(ReadOnlySpan<byte> bytes) =>
        bytes is [Frame.UbxSync1, Frame.UbxSync2, _, _, ..] && BinaryPrimitives.ReadUInt16BigEndian(bytes[2..]) is Rawx.Type or Sfrbx.Type;

    /// <summary>Finds the next whole message that speaks of a fix, and steps past it.</summary>
    private static bool TryFindFix(ref ReadOnlySpan<byte> bytes, out FixStatement statement)
    {
        for (int next; (next = bytes.IndexOfAny(Frame.UbxSync1, (byte)'$')) >= 0; bytes = bytes[1..])
        {
            bytes = bytes[next..];
            if (FixMessages.MayBegin(bytes) && FrameDetector.Detect(bytes) is (Found.Frame, var protocol, var length)
                && FixMessages.TryRead(new Frame(protocol, bytes[..length]), out statement))
            {
                bytes = bytes[length..];
                return true;
            }
        }

        statement = default;
        return false;
    }

    /// <returns>How many bytes are done with.</returns>
    private int ReleaseFirst(ReadOnlySpan<byte> bytes, double nowSeconds)
    {
        (Found found, Protocol protocol, int length) = FrameDetector.Detect(bytes);
        if (found == Found.Frame)
        {
            return ReleaseFrame(new Frame(protocol, bytes[..length]), bytes[length..], nowSeconds);
        }

        if (found == Found.NeedMore && !IsAbandoned(bytes, nowSeconds))
        {
            return NeedMore;
        }

        // Some readers take a sentence without a checksum. It cannot be trusted to have been read rightly, so it goes no further.
        if (found == Found.NoFrame && protocol == Protocol.Nmea && NmeaFixes.MessageOf(bytes[1..length]) is not null
            && (bytes[length - 1] == '*' || bytes[length] is (byte)'\r' or (byte)'\n'))
        {
            return length;
        }

        // PX4 acts on the header of a raw message, before it has seen the checksum.
        _damagedRawBytes = BeginsRaw(bytes) ? Math.Min(length, _withdrawn.Length) : _damagedRawBytes;
        int noise = bytes[1..].IndexOfAny(SyncBytes) is >= 0 and int next ? next + 1 : bytes.Length;
        int dropped = Math.Min(noise, _damagedRawBytes);
        _damagedRawBytes -= dropped;
        Send(bytes[dropped..noise], nowSeconds);
        return noise;
    }

    /// <summary>
    /// A false length must not hold the line. But silence never frees the start of a fix or of raw observations, since the rest
    /// could then follow it unchecked.
    /// </summary>
    private bool IsAbandoned(ReadOnlySpan<byte> bytes, double nowSeconds)
    {
        ReadOnlySpan<byte> behind = bytes[1..];
        return TryFindFix(ref behind, out _)
            || (nowSeconds - _arrivedSeconds[_end - 1] > SilenceSeconds && !FixMessages.MayBegin(bytes) && !BeginsRaw(bytes));
    }

    private int ReleaseFrame(Frame frame, ReadOnlySpan<byte> behind, double nowSeconds)
    {
        bool isFix = FixMessages.TryRead(frame, out FixStatement message);
        Ruling ruling = isFix && message.Claims ? RuleOn(message, behind, _arrivedSeconds[_start + frame.Bytes.Length - 1], nowSeconds)
            : Ruling.Pass;
        if (ruling == Ruling.Wait)
        {
            return NeedMore;
        }

        if (!BeginsRaw(frame.Bytes))
        {
            Send(ruling == Ruling.Pass ? frame.Bytes : FixMessages.Withdraw(frame, _withdrawn), nowSeconds);
        }

        if (isFix)
        {
            Heard?.Invoke(frame.Bytes);
        }

        _damagedRawBytes = 0;
        bool hasPlace = isFix && message is { Time: not null, Message: not (FixMessage.Status or FixMessage.Gst) };
        Counts = Counts with { Frames = Counts.Frames + 1, Fixes = Counts.Fixes + (hasPlace ? 1 : 0) };
        return frame.Bytes.Length;
    }

    private Ruling RuleOn(in FixStatement message, ReadOnlySpan<byte> behind, double arrivedSeconds, double nowSeconds)
    {
        if (!judge.TryOpen(message, arrivedSeconds, nowSeconds))
        {
            return Ruling.Wait;
        }

        bool isOfEpoch = judge.Inspect(message);
        while (isOfEpoch && TryFindFix(ref behind, out FixStatement later))
        {
            isOfEpoch = later.Time is null || judge.Inspect(later);
        }

        return judge.Rule(message, arrivedSeconds, nowSeconds, queuedSeconds: _lineFreeSeconds - nowSeconds);
    }

    private void Send(ReadOnlySpan<byte> bytes, double nowSeconds)
    {
        double byteSeconds = (double)BitsPerByte / Baud ?? 0, queuedSeconds = Math.Max(0, _lineFreeSeconds - nowSeconds);
        double mostSeconds = LineWatch.MaxBacklog.TotalSeconds + (MostQueuedBytes * byteSeconds);
        _lineFreeSeconds = nowSeconds + Math.Min(queuedSeconds + (bytes.Length * byteSeconds), mostSeconds);
        send(bytes);
    }
}
