using System.Buffers;
using System.Buffers.Binary;
using Receiver.Gnss;
using Receiver.Protocols.Fixes;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Simulation;

/// <summary>The messages in which a simulated receiver states its own fix.</summary>
[Flags]
internal enum FixOutput
{
    Pvt = 1,
    PreciseLlh = 2,
    PreciseEcef = 4,
    Status = 8,

    /// <summary>RMC, GGA, GSA and GST.</summary>
    Nmea = 16,
    All = 31,
}

/// <summary>A simulated receiver's own fix.</summary>
/// <param name="Velocity">Earth-fixed.</param>
internal readonly record struct SimulatedFix(GpsTime Time, FixKind Kind, Vector3D Position, Vector3D Velocity)
{
    /// <summary>Of each horizontal coordinate. The height's is twice that.</summary>
    public double SigmaMeters => Kind switch
    {
        FixKind.Fixed => 0.01,
        FixKind.Float => 0.2,
        FixKind.Differential => 0.5,
        _ => 1,
    };
}

/// <summary>Writes a receiver's own fix as UBX and NMEA.</summary>
internal static class FixWriter
{
    private const int Satellites = 20;

    /// <param name="separationMeters">The height of the sea above the ellipsoid.</param>
    public static void Write(IBufferWriter<byte> output, FixOutput messages, in SimulatedFix fix, double separationMeters)
    {
        foreach ((FixOutput message, int type, int bytes) in (ReadOnlySpan<(FixOutput, int, int)>)
        [
            (FixOutput.Pvt, UbxFixes.Pvt, 92), (FixOutput.PreciseEcef, UbxFixes.PreciseEcef, 28),
            (FixOutput.PreciseLlh, UbxFixes.PreciseLlh, 36), (FixOutput.Status, UbxFixes.Status, 16),
        ])
        {
            if (messages.HasFlag(message))
            {
                WriteUbx(output, type, new byte[bytes], fix, separationMeters);
            }
        }

        if (messages.HasFlag(FixOutput.Nmea))
        {
            WriteNmea(output, fix, separationMeters);
        }
    }

    /// <summary>Puts coordinates into the payload of any UBX message that has them.</summary>
    public static void Place(Span<byte> payload, in UbxFixLayout layout, Vector3D position, double separationMeters)
    {
        var place = Geodetic.FromEcef(position);
        ReadOnlySpan<double> units = layout.Llh > 0
            ? [place.LongitudeDegrees * 1e7, place.LatitudeDegrees * 1e7, place.HeightMeters * 1000,
                (place.HeightMeters - separationMeters) * 1000]
            : layout.Ecef > 0 ? [position.X * 100, position.Y * 100, position.Z * 100] : [];
        for (int index = 0; index < units.Length; index++)
        {
            Put(payload, layout.Llh + layout.Ecef + (4 * index), units[index]);
            if (layout.Fine > 0)
            {
                payload[layout.Fine + index] =
                    (byte)(sbyte)Math.Round((units[index] - Math.Round(units[index])) * (layout.Llh > 0 && index > 1 ? 10 : 100));
            }
        }
    }

    private static void Put(Span<byte> payload, int offset, double value) =>
        BinaryPrimitives.WriteInt32LittleEndian(payload[offset..], (int)Math.Round(value));

    private static DateTime UtcOf(GpsTime time) => (time - LeapSeconds.At(time)).ToDateTime();

    private static void WriteUbx(IBufferWriter<byte> output, int type, Span<byte> payload, in SimulatedFix fix, double separationMeters)
    {
        UbxFixLayout layout = UbxFixes.LayoutOf(type).GetValueOrDefault();
        Put(payload, layout.Time, Math.Round(fix.Time.SecondsOfWeek * 1000) % (GpsTime.SecondsPerWeek * 1000));
        Place(payload, layout, fix.Position, separationMeters);
        if (layout.Accuracy > 0)
        {
            double sigma = fix.SigmaMeters * (layout.Fine > 0 ? 1e4 : 1e3);
            Put(payload, layout.Accuracy, sigma * Math.Sqrt(layout.Llh > 0 ? 2 : 6));
            Put(payload, layout.Llh > 0 ? layout.Accuracy + 4 : layout.Accuracy, sigma * (layout.Llh > 0 ? 2 : Math.Sqrt(6)));
        }

        int carrier = fix.Kind == FixKind.Fixed ? 0x80 : fix.Kind == FixKind.Float ? 0x40 : 0;
        int flags = fix.Kind == FixKind.None ? 0 : fix.Kind == FixKind.Single ? 1 : 3;
        if (type == UbxFixes.Status)
        {
            (payload[4], payload[5], payload[7]) = ((byte)(flags == 0 ? 0 : 3), (byte)(flags | 0xC), (byte)carrier);
        }
        else if (type == UbxFixes.Pvt)
        {
            (payload[20], payload[21], payload[23]) = ((byte)(flags == 0 ? 0 : 3), (byte)(flags | carrier), Satellites);
            WritePvtMotion(payload, fix);
        }
        else
        {
            payload[layout.Invalid] = (byte)(flags == 0 ? 1 : 0);
        }

        Frame.WriteUbx(output, type, payload);
    }

    private static void WritePvtMotion(Span<byte> payload, in SimulatedFix fix)
    {
        const byte DateAndTimeResolved = 7;
        DateTime utc = UtcOf(fix.Time);
        Vector3D speed = LocalFrame.At(fix.Position).ToEnu(fix.Velocity) * 1000;
        BinaryPrimitives.WriteUInt16LittleEndian(payload[4..], (ushort)utc.Year);
        ((ReadOnlySpan<byte>)[(byte)utc.Month, (byte)utc.Day, (byte)utc.Hour, (byte)utc.Minute, (byte)utc.Second, DateAndTimeResolved])
            .CopyTo(payload[6..]);
        Put(payload, 16, utc.Millisecond * 1e6);
        Put(payload, 48, speed.Y);
        Put(payload, 52, speed.X);
        Put(payload, 56, -speed.Z);
        Put(payload, 60, double.Hypot(speed.X, speed.Y));
        Put(payload, 64, CourseDegrees(speed) * 1e5);
        Put(payload, 68, 50);
        Put(payload, 76, 120);
    }

    private static double CourseDegrees(Vector3D speed) => (double.RadiansToDegrees(Math.Atan2(speed.X, speed.Y)) + 360) % 360;

    private static void WriteNmea(IBufferWriter<byte> output, in SimulatedFix fix, double separationMeters)
    {
        (DateTime utc, Geodetic place) = (UtcOf(fix.Time), Geodetic.FromEcef(fix.Position));
        Vector3D speed = LocalFrame.At(place).ToEnu(fix.Velocity);
        var writer = new AsciiWriter(output.GetSpan(512));
        writer.Begin("GNRMC,"u8);
        writer.WriteTimeOfDay(utc, 2);
        writer.Field(fix.Kind == FixKind.None ? "V"u8 : "A"u8);
        WriteAngles(ref writer, place);
        writer.Field(double.Hypot(speed.X, speed.Y) * 3600 / 1852, 3);
        writer.Field(CourseDegrees(speed), 2);
        writer.WriteText($",{utc:ddMMyy},,,{"NADFR"[(int)fix.Kind]},V");
        writer.End();
        writer.Begin("GNGGA,"u8);
        writer.WriteTimeOfDay(utc, 2);
        WriteAngles(ref writer, place);
        writer.WriteText($",{"01254"[(int)fix.Kind]},12,0.60,{place.HeightMeters - separationMeters:F3},M,{separationMeters:F3},M,,");
        writer.End();
        writer.WriteText($"$GNGSA,A,{(fix.Kind == FixKind.None ? 1 : 3)},05,11,13,15,,,,,,,,,1.20,0.60,1.04,1");
        writer.End();
        writer.Begin("GNGST,"u8);
        writer.WriteTimeOfDay(utc, 2);
        writer.WriteText($",10,,,,{fix.SigmaMeters:F3},{fix.SigmaMeters:F3},{2 * fix.SigmaMeters:F3}");
        writer.End();
        output.Advance(writer.Length);
    }

    private static void WriteAngles(ref AsciiWriter writer, Geodetic place)
    {
        writer.AngleFields(place.LatitudeDegrees, 2, "NS"u8, minuteDecimals: 7);
        writer.AngleFields(place.LongitudeDegrees, 3, "EW"u8, minuteDecimals: 7);
    }
}
