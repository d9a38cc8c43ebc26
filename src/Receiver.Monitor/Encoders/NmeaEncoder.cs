using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Monitor.Encoders;

/// <summary>
/// NMEA 0183 4.10: RMC, GGA, GSA, GST, GBS and the levels in PARAI. Many readers ignore the quality fields, so a position
/// that no level covers is left out altogether.
/// </summary>
internal sealed class NmeaEncoder : ReportEncoder
{
    private const int LevelSentenceVersion = 1;
    private const int SlotsPerGsa = 12;
    private const int GlonassNumberOffset = 64;
    private const double KnotsPerMeterPerSecond = 3600.0 / 1852;

    /// <summary>In the order of NMEA's system ids, from 1.</summary>
    private const string Systems = "GREC";

    private readonly Geoid _geoid = new();

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        Position? position = report.ProtectedPosition();
        Accuracy? accuracy = position is null ? null : report.Accuracy;
        WriteRmc(ref writer, report, position);
        WriteGga(ref writer, report, position, accuracy);
        if (position is null)
        {
            writer.Begin("GNGSA,A,1,,,,,,,,,,,,,,,,1"u8);
            writer.End();
        }
        else
        {
            foreach (char system in Systems)
            {
                WriteGsa(ref writer, report, system, accuracy);
            }
        }

        WriteGst(ref writer, report, accuracy);
        WriteGbs(ref writer, report, accuracy);
        WriteLevels(ref writer, report);
    }

    private static void BeginWithTime(ref AsciiWriter writer, ReadOnlySpan<byte> address, EpochReport report)
    {
        writer.Begin(address);
        writer.Write(',');
        if (report.Utc() is { } utc)
        {
            writer.WriteTimeOfDay(utc, 2);
        }
    }

    private static void WritePosition(ref AsciiWriter writer, Position? position)
    {
        writer.AngleFields(position?.LatitudeDegrees, 2, "NS"u8);
        writer.AngleFields(position?.LongitudeDegrees, 3, "EW"u8);
    }

    private static void WriteRmc(ref AsciiWriter writer, EpochReport report, Position? position)
    {
        BeginWithTime(ref writer, "GNRMC"u8, report);
        writer.Field(position is null ? "V"u8 : "A"u8);
        WritePosition(ref writer, position);
        if (position is not null && report.Velocity is var (east, north, _))
        {
            writer.Field(double.Hypot(east, north) * KnotsPerMeterPerSecond, 2);
            writer.Field(Bearing(Math.Atan2(east, north), 360), 1);
        }
        else
        {
            writer.Write(",,"u8);
        }

        writer.Field(report.Utc() is { } utc ? (utc.Day * 10_000) + (utc.Month * 100) + (utc.Year % 100) : null, 0, wholeDigits: 6);
        writer.Write(position is null ? ",,,N"u8 : ",,,A"u8);

        // The navigational status: safe, caution, unsafe or not valid.
        writer.Field(position is not null ? (report.Available ? "S"u8 : "C"u8) : report.Status == EpochStatus.Alert ? "U"u8 : "V"u8);
        writer.End();
    }

    private void WriteGga(ref AsciiWriter writer, EpochReport report, Position? position, Accuracy? accuracy)
    {
        double? separation = position is { } place ? Math.Round(_geoid.SeparationMeters(place.LatitudeDegrees, place.LongitudeDegrees), 1) : null;
        BeginWithTime(ref writer, "GNGGA"u8, report);
        WritePosition(ref writer, position);
        writer.Field(position is null ? "0"u8 : "1"u8);
        writer.Field(position is null ? 0 : report.Count(SatelliteUse.Used), 0, wholeDigits: 2);
        writer.Field(Dilution(accuracy?.Hdop), 1);
        writer.Field(position?.HeightMeters - separation, 2);
        writer.Field("M"u8);
        writer.Field(separation, 1);
        writer.Write(",M,,"u8);
        writer.End();
    }

    private static void WriteGsa(ref AsciiWriter writer, EpochReport report, char system, Accuracy? accuracy)
    {
        int filled = 0;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use != SatelliteUse.Used || satellite.Id[0] != system)
            {
                continue;
            }

            if (filled == 0)
            {
                writer.Begin("GNGSA,A,3"u8);
            }

            writer.Field(Number(satellite.Id), 0, wholeDigits: 2);
            if (++filled == SlotsPerGsa)
            {
                EndGsa(ref writer, filled, system, accuracy);
                filled = 0;
            }
        }

        if (filled > 0)
        {
            EndGsa(ref writer, filled, system, accuracy);
        }
    }

    private static void EndGsa(ref AsciiWriter writer, int filled, char system, Accuracy? accuracy)
    {
        writer.Write(",,,,,,,,,,,,"u8[filled..]);
        writer.Field(Dilution(accuracy is { } known ? double.Hypot(known.Hdop, known.Vdop) : null), 1);
        writer.Field(Dilution(accuracy?.Hdop), 1);
        writer.Field(Dilution(accuracy?.Vdop), 1);
        writer.Field(Systems.IndexOf(system) + 1, 0);
        writer.End();
    }

    private static void WriteGst(ref AsciiWriter writer, EpochReport report, Accuracy? accuracy)
    {
        BeginWithTime(ref writer, "GNGST"u8, report);
        if (accuracy is var (east, north, _, covariance, _, _))
        {
            double mean = ((east * east) + (north * north)) / 2;
            double half = ((north * north) - (east * east)) / 2;
            double radius = double.Hypot(half, covariance);
            writer.Field(RangeSigmaRms(report), 2);
            writer.Field(Math.Sqrt(mean + radius), 2);
            writer.Field(Math.Sqrt(Math.Max(0, mean - radius)), 2);
            writer.Field(Bearing(Math.Atan2(covariance, half) / 2, 180), 1);
        }
        else
        {
            writer.Write(",,,,"u8);
        }

        WriteSigmas(ref writer, accuracy);
        writer.End();
    }

    private static void WriteGbs(ref AsciiWriter writer, EpochReport report, Accuracy? accuracy)
    {
        SatelliteReport? failed = MostLikelyFailed(report);
        BeginWithTime(ref writer, "GNGBS"u8, report);
        WriteSigmas(ref writer, accuracy);
        writer.Field(failed is { } numbered ? Number(numbered.Id) : null, 0, wholeDigits: 2);
        writer.Write(',');
        writer.Field(failed?.ResidualMeters, 1);
        writer.Write(',');
        writer.Field(failed is { } lettered ? Systems.IndexOf(lettered.Id[0]) + 1 : null, 0);
        writer.Write(',');
        writer.End();
    }

    private static void WriteLevels(ref AsciiWriter writer, EpochReport report)
    {
        BeginWithTime(ref writer, "PARAI"u8, report);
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

    private static void WriteSigmas(ref AsciiWriter writer, Accuracy? accuracy)
    {
        writer.Field(accuracy?.NorthSigmaMeters, 2);
        writer.Field(accuracy?.EastSigmaMeters, 2);
        writer.Field(accuracy?.UpSigmaMeters, 2);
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

    private static int Number(string id) => ((id[1] - '0') * 10) + (id[2] - '0') + (id[0] == 'R' ? GlonassNumberOffset : 0);

    /// <summary>Capped, as receivers do, to keep the sentence within 82 characters.</summary>
    private static double? Dilution(double? value) => value > 99.9 ? 99.9 : value;

    private static double Bearing(double radians, int periodDegrees) =>
        (Math.Round(double.RadiansToDegrees(radians), 1) + periodDegrees) % periodDegrees;
}
