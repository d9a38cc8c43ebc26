using System.Runtime.InteropServices;
using Receiver.Protocols.Mavlink;
using Receiver.Protocols.Text;

namespace Receiver.Monitor.Encoders;

/// <summary>MAVLink 2: GPS_INPUT, then GNSS_INTEGRITY. A position that no level covers is sent as "no fix".</summary>
internal sealed class MavlinkEncoder(byte systemId) : ReportEncoder
{
    private const byte GpsComponentId = 220;
    private const int MaxFrameLength = 280;
    private const byte BestQuality = 10;

    private readonly MavlinkFramer _framer = new(systemId, GpsComponentId);
    private readonly Geoid _geoid = new();

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        Span<byte> frame = stackalloc byte[MaxFrameLength];
        GpsInput input = InputOf(report);
        writer.Write(frame[.._framer.Write(frame, GpsInput.MessageId, GpsInput.CrcExtra, MemoryMarshal.AsBytes(new Span<GpsInput>(ref input)))]);
        GnssIntegrity integrity = IntegrityOf(report, input);
        ReadOnlySpan<byte> payload = MemoryMarshal.AsBytes(new Span<GnssIntegrity>(ref integrity));
        writer.Write(frame[.._framer.Write(frame, GnssIntegrity.MessageId, GnssIntegrity.CrcExtra, payload)]);
    }

    private GpsInput InputOf(EpochReport report)
    {
        var input = new GpsInput { FixType = GpsInput.NoFix, IgnoreFlags = GpsInput.IgnoreEverything };
        if (report.Utc() is { } utc)
        {
            input.UnixTimeMicroseconds = (ulong)((utc - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);
            input.Week = (ushort)report.Week!.Value;
            input.TimeOfWeekMilliseconds = (uint)Math.Min(Math.Round(report.TimeOfWeekSeconds!.Value * 1000), (7 * TimeSpan.MillisecondsPerDay) - 1);
        }

        if (report.ProtectedPosition() is not { } position || report.Accuracy is not { } accuracy)
        {
            return input;
        }

        Velocity velocity = report.Velocity ?? default;
        return input with
        {
            FixType = GpsInput.Fix3D,
            IgnoreFlags = (ushort)(GpsInput.IgnoreSpeedAccuracy | (report.Velocity is null ? GpsInput.IgnoreVelocity : 0)),
            LatitudeE7 = (int)Math.Round(position.LatitudeDegrees * 1e7),
            LongitudeE7 = (int)Math.Round(position.LongitudeDegrees * 1e7),
            AltitudeMeters = (float)(position.HeightMeters - _geoid.SeparationMeters(position.LatitudeDegrees, position.LongitudeDegrees)),
            Hdop = (float)accuracy.Hdop,
            Vdop = (float)accuracy.Vdop,
            NorthMetersPerSecond = (float)velocity.NorthMetersPerSecond,
            EastMetersPerSecond = (float)velocity.EastMetersPerSecond,
            DownMetersPerSecond = (float)-velocity.UpMetersPerSecond,
            HorizontalAccuracyMeters = (float)double.Hypot(accuracy.EastSigmaMeters, accuracy.NorthSigmaMeters),
            VerticalAccuracyMeters = (float)accuracy.UpSigmaMeters,
            Satellites = (byte)report.Count(SatelliteUse.Used),
        };
    }

    private static GnssIntegrity IntegrityOf(EpochReport report, in GpsInput input)
    {
        bool hasFix = input.FixType == GpsInput.Fix3D;
        return new GnssIntegrity
        {
            HorizontalFigureOfMeritCentimeters = hasFix ? Centimeters(input.HorizontalAccuracyMeters) : GnssIntegrity.NoFigureOfMerit,
            VerticalFigureOfMeritCentimeters = hasFix ? Centimeters(input.VerticalAccuracyMeters) : GnssIntegrity.NoFigureOfMerit,
            RaimState = report.Status switch
            {
                EpochStatus.Alert => GnssIntegrity.RaimFailed,
                EpochStatus.Unmonitored => GnssIntegrity.RaimDisabled,
                _ => hasFix ? GnssIntegrity.RaimOk : GnssIntegrity.RaimUnknown,
            },
            SystemStatusSummary = (byte)(!hasFix ? 0 : report.Available ? BestQuality : BestQuality / 2),
            CorrectionsQuality = GnssIntegrity.NoQuality,
            SignalQuality = GnssIntegrity.NoQuality,
            PostProcessingQuality = GnssIntegrity.NoQuality,
        };
    }

    private static ushort Centimeters(float meters) => (ushort)Math.Min(Math.Ceiling(meters * 100), GnssIntegrity.NoFigureOfMerit - 1);
}
