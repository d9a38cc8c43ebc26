using System.Buffers;
using Receiver.Gnss;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rtcm;
using Receiver.Running.Base;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>A station that states another position than its antenna's.</summary>
internal sealed class WrongStationPosition(Displacement path) : FaultEffect
{
    private bool _hasStated;

    public override byte[] Pass(byte[] message, SatelliteId? sender)
    {
        var frame = new Frame(Protocol.Rtcm, message);
        if (message[0] != Frame.RtcmSync || RtcmDecoder.ReadStationPosition(frame.Type, frame.Payload) is not { } position)
        {
            return message;
        }

        var output = new ArrayBufferWriter<byte>();
        MsmWriter.WriteStationPosition(output, position + LocalFrame.At(position).ToEcef(path.Direction * path.Meters));
        _hasStated = true;
        return output.WrittenSpan.ToArray();
    }

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) => _hasStated;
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

/// <summary>More ionosphere on some lines of sight, as behind a steep front: it delays the codes, and advances the carriers.</summary>
internal sealed class IonosphereFront(double meters, double metersPerSecond) : ObservationEffect
{
    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        double scale = Math.Pow(Band.L1.FrequencyHz() / observation.FrequencyHz, 2), delay = scale * (meters + (metersPerSecond * seconds));
        Lengthen(ref observation, -delay, -scale * metersPerSecond);
        observation.PseudorangeMeters += 2 * delay;
        return true;
    }
}
