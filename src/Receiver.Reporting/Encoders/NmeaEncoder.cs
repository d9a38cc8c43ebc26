using Receiver.Gnss;
using Receiver.Monitor;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>The reader that NMEA is written for.</summary>
internal enum NmeaDialect
{
    /// <summary>RMC, GGA, GSA, GSV, GST and GBS. gpsd reports at the last timed sentence, and only GGA is that with and without a fix.</summary>
    Full,

    /// <summary>The same without GSV, which is over half of the bytes.</summary>
    SlowLine,

    /// <summary>
    /// GGA, GSA, GST and RMC. PX4's driver takes an epoch as complete at RMC, and reads an empty speed as a valid zero. So RMC
    /// comes last, and a position without a velocity is no fix.
    /// </summary>
    Px4,
}

/// <summary>
/// NMEA 0183 4.10, and the levels in PARAI. Many readers ignore the quality fields, so a position that is no fix is left out
/// altogether.
/// </summary>
/// <param name="staleAfter">See <see cref="NmeaClock"/>.</param>
internal sealed class NmeaEncoder(TimeSpan staleAfter, FixRule rule, NmeaDialect dialect) : ReportEncoder
{
    private const int LevelSentenceVersion = 1;
    private const double KnotsPerMeterPerSecond = 3600.0 / 1852;

    private readonly Geoid _geoid = new();
    private readonly NmeaClock _clock = new(staleAfter);
    private readonly SecondTicker _skyViews = new();

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        Position? position = dialect == NmeaDialect.Px4 && report.Velocity is null ? null : report.Fix(rule);
        Accuracy? accuracy = position is null ? null : report.Accuracy;
        NmeaTime? estimated = _clock.Advance(report);
        NmeaTime? time = position is null ? estimated : NmeaTime.Of(report);
        if (dialect == NmeaDialect.Px4)
        {
            WriteGga(ref writer, time, report, position, accuracy);
            NmeaSatellites.WriteInUse(ref writer, report, position);
            WriteGst(ref writer, time, report, accuracy);
            WriteRmc(ref writer, time, report, position);
        }
        else
        {
            WriteRmc(ref writer, time, report, position);
            WriteGga(ref writer, time, report, position, accuracy);
            NmeaSatellites.WriteInUse(ref writer, report, position);
            if (dialect == NmeaDialect.Full && _skyViews.IsDue(report))
            {
                NmeaSatellites.WriteInView(ref writer, report);
            }

            WriteGst(ref writer, time, report, accuracy);
            WriteGbs(ref writer, time, report, accuracy);
        }

        WriteLevels(ref writer, report);
    }

    private static void BeginWithTime(ref AsciiWriter writer, ReadOnlySpan<byte> address, NmeaTime? time)
    {
        writer.Begin(address);
        writer.Write(',');
        time?.Write(ref writer);
    }

    /// <summary>An RTK fix is good to millimetres. Its sentences then pass 82 characters, as a receiver's own do.</summary>
    private static int MeterDecimals(EpochReport report) => report.Quality() >= ReceiverFix.Float ? 3 : 2;

    private static void WritePosition(ref AsciiWriter writer, EpochReport report, Position? position)
    {
        int decimals = report.Quality() >= ReceiverFix.Float ? 7 : 5;
        writer.AngleFields(position?.LatitudeDegrees, 2, "NS"u8, decimals);
        writer.AngleFields(position?.LongitudeDegrees, 3, "EW"u8, decimals);
    }

    private static void WriteRmc(ref AsciiWriter writer, NmeaTime? time, EpochReport report, Position? position)
    {
        BeginWithTime(ref writer, "GNRMC"u8, time);
        writer.Field(position is null ? "V"u8 : "A"u8);
        WritePosition(ref writer, report, position);
        if (position is not null && report.Velocity is var (east, north, _))
        {
            writer.Field(double.Hypot(east, north) * KnotsPerMeterPerSecond, 2);
            writer.Field(Bearing(Math.Atan2(east, north), 360), 1);
        }
        else
        {
            writer.Write(",,"u8);
        }

        writer.Field(time?.Utc is { } utc ? (utc.Day * 10_000) + (utc.Month * 100) + (utc.Year % 100) : null, 0, wholeDigits: 6);
        writer.Write(",,,"u8);
        writer.Write("NADFR"[position is null ? 0 : (int)report.Quality()]);
        writer.Field(NavigationalStatus(report));
        writer.End();
    }

    /// <summary>As in IEC 61162-1: safe, unsafe (over a limit, failed or late), caution (no integrity) or not valid.</summary>
    private static ReadOnlySpan<byte> NavigationalStatus(EpochReport report) => report switch
    {
        { Available: true } => "S"u8,
        { Status: EpochStatus.Unmonitored } => "C"u8,
        { Status: EpochStatus.NoFix } => "V"u8,
        _ => "U"u8,
    };

    private void WriteGga(ref AsciiWriter writer, NmeaTime? time, EpochReport report, Position? position, Accuracy? accuracy)
    {
        int decimals = MeterDecimals(report) == 2 ? 1 : 3;
        double? separation = position is { } place ? Math.Round(
            _geoid.SeparationMeters(place.LatitudeDegrees, place.LongitudeDegrees, report.Stated?.SeparationMeters), decimals) : null;
        BeginWithTime(ref writer, "GNGGA"u8, time);
        WritePosition(ref writer, report, position);
        ReceiverFix quality = position is null ? ReceiverFix.None : report.Quality();
        writer.Field("01254"u8.Slice((int)quality, 1));
        writer.Field(position is null ? 0 : report.SatellitesInFix(), 0, wholeDigits: 2);
        writer.Field(NmeaSatellites.Dilution(accuracy?.Hdop), 1);
        writer.Field(position?.HeightMeters - separation, MeterDecimals(report));
        writer.Field("M"u8);
        writer.Field(separation, decimals);
        writer.Field("M"u8);
        double? ageSeconds = report.Stated is { } stated ? stated.CorrectionAgeSeconds : Math.Max(0, report.BaseAgeSeconds ?? 0);
        writer.Field(quality >= ReceiverFix.Differential ? ageSeconds : null, 1);
        writer.Write(',');
        writer.End();
    }

    private static void WriteGst(ref AsciiWriter writer, NmeaTime? time, EpochReport report, Accuracy? accuracy)
    {
        BeginWithTime(ref writer, "GNGST"u8, time);
        if (accuracy is var (east, north, _, covariance, _, _))
        {
            double mean = ((east * east) + (north * north)) / 2;
            double half = ((north * north) - (east * east)) / 2;
            double radius = double.Hypot(half, covariance);
            writer.Field(RangeSigmaRms(report), 2);
            writer.Field(Math.Sqrt(mean + radius), MeterDecimals(report));
            writer.Field(Math.Sqrt(Math.Max(0, mean - radius)), MeterDecimals(report));
            writer.Field(Bearing(Math.Atan2(covariance, half) / 2, 180), 1);
        }
        else
        {
            writer.Write(",,,,"u8);
        }

        WriteSigmas(ref writer, report, accuracy);
        writer.End();
    }

    private static void WriteGbs(ref AsciiWriter writer, NmeaTime? time, EpochReport report, Accuracy? accuracy)
    {
        SatelliteReport? failed = MostLikelyFailed(report);
        BeginWithTime(ref writer, "GNGBS"u8, time);
        WriteSigmas(ref writer, report, accuracy);
        writer.Field(failed is { } numbered ? NmeaSatellites.Number(numbered.Id) : null, 0, wholeDigits: 2);
        writer.Write(',');
        writer.Field(failed?.ResidualMeters, 1);
        writer.Write(',');
        writer.Field(failed is { } lettered ? NmeaSatellites.SystemId(lettered.Id[0]) : null, 0);
        writer.Write(',');
        writer.End();
    }

    private static void WriteLevels(ref AsciiWriter writer, EpochReport report)
    {
        BeginWithTime(ref writer, "PARAI"u8, NmeaTime.Of(report));
        writer.Field(LevelSentenceVersion, 0);
        writer.Write(',');
        writer.WriteText(report.Status.Name());
        writer.Field(report.Available ? "A"u8 : "V"u8);
        writer.Field(AsciiWriter.RoundUp(report.HplMeters, 1), 1);
        writer.Field(AsciiWriter.RoundUp(report.VplMeters, 1), 1);
        writer.Field(AsciiWriter.RoundUp(report.HplAfterExclusionMeters, 1), 1);
        writer.Field(AsciiWriter.RoundUp(report.VplAfterExclusionMeters, 1), 1);
        writer.Field(report.Count(SatelliteUse.Excluded), 0);
        writer.End();
    }

    private static void WriteSigmas(ref AsciiWriter writer, EpochReport report, Accuracy? accuracy)
    {
        writer.Field(accuracy?.NorthSigmaMeters, MeterDecimals(report));
        writer.Field(accuracy?.EastSigmaMeters, MeterDecimals(report));
        writer.Field(accuracy?.UpSigmaMeters, MeterDecimals(report));
    }

    /// <summary>The excluded satellite with the largest residual.</summary>
    private static SatelliteReport? MostLikelyFailed(EpochReport report)
    {
        SatelliteReport? worst = null;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use == SatelliteUse.Excluded && Math.Abs(satellite.ResidualMeters ?? 0) >= Math.Abs(worst?.ResidualMeters ?? 0))
            {
                worst = satellite;
            }
        }

        return worst;
    }

    private static double? RangeSigmaRms(EpochReport report)
    {
        (double sum, int count) = (0, 0);
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite is { Use: SatelliteUse.Used, SigmaMeters: { } sigma })
            {
                (sum, count) = (sum + (sigma * sigma), count + 1);
            }
        }

        return count > 0 ? Math.Sqrt(sum / count) : null;
    }

    private static double Bearing(double radians, int periodDegrees) =>
        (Math.Round(double.RadiansToDegrees(radians), 1) + periodDegrees) % periodDegrees;
}
