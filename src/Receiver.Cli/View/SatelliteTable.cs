using Receiver.Monitor;
using Receiver.Protocols.Text;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.View;

/// <summary>The satellites of the live view: a cell for each that reached the solution, and a line for each reason why others did not.</summary>
internal static class SatelliteTable
{
    private const int CellsPerRow = 4;

    /// <summary>Excluded satellites come first, so that they are the last to be cut off.</summary>
    /// <returns>The number of rows written.</returns>
    public static int WriteCells(ref AsciiWriter writer, EpochReport report, int maxRows)
    {
        int count = Math.Min(report.Satellites.Length - report.Count(SatelliteUse.Rejected), (maxRows - 1) * CellsPerRow);
        if (count <= 0)
        {
            return 0;
        }

        writer.Write("\e[1msat el resid limit  sat el resid limit  sat el resid limit  sat el resid limit"u8);
        int shown = 0;
        foreach (SatelliteUse use in (ReadOnlySpan<SatelliteUse>)[SatelliteUse.Excluded, SatelliteUse.Used])
        {
            foreach (ref readonly SatelliteReport satellite in report.Satellites)
            {
                if (satellite.Use == use && shown < count)
                {
                    writer.Write(shown++ % CellsPerRow == 0 ? Screen.EndLine : " "u8);
                    WriteCell(ref writer, satellite);
                }
            }
        }

        writer.Write(Screen.EndLine);
        return 1 + ((count + CellsPerRow - 1) / CellsPerRow);
    }

    /// <returns>The number of rows written.</returns>
    public static int WriteRejected(ref AsciiWriter writer, ReadOnlySpan<SatelliteReport> satellites, int maxRows)
    {
        int rows = 0;
        for (int first = 0; first < satellites.Length && rows < maxRows; first++)
        {
            string? reason = satellites[first].Reason;
            if (satellites[first].Use == SatelliteUse.Rejected && !HasReason(satellites[..first], reason))
            {
                WriteReason(ref writer, reason, satellites[first..]);
                rows++;
            }
        }

        return rows;
    }

    private static void WriteCell(ref AsciiWriter writer, in SatelliteReport satellite)
    {
        bool excluded = satellite.Use == SatelliteUse.Excluded;
        writer.Write(excluded ? "\e[1;31m"u8 : []);
        writer.WriteText(satellite.Id);
        writer.WriteCell(satellite.ElevationDegrees, 0, 3);
        writer.WriteCell(satellite.ResidualMeters, 1, 6);
        writer.WriteCell(satellite.ThresholdMeters, 1, 6);
        writer.Write(excluded ? "x\e[0m"u8 : " "u8);
    }

    private static void WriteReason(ref AsciiWriter writer, string? reason, ReadOnlySpan<SatelliteReport> satellites)
    {
        writer.Write("\e[2m"u8);
        int end = writer.Length + Screen.Width - " G00 +000".Length;
        writer.WriteCut(reason, Screen.Width / 2);
        writer.Write(':');
        int unlisted = 0;
        foreach (ref readonly SatelliteReport satellite in satellites)
        {
            if (satellite.Reason == reason && writer.Length > end)
            {
                unlisted++;
            }
            else if (satellite.Reason == reason)
            {
                writer.Write(' ');
                writer.WriteText(satellite.Id);
            }
        }

        if (unlisted > 0)
        {
            writer.Write(" +"u8);
            writer.WriteNumber(unlisted);
        }

        writer.Write(Screen.EndLine);
    }

    private static bool HasReason(ReadOnlySpan<SatelliteReport> satellites, string? reason)
    {
        foreach (ref readonly SatelliteReport satellite in satellites)
        {
            if (satellite.Reason == reason)
            {
                return true;
            }
        }

        return false;
    }
}
