using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rtcm;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>A fault that changes what a station says of itself in 1005 and 1006.</summary>
internal abstract class StatementEffect : FaultEffect
{
    /// <summary>The last one, as it was before the change.</summary>
    protected StationStatement? Heard { get; private set; }

    public override byte[] Pass(byte[] message, SatelliteId? sender)
    {
        var frame = new Frame(Protocol.Rtcm, message);
        if (message[0] != Frame.RtcmSync || StationStatement.Read(frame.Type, frame.Payload) is not { } statement)
        {
            return message;
        }

        var output = new ArrayBufferWriter<byte>();
        MsmWriter.WriteStationPosition(output, Change((Heard = statement).Value));
        return output.WrittenSpan.ToArray();
    }

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) => Heard is not null;

    /// <param name="statement">The true one.</param>
    /// <param name="local">East, north and up.</param>
    protected static StationStatement Moved(StationStatement statement, Vector3D local) =>
        statement with { Position = statement.Position + LocalFrame.At(statement.Position).ToEcef(local) };

    protected abstract StationStatement Change(StationStatement statement);
}

/// <summary>A station that states another position than its antenna's.</summary>
internal sealed class WrongStationPosition(Displacement path) : StatementEffect
{
    protected override StationStatement Change(StationStatement statement) => Moved(statement, path.Direction * path.Meters);
}

/// <summary>A station that says it is computed by a network.</summary>
internal sealed class VirtualStation : StatementEffect
{
    protected override StationStatement Change(StationStatement statement) => statement with { IsVirtual = true };
}

/// <summary>A station that has not surveyed itself, and states another position in every epoch.</summary>
internal sealed class RestlessStation(double meters) : StatementEffect
{
    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        if (Heard is { } statement)
        {
            var local = new Vector3D(stage.Noise.Between(-1, 1), stage.Noise.Between(-1, 1), stage.Noise.Between(-1, 1));
            MsmWriter.WriteStationPosition(stage.Output, Moved(statement, local * (meters / Math.Sqrt(3))));
        }

        return Heard is not null;
    }

    protected override StationStatement Change(StationStatement statement) => statement;
}

/// <summary>The stream becomes that of another antenna, whose carriers have nothing to do with the old ones.</summary>
/// <param name="path">Where that antenna stands.</param>
/// <param name="statedAfterSeconds">From then on, 1005 says so.</param>
internal sealed class OtherAntenna(Displacement path, double statedAfterSeconds) : StatementEffect
{
    private readonly FalsePosition _ranges = new(path);
    private double _seconds;

    public override bool NeedsSky => true;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        _seconds = seconds;
        foreach (ref Observation observation in stage.Epoch.Observations)
        {
            observation.CarrierCycles += (37 * (observation.Satellite.Index % 23)) + (11 * (int)observation.Signal);
            observation.LockSeconds = Math.Min(observation.LockSeconds, (float)seconds);
        }

        return _ranges.Strike(stage, stage.Epoch.Satellites.ToArray().ToHashSet(), seconds);
    }

    protected override StationStatement Change(StationStatement statement) =>
        _seconds >= statedAfterSeconds ? Moved(statement, path.Direction * path.Meters) : statement;
}

/// <summary>The observations come under another RTCM station number.</summary>
internal sealed class OtherStation(int number) : FaultEffect
{
    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        stage.Station = number;
        return !stage.IsUbx;
    }

    public override void End(Stage stage, IReadOnlySet<SatelliteId> targets) => stage.Station = 0;
}
