using Receiver.Monitor;
using Receiver.Protocols.Nmea;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>The NMEA sentences that list satellites: GSA for those in use, GSV for all that are tracked.</summary>
internal static class NmeaSatellites
{
    private const int SlotsPerGsa = 12;
    private const int SlotsPerGsv = 4;

    /// <summary>GSV numbers its sentences with one digit.</summary>
    private const int MaxInView = 9 * SlotsPerGsv;

    private const int GlonassNumberOffset = 64;

    /// <summary>In the order of NMEA's system ids, from 1.</summary>
    private const string Systems = "GREC";

    private static ReadOnlySpan<byte> Talkers => "GPGLGAGB"u8;

    public static int Number(string id) => ((id[1] - '0') * 10) + (id[2] - '0') + (id[0] == 'R' ? GlonassNumberOffset : 0);

    public static int SystemId(char letter) => Systems.IndexOf(letter) + 1;

    /// <summary>Capped, as receivers do, to keep the sentence within 82 characters.</summary>
    public static double? Dilution(double? value) => value > 99.9 ? 99.9 : value;

    public static void WriteInUse(ref AsciiWriter writer, EpochReport report, Position? fix)
    {
        if (fix is null)
        {
            writer.Begin("GNGSA,A,1,,,,,,,,,,,,,,,,1"u8);
            writer.End();
            return;
        }

        foreach (char system in Systems)
        {
            WriteGsa(ref writer, report, system);
        }
    }

    public static void WriteInView(ref AsciiWriter writer, EpochReport report)
    {
        if (report.Satellites.IsEmpty)
        {
            writer.Begin("GPGSV,1,1,00"u8);
            writer.End();
        }

        foreach (char system in Systems)
        {
            WriteGsv(ref writer, report, system);
        }
    }

    private static void WriteGsa(ref AsciiWriter writer, EpochReport report, char system)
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
                EndGsa(ref writer, filled, system, report.Accuracy);
                filled = 0;
            }
        }

        if (filled > 0)
        {
            EndGsa(ref writer, filled, system, report.Accuracy);
        }
    }

    private static void EndGsa(ref AsciiWriter writer, int filled, char system, Accuracy? accuracy)
    {
        writer.Write(",,,,,,,,,,,,"u8[filled..]);
        writer.Field(Dilution(accuracy is { } known ? double.Hypot(known.Hdop, known.Vdop) : null), 1);
        writer.Field(Dilution(accuracy?.Hdop), 1);
        writer.Field(Dilution(accuracy?.Vdop), 1);
        writer.Field(SystemId(system), 0);
        writer.End();
    }

    private static void WriteGsv(ref AsciiWriter writer, EpochReport report, char system)
    {
        Span<int> listed = stackalloc int[MaxInView];
        int count = 0;
        for (int i = 0; i < report.Satellites.Length && count < MaxInView; i++)
        {
            if (report.Satellites[i].Id[0] == system)
            {
                listed[count++] = i;
            }
        }

        for (int first = 0; first < count; first += SlotsPerGsv)
        {
            writer.Begin(Talkers.Slice(2 * Systems.IndexOf(system), 2));
            writer.Write("GSV"u8);
            writer.Field((count + SlotsPerGsv - 1) / SlotsPerGsv, 0);
            writer.Field((first / SlotsPerGsv) + 1, 0);
            writer.Field(count, 0, wholeDigits: 2);
            foreach (int index in listed[first..Math.Min(count, first + SlotsPerGsv)])
            {
                WriteSighting(ref writer, report.Satellites[index]);
            }

            // Signal 0 is "all signals": a range here is made of two.
            writer.Field("0"u8);
            writer.End();
        }
    }

    private static void WriteSighting(ref AsciiWriter writer, in SatelliteReport satellite)
    {
        writer.Field(Number(satellite.Id), 0, wholeDigits: 2);
        writer.Field(satellite.ElevationDegrees is { } elevation ? Math.Clamp(elevation, 0, 90) : null, 0, wholeDigits: 2);
        writer.Field(satellite.AzimuthDegrees is { } azimuth ? Math.Round(azimuth) % 360 : null, 0, wholeDigits: 3);
        writer.Field(satellite.CarrierToNoiseDbHz is { } strength ? Math.Clamp(strength, 0, 99) : null, 0, wholeDigits: 2);
    }
}
