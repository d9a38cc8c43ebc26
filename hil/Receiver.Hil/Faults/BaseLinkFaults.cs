using System.Buffers;
using Receiver.Gnss;
using Receiver.Hil.Streams;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rtcm;
using Receiver.Running.Base;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>Epochs that reach the rover late, written as a recording of a base marks that.</summary>
internal sealed class LateEpochs(double delaySeconds) : FaultEffect
{
    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        Mark(stage, delaySeconds);
        return true;
    }

    /// <summary>Once a log has a mark, every epoch needs one.</summary>
    public override void Linger(Stage stage) => Mark(stage, 0);

    private static void Mark(Stage stage, double delaySeconds) =>
        stage.Output.Write(ArrivalMark.Write(new byte[ArrivalMark.MaxBytes], (stage.Epoch.Time + delaySeconds).SecondsOfWeek));
}

/// <summary>Satellites that are sent only in every so-many-th epoch, as on a slow radio.</summary>
internal sealed class Turns(int every, int turn) : FaultEffect
{
    private long _epochs;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        bool isTheirTurn = _epochs++ % every == turn % every;
        Observation[] all = stage.Epoch.Observations.ToArray();
        Observation[] sent = [.. all.Where(observation => isTheirTurn || !targets.Contains(observation.Satellite))];
        stage.Epoch.Clear();
        Array.ForEach(sent, observation => stage.Epoch.Add(observation));
        return sent.Length < all.Length;
    }
}

/// <summary>Whole frames that a radio drops.</summary>
internal sealed class LostFrames(double share) : FaultEffect
{
    public override Burst Damage(Stage stage, Burst burst, Burst last)
    {
        var framer = new Framer(new StreamStatistics());
        var kept = new ArrayBufferWriter<byte>();
        for (ReadOnlySpan<byte> rest = burst.Bytes; !rest.IsEmpty;)
        {
            rest = rest[framer.Append(rest)..];
            while (framer.TryRead(out Frame frame))
            {
                bool isLost = frame.Protocol != Protocol.Nmea && stage.Noise.Between(0, 1) < share;
                kept.Write(isLost ? [] : frame.Bytes);
                kept.Write(frame.Protocol == Protocol.Nmea ? "\r\n"u8 : []);
            }
        }

        return burst with { Bytes = kept.WrittenSpan.ToArray() };
    }
}

/// <summary>A second link that brings the same bytes again, some epochs later.</summary>
internal sealed class SecondLink(int lateEpochs) : FaultEffect
{
    private readonly Queue<byte[]> _underWay = new();

    public override Burst Damage(Stage stage, Burst burst, Burst last)
    {
        _underWay.Enqueue(burst.Bytes);
        return _underWay.Count > lateEpochs ? burst with { Bytes = [.. burst.Bytes, .. _underWay.Dequeue()] } : burst;
    }
}

/// <summary>A u-blox moving base in the same stream: ahead of each epoch comes 4072, and its own observations as station 0.</summary>
internal sealed class MovingBase(Displacement path) : FaultEffect
{
    private readonly OtherAntenna _antenna = new(path, statedAfterSeconds: double.PositiveInfinity);
    private readonly ObservationEpoch _fixed = new();
    private readonly MsmWriter _writer = new(level: 7);

    public override bool NeedsSky => true;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        _fixed.CopyFrom(stage.Epoch);
        bool struck = _antenna.Strike(stage, targets, seconds) && !stage.IsUbx;
        if (struck)
        {
            Frame.WriteRtcm(stage.Output, [StationChooser.MovingBaseMessage >> 4, (StationChooser.MovingBaseMessage & 0xF) << 4, 0, 0]);
            _writer.Write(stage.Output, stage.Epoch);
        }

        stage.Epoch.CopyFrom(_fixed);
        return struck;
    }
}

/// <summary>
/// The rover's own observations, come back as RTCM with about the position at which it began. They replace the base's log.
/// </summary>
internal sealed class Echo : FaultEffect
{
    private Vector3D? _start;

    public override bool NeedsSky => true;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        stage.IsUbx = false;
        if ((_start ??= stage.Position) is { } position)
        {
            MsmWriter.WriteStationPosition(stage.Output, new StationStatement(0, position));
        }

        return _start is not null;
    }
}
