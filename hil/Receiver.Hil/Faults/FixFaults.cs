using System.Text;
using Receiver.Gnss;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>A fault of the receiver's own fix. The observations stay true, and so does the fix's claim to be good.</summary>
internal abstract class FixFault : FaultEffect
{
    private FixTime? _start;
    private double _heightMeters;

    public override byte[] Pass(byte[] message, SatelliteId? sender)
    {
        if (FrameDetector.Detect(message) is not (Found.Frame, var protocol, var length)
            || !FixMessages.TryRead(new Frame(protocol, message.AsSpan(0, length)), out FixStatement fix) || fix.Time is not { } time)
        {
            return message;
        }

        _start ??= time;
        return Change(message, fix, Math.Round(time.SecondsAfter(_start.Value, LeapSeconds.Latest), 3));
    }

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) => _start is not null;

    /// <param name="message">The whole frame.</param>
    /// <param name="fix">What it says.</param>
    /// <param name="seconds">Since the first fix that the fault struck.</param>
    protected virtual byte[] Change(byte[] message, in FixStatement fix, double seconds)
    {
        if (fix.Place is not { } place)
        {
            return message;
        }

        // A sentence without a height is moved as the others of its epoch are.
        _heightMeters = fix.HasHeight ? place.HeightMeters : _heightMeters;
        Vector3D moved = Move((place with { HeightMeters = _heightMeters }).ToEcef(), fix.HasHeight, seconds);
        return message[0] == '$' ? WithPlace(message, fix, Geodetic.FromEcef(moved)) : WithPosition(message, fix, moved);
    }

    protected virtual Vector3D Move(Vector3D position, bool hasHeight, double seconds) => position;

    private static byte[] WithPosition(byte[] message, in FixStatement fix, Vector3D position)
    {
        byte[] copy = [.. message];
        UbxFixLayout layout = UbxFixes.LayoutOf(new Frame(Protocol.Ubx, copy).Type).GetValueOrDefault();
        FixWriter.Place(copy.AsSpan(Frame.UbxHeaderBytes), layout, position, fix.SeparationMeters ?? 0);
        Frame.SealUbx(copy);
        return copy;
    }

    private static byte[] WithPlace(byte[] message, in FixStatement fix, Geodetic place)
    {
        string[] fields = Encoding.ASCII.GetString(message).Split('*')[0].Split(',');
        if (fix.HasHeight)
        {
            fields[fix.Message == FixMessage.Pubx ? 7 : 9] = $"{place.HeightMeters - (fix.SeparationMeters ?? 0):F3}";
        }

        int first = NmeaFixes.PlaceFieldOf(fix.Message);
        var writer = new AsciiWriter(new byte[message.Length + 64]);
        writer.Write(Encoding.ASCII.GetBytes(string.Join(',', fields[..first])));
        writer.AngleFields(place.LatitudeDegrees, 2, "NS"u8, minuteDecimals: 7);
        writer.AngleFields(place.LongitudeDegrees, 3, "EW"u8, minuteDecimals: 7);
        writer.Write(Encoding.ASCII.GetBytes(string.Concat(fields[(first + 4)..].Select(field => $",{field}"))));
        writer.End();
        return writer.Written.ToArray();
    }
}

/// <summary>A fix that is off or drifts away, as with wrong integers or a base with wrong coordinates.</summary>
internal sealed class WrongFix(Displacement path) : FixFault
{
    protected override Vector3D Move(Vector3D position, bool hasHeight, double seconds) =>
        position + LocalFrame.At(position).ToEcef(path.Direction * (path.Meters + (path.MetersPerSecond * seconds)));
}

/// <summary>A fix on the datum of its base's coordinates. A shift of the origin is most of the difference.</summary>
internal sealed class OtherDatum(string name) : FixFault
{
    public static string[] Names { get; } = ["nad83", "ed50", "osgb36", "tokyo"];

    protected override Vector3D Move(Vector3D position, bool hasHeight, double seconds) => position + name switch
    {
        "nad83" => new Vector3D(1.0, -1.9, -0.5),
        "ed50" => new Vector3D(87, 98, 121),
        "osgb36" => new Vector3D(-375, 111, -431),
        _ => new Vector3D(148, -507, -685),
    };
}

/// <summary>An old position under a fresh time tag. With an endless lag it is frozen, as a rover's is in survey-in mode.</summary>
internal sealed class LaggingFix(double lagSeconds) : FixFault
{
    private readonly List<(double Seconds, Vector3D Position)> _past = [];

    protected override Vector3D Move(Vector3D position, bool hasHeight, double seconds)
    {
        if (hasHeight && (_past.Count == 0 || (seconds > _past[^1].Seconds && double.IsFinite(lagSeconds))))
        {
            _past.Add((seconds, position));
        }

        return _past.Count == 0
            ? position : _past[Math.Max(0, _past.FindLastIndex(then => then.Seconds <= seconds - lagSeconds + 1e-6))].Position;
    }
}

/// <summary>True fixes under their own time tags, which come late.</summary>
internal sealed class LateFix(double lagSeconds) : FixFault
{
    private readonly Queue<(double Seconds, byte[] Message)> _held = [];

    protected override byte[] Change(byte[] message, in FixStatement fix, double seconds)
    {
        _held.Enqueue((seconds, message));
        List<byte> due = [];
        while (_held.TryPeek(out (double Seconds, byte[] Message) first) && first.Seconds <= seconds - lagSeconds + 1e-6)
        {
            due.AddRange(_held.Dequeue().Message);
        }

        return [.. due];
    }
}
