using System.Buffers;
using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Streams;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rinex;
using Receiver.Protocols.Rtcm;
using Receiver.Protocols.Ubx;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>
/// Decodes a log, adds faults, and encodes it again: UBX observations as RAWX and RTCM observations as MSM of
/// the log's own level, or MSM7 for legacy messages. All other messages pass through as they are.
/// </summary>
internal sealed class FaultInjector
{
    private readonly Injection[] _injections;
    private readonly StreamDecoder _decoder;
    private readonly Stage _stage;
    private readonly Framer _framer = new(new StreamStatistics());
    private readonly LogClock _clock = new();
    private readonly List<(byte[] Bytes, SatelliteId? Sender)> _passing = [];
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly Queue<Burst> _ready = new();
    private readonly Dictionary<int, MsmWriter> _msmWriters = [];
    private readonly RinexNavigation? _navigation;
    private int _lineBytes;
    private Burst _last = new(0, default, []);
    private int? _msmLevel;

    private FaultInjector(IReadOnlyList<Fault> faults, DateOnly? date, RinexNavigation? navigation)
    {
        _injections = [.. faults.Select(fault => new Injection(fault))];
        _decoder = new StreamDecoder(Encode, date);
        _stage = new Stage(_decoder.Ephemerides, _bytes);
        _navigation = navigation;
        if (navigation?.Middle is { } middle)
        {
            _decoder.SuggestTime(middle);
        }
    }

    /// <exception cref="InputException">At the end, if the log has no epoch, or a fault that must strike never did.</exception>
    public static IEnumerable<Burst> Apply(IEnumerable<byte[]> pieces, IReadOnlyList<Fault> faults, string name, bool mustStrike = true,
        DateOnly? date = null, RinexNavigation? navigation = null)
    {
        var injector = new FaultInjector(faults, date, navigation);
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

        if (mustStrike && injector._injections.FirstOrDefault(injection => !injection.HasStruck) is { } idle)
        {
            throw new InputException($"the fault from {idle.Fault.StartSeconds} s never takes effect: {name} lasts {injector._last.Seconds} s, "
                + "and must hold one of the fault's satellites, and the signals or messages that it harms, while it is active"
                + (idle.Effect.NeedsSky ? "; it also needs ephemerides, from which to find the true position" : ""));
        }
    }

    /// <summary>The satellite whose navigation data a message holds; null for any other message.</summary>
    private static SatelliteId? SenderOf(Frame frame)
    {
        Constellation constellation;
        int number;
        if (frame is { Protocol: Protocol.Ubx, Type: Sfrbx.Type, Payload: [var gnssId, var id, ..] }
            && UbxSignals.TryConstellation(gnssId, out constellation))
        {
            number = id;
        }
        else if (frame.Protocol == Protocol.Rtcm && RtcmEphemerides.MessageOf(frame.Type) is { } message)
        {
            (constellation, number) = (message.Sender(), Bits.Int(frame.Payload, RtcmEphemerides.NumberWidth, 6));
        }
        else
        {
            return null;
        }

        return SatelliteId.TryCreate(constellation, number, out SatelliteId satellite) ? satellite : null;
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
                _stage.IsUbx |= isRawx;
                bool isRtcmObservation = frame.Protocol == Protocol.Rtcm && ObservationHeader.Opens(frame.Type);
                if (isRtcmObservation && ObservationHeader.Read(frame.Payload) is { IsLegacy: false, MsmLevel: >= 4 } header)
                {
                    _msmLevel = Math.Max(_msmLevel ?? 0, header.MsmLevel);
                }

                if (!isRawx && !isRtcmObservation)
                {
                    _passing.Add(([.. frame.Bytes, .. frame.Protocol == Protocol.Nmea ? "\r\n"u8 : []], SenderOf(frame)));
                }

                _lineBytes += frame.Bytes.Length;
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
        GpsTime trueTime = epoch.Time;
        double seconds = _clock.Advance(trueTime);
        if (epoch.TimeKnown)
        {
            _navigation?.Advance(trueTime, _decoder.Ephemerides);
        }

        Injection[] active = [.. _injections.Where(injection => injection.Fault.IsActiveAt(seconds))];
        foreach ((byte[] bytes, SatelliteId? sender) in _passing)
        {
            _bytes.Write(active.Aggregate(bytes, (message, injection) => message.Length == 0 ? message : injection.Pass(message, sender)));
        }

        _passing.Clear();
        _stage.Epoch = epoch;
        if (active.Any(injection => injection.Effect.NeedsSky))
        {
            _stage.LookAtSky();
        }

        Array.ForEach(_injections, injection => injection.Advance(_stage, seconds));
        WriteObservations(epoch);
        var whole = new Burst(seconds, epoch.Time, _bytes.WrittenSpan.ToArray())
        {
            TrueTime = trueTime,
            HasTime = epoch.TimeKnown,
            LineBytes = _lineBytes,
        };
        _bytes.ResetWrittenCount();
        _lineBytes = 0;
        _last = active.Aggregate(whole, (burst, injection) => injection.Effect.Damage(_stage, burst, _last));
        _ready.Enqueue(_injections.Aggregate(_last, (burst, injection) => injection.Effect.Hold(injection.Fault, burst)));
    }

    private void WriteObservations(ObservationEpoch epoch)
    {
        if (_stage.IsUbx)
        {
            RawxWriter.Write(_bytes, epoch);
            return;
        }

        if (!_msmWriters.TryGetValue(_stage.Station, out MsmWriter? writer))
        {
            writer = _msmWriters[_stage.Station] = new MsmWriter(_msmLevel ?? 7, _stage.Station);
        }

        writer.Write(_bytes, epoch);
    }

    /// <summary>One fault on its way through this log.</summary>
    private sealed class Injection(Fault fault)
    {
        private bool _wasActive;

        public Fault Fault => fault;

        public FaultEffect Effect { get; } = fault.NewEffect();

        public bool HasStruck { get; private set; }

        public byte[] Pass(byte[] message, SatelliteId? sender) =>
            Effect.Pass(message, sender is { } satellite && fault.Satellites.Contains(satellite) ? sender : null);

        public void Advance(Stage stage, double seconds)
        {
            bool isActive = fault.IsActiveAt(seconds);
            if (isActive)
            {
                HasStruck |= Effect.Strike(stage, fault.Satellites, seconds - fault.StartSeconds);
            }
            else if (_wasActive)
            {
                Effect.End(stage, fault.Satellites);
            }

            if (HasStruck && !isActive)
            {
                Effect.Linger(stage);
            }

            _wasActive = isActive;
        }
    }
}
