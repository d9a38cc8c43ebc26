using System.Buffers;
using Receiver.Gnss;
using Receiver.Hil.Streams;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Text;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>
/// Decodes a log, adds faults, and encodes it again: UBX observations as RAWX and RTCM observations as MSM of
/// the log's own level, or MSM7 for legacy messages. All other messages pass through as they are.
/// </summary>
internal sealed class FaultInjector
{
    private readonly IReadOnlyList<Fault> _faults;
    private readonly HashSet<Fault> _struck = [];
    private readonly HashSet<Fault> _active = [];
    private readonly StreamDecoder _decoder;
    private readonly Framer _framer = new(new StreamStatistics());
    private readonly LogClock _clock = new();
    private readonly SeededNoise _noise = new(1);
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly Queue<Burst> _ready = new();
    private Burst _last = new(0, default, []);
    private bool _isUbx;
    private int? _msmLevel;
    private MsmWriter? _msm;

    private FaultInjector(IReadOnlyList<Fault> faults)
    {
        _faults = faults;
        _decoder = new StreamDecoder(Encode);
    }

    /// <exception cref="InputException">At the end, if the log has no epoch or a fault never took effect.</exception>
    public static IEnumerable<Burst> Apply(IEnumerable<byte[]> pieces, IReadOnlyList<Fault> faults, string name)
    {
        var injector = new FaultInjector(faults);
        foreach (byte[]? piece in pieces.Append(null))
        {
            injector.Take(piece);
            while (injector._ready.TryDequeue(out Burst? burst))
            {
                yield return burst;
            }
        }

        if (injector._decoder.Statistics.Epochs == 0)
        {
            throw LogSplitter.NoEpochs(name);
        }

        if (faults.FirstOrDefault(fault => !injector._struck.Contains(fault)) is { } idle)
        {
            throw new InputException($"the fault from {idle.StartSeconds} s never takes effect: {name} lasts {injector._last.Seconds} s, "
                + "and must hold one of the fault's satellites while it is active");
        }
    }

    /// <summary>Null is the end of the log. Messages after its last epoch change no result, and are dropped.</summary>
    private void Take(byte[]? piece)
    {
        ReadOnlySpan<byte> rest = piece;
        while (!rest.IsEmpty || (piece is null && _framer.Abandon()))
        {
            rest = rest[_framer.Append(rest)..];
            while (_framer.TryRead(out Frame frame))
            {
                bool isRawx = frame is { Protocol: Protocol.Ubx, Type: Rawx.Type };
                _isUbx |= isRawx;
                bool isRtcmObservation = frame.Protocol == Protocol.Rtcm && ObservationHeader.Opens(frame.Type);
                if (isRtcmObservation && ObservationHeader.Read(frame.Payload) is { IsLegacy: false, MsmLevel: >= 4 } header)
                {
                    _msmLevel = Math.Max(_msmLevel ?? 0, header.MsmLevel);
                }

                if (!isRawx && !isRtcmObservation)
                {
                    _bytes.Write(frame.Bytes);
                    _bytes.Write(frame.Protocol == Protocol.Nmea ? "\r\n"u8 : []);
                }

                _decoder.Write(frame.Bytes);
            }
        }

        if (piece is null)
        {
            _decoder.Flush();
        }
    }

    private void Encode(ObservationEpoch epoch)
    {
        double seconds = _clock.Advance(epoch.Time);
        foreach (Fault fault in _faults.Where(fault => !fault.StrikesLine))
        {
            bool isActive = fault.IsActiveAt(seconds);
            bool changed = isActive ? _active.Add(fault) : _active.Remove(fault);
            if (isActive && MeasurementFaults.Apply(fault, epoch, seconds))
            {
                _struck.Add(fault);
            }

            epoch.ClockReset |= changed && fault.Kind == FaultKind.ClockJump;
            if (fault.Kind == FaultKind.Ephemeris && (isActive || changed))
            {
                Rebroadcast(fault, epoch, isActive);
            }
        }

        if (_isUbx)
        {
            RawxWriter.Write(_bytes, epoch);
        }
        else
        {
            (_msm ??= new MsmWriter(_msmLevel ?? 7)).Write(_bytes, epoch);
        }

        var burst = new Burst(seconds, epoch.Time, _bytes.WrittenSpan.ToArray());
        _bytes.ResetWrittenCount();
        _last = _faults.Where(fault => fault.StrikesLine && fault.IsActiveAt(seconds)).Aggregate(burst, Damage);
        _ready.Enqueue(_last);
    }

    /// <summary>
    /// The false set follows the real ones in every epoch, so it is always the last one sent. The true one ends the fault.
    /// </summary>
    private void Rebroadcast(Fault fault, ObservationEpoch epoch, bool isFalse)
    {
        IEnumerable<Ephemeris> sets = fault.Satellites
            .SelectMany(satellite => Enum.GetValues<NavigationMessage>().Select(message => _decoder.Ephemerides.Latest(satellite, message)))
            .OfType<Ephemeris>()
            .Distinct();
        StreamFormat format = _isUbx ? StreamFormat.Ubx : StreamFormat.Msm7;
        foreach (Ephemeris set in sets)
        {
            if (set.Message == NavigationMessage.Glonass)
            {
                EphemerisWriter.Write(_bytes, format, isFalse ? MeasurementFaults.Displace(set.Glonass, fault.Size) : set.Glonass,
                    epoch.Time, epoch.LeapSeconds);
            }
            else
            {
                EphemerisWriter.Write(
                    _bytes, format, isFalse ? MeasurementFaults.Displace(set.Kepler, fault.Size) : set.Kepler, epoch.Time);
            }
        }
    }

    private Burst Damage(Burst burst, Fault fault)
    {
        _struck.Add(fault);
        return fault.Kind switch
        {
            FaultKind.LostBytes => burst with { Bytes = [.. burst.Bytes.Where(_ => _noise.Between(0, 1) >= fault.Size)] },
            FaultKind.Garbage => burst with { Bytes = [.. burst.Bytes.Select(_ => (byte)_noise.NextBits())] },
            FaultKind.Freeze => _last with { Seconds = burst.Seconds },
            _ => burst with { Bytes = [], Unplugged = burst.Unplugged || fault.Kind == FaultKind.Unplug },
        };
    }
}
