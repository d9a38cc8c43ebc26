using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Mavlink;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>MAVLink 2: GPS_INPUT and GNSS_INTEGRITY for the autopilot, then what <see cref="MavlinkPilotMessages"/> has for the pilot.</summary>
/// <param name="gpsId">The autopilot's GPS instance, from 0. ArduPilot drops a GPS_INPUT that names another.</param>
internal sealed class MavlinkEncoder(byte systemId, FixRule rule = FixRule.Protected, byte gpsId = 0) : ReportEncoder
{
    public const byte GpsComponentId = 220;
    private const byte BestQuality = 10;

    /// <summary>A generous sigma of one range rate, which the dilution of precision turns into the accuracy of the velocity.</summary>
    private const double RateSigmaMetersPerSecond = 0.1;

    /// <summary>
    /// ArduPilot goes on fusing the last velocity when told to ignore a new one. This accuracy, the worst that its filter
    /// takes, leaves that velocity no weight.
    /// </summary>
    private const float NoVelocityAccuracyMetersPerSecond = 50;

    private readonly MavlinkFramer _framer = new(systemId, GpsComponentId);
    private readonly MavlinkPilotMessages _pilot = new();
    private readonly Geoid _geoid = new();

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        GpsInput input = InputOf(report);
        _framer.Write(ref writer, input);
        _framer.Write(ref writer, IntegrityOf(report, input));
        _pilot.Write(ref writer, _framer, report);
    }

    private GpsInput InputOf(EpochReport report)
    {
        var input = new GpsInput { ReceiverId = gpsId, FixType = GpsInput.NoFix, IgnoreFlags = GpsInput.IgnoreEverything };
        if (report.Utc() is { } utc)
        {
            input.UnixTimeMicroseconds = (ulong)((utc - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond);
            input.Week = (ushort)report.Week!.Value;
            input.TimeOfWeekMilliseconds = (uint)Math.Min(Math.Round(report.TimeOfWeekSeconds!.Value * 1000), (7 * TimeSpan.MillisecondsPerDay) - 1);
        }

        if (report.Fix(rule) is not { } position || report.Accuracy is not { } accuracy)
        {
            return input;
        }

        input = input with
        {
            FixType = report.Quality() switch
            {
                ReceiverFix.Fixed => GpsInput.RtkFixed,
                ReceiverFix.Float => GpsInput.RtkFloat,
                ReceiverFix.Differential => GpsInput.Differential,
                _ => GpsInput.Fix3D,
            },
            IgnoreFlags = GpsInput.IgnoreVelocity,
            LatitudeE7 = (int)Math.Round(position.LatitudeDegrees * 1e7),
            LongitudeE7 = (int)Math.Round(position.LongitudeDegrees * 1e7),
            AltitudeMeters =
                (float)(position.HeightMeters - _geoid.SeparationMeters(position.LatitudeDegrees, position.LongitudeDegrees,
                report.Stated?.SeparationMeters)),
            Hdop = (float)accuracy.Hdop,
            Vdop = (float)accuracy.Vdop,
            SpeedAccuracyMetersPerSecond = NoVelocityAccuracyMetersPerSecond,
            HorizontalAccuracyMeters = (float)double.Hypot(accuracy.EastSigmaMeters, accuracy.NorthSigmaMeters),
            VerticalAccuracyMeters = (float)accuracy.UpSigmaMeters,
            Satellites = (byte)report.SatellitesInFix(),
        };
        return report.Velocity is { } velocity ? WithVelocity(input, velocity, report.Stated?.SpeedSigmaMetersPerSecond) : input;
    }

    private static GpsInput WithVelocity(in GpsInput input, Velocity velocity, double? statedSigma) => input with
    {
        IgnoreFlags = 0,
        NorthMetersPerSecond = (float)velocity.NorthMetersPerSecond,
        EastMetersPerSecond = (float)velocity.EastMetersPerSecond,
        DownMetersPerSecond = (float)-velocity.UpMetersPerSecond,
        SpeedAccuracyMetersPerSecond = (float)(statedSigma ?? (RateSigmaMetersPerSecond * double.Hypot(input.Hdop, input.Vdop))),
    };

    private static GnssIntegrity IntegrityOf(EpochReport report, in GpsInput input)
    {
        var integrity = new GnssIntegrity
        {
            ReceiverId = input.ReceiverId,
            HorizontalFigureOfMeritCentimeters = GnssIntegrity.NoFigureOfMerit,
            VerticalFigureOfMeritCentimeters = GnssIntegrity.NoFigureOfMerit,
            RaimState = report.Status switch
            {
                EpochStatus.Alert => GnssIntegrity.RaimFailed,
                EpochStatus.Unmonitored => GnssIntegrity.RaimDisabled,
                _ => GnssIntegrity.RaimUnknown,
            },
            JammingState = StateOf(report, InterferenceState.Jamming),
            SpoofingState = StateOf(report, InterferenceState.Spoofing),
            CorrectionsQuality = GnssIntegrity.NoQuality,
            SignalQuality = GnssIntegrity.NoQuality,
            PostProcessingQuality = GnssIntegrity.NoQuality,
        };
        if (input.FixType == GpsInput.NoFix)
        {
            return integrity;
        }

        return integrity with
        {
            HorizontalFigureOfMeritCentimeters = Centimeters(input.HorizontalAccuracyMeters),
            VerticalFigureOfMeritCentimeters = Centimeters(input.VerticalAccuracyMeters),
            RaimState = GnssIntegrity.RaimOk,
            SystemStatusSummary = (byte)(report.Available ? BestQuality : BestQuality / 2),
        };
    }

    /// <summary>A stale record shows nothing new, and spoofing hides whether there is jamming too.</summary>
    private static byte StateOf(EpochReport report, InterferenceState kind) =>
        report.Interference == kind ? GnssIntegrity.InterferenceDetected
        : report.Status == EpochStatus.Stale || report.Interference == InterferenceState.Spoofing ? GnssIntegrity.InterferenceUnknown
        : GnssIntegrity.InterferenceNone;

    private static ushort Centimeters(float meters) => (ushort)Math.Min(Math.Ceiling(meters * 100), GnssIntegrity.NoFigureOfMerit - 1);
}
