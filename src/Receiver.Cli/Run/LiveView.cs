using Receiver.Monitor;
using Receiver.Monitor.Encoders;
using Receiver.Protocols.Text;

namespace Receiver.Cli.Run;

/// <summary>
/// The terminal's live view. Each record is a whole screen of 80 columns, drawn over the last with ANSI sequences, so it is an
/// output like any other: it allocates nothing, and a frozen terminal delays no epoch.
/// </summary>
internal sealed class LiveView(OperationLimits limits, string source) : ReportEncoder
{
    private const int Width = 79;
    private const int BarWidth = 36;
    private const int SatellitesPerRow = 3;
    private const int MaxRejectedRows = 3;

    private readonly RecentEvents _events = new();

    /// <summary>Clears the screen.</summary>
    public override ReadOnlySpan<byte> Header => "\e[2J"u8;

    private static ReadOnlySpan<byte> EndLine => "\e[0m\e[K\n"u8;

    public void AddNotice(string message) => _events.Add(null, message, null);

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        _events.Observe(report);
        writer.Write("\e[H"u8);
        WriteStatus(ref writer, report);
        WriteLevel(ref writer, "HPL"u8, report.HplMeters, limits.HorizontalMeters, report.HplAfterExclusionMeters);
        WriteLevel(ref writer, "VPL"u8, report.VplMeters, limits.VerticalMeters, report.VplAfterExclusionMeters);
        WriteSatellites(ref writer, report);
        WriteRejected(ref writer, report);
        writer.Write("\e[1mEvents"u8);
        writer.Write(EndLine);
        _events.Write(ref writer, Width, EndLine);
        writer.Write("\e[J"u8);
    }

    private static ReadOnlySpan<char> Cut(ReadOnlySpan<char> text, int length) => text[..Math.Min(text.Length, length)];

    private void WriteStatus(ref AsciiWriter writer, EpochReport report)
    {
        writer.Write(report.Available
            ? "\e[1;30;42m AVAILABLE: "u8
            : report.HplMeters is null ? "\e[1;37;41m NOT AVAILABLE: "u8 : "\e[1;30;43m NOT AVAILABLE: "u8);
        writer.WriteText(report.Status.Name());
        writer.Write(" \e[0m  "u8);
        writer.WriteClock(report);
        writer.Write(" UTC  "u8);
        writer.WriteText(Cut(source, 30));
        writer.Write(EndLine);
        writer.WriteText(Cut(report.Reason, Width));
        writer.Write(EndLine);
        writer.Write("lat"u8);
        writer.WriteColumn(report.Position?.LatitudeDegrees, 7, 12);
        writer.Write("  lon"u8);
        writer.WriteColumn(report.Position?.LongitudeDegrees, 7, 13);
        writer.Write("  height"u8);
        writer.WriteColumn(report.Position?.HeightMeters, 1, 8);
        writer.Write(" m   worst test"u8);
        writer.WriteColumn(AsciiWriter.RoundUp(report.TestRatio, 2), 2, 6);
        writer.Write(EndLine);
    }

    private static void WriteLevel(ref AsciiWriter writer, ReadOnlySpan<byte> name, double? level, double? limit, double? afterExclusion)
    {
        writer.Write(name);
        writer.WriteColumn(AsciiWriter.RoundUp(level, 1), 1, 7);
        writer.Write(level > limit ? " m [\e[31m"u8 : " m [\e[32m"u8);
        for (int cell = 0; cell < BarWidth; cell++)
        {
            writer.Write(cell < level / limit * BarWidth ? '#' : ' ');
        }

        writer.Write("\e[0m] limit"u8);
        writer.WriteColumn(limit, 0, 4);
        writer.Write("  forecast"u8);
        writer.WriteColumn(AsciiWriter.RoundUp(afterExclusion, 0), 0, 5);
        writer.Write(EndLine);
    }

    private static void WriteSatellites(ref AsciiWriter writer, EpochReport report)
    {
        writer.Write("\e[1msat elev residual limit   sat elev residual limit   sat elev residual limit"u8);
        int shown = 0;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use == SatelliteUse.Rejected)
            {
                continue;
            }

            bool excluded = satellite.Use == SatelliteUse.Excluded;
            writer.Write(shown++ % SatellitesPerRow == 0 ? EndLine : "  "u8);
            writer.Write(excluded ? "\e[1;31m"u8 : []);
            writer.WriteText(satellite.Id);
            writer.WriteColumn(satellite.ElevationDegrees, 0, 5);
            writer.WriteColumn(satellite.ResidualMeters, 1, 9);
            writer.WriteColumn(satellite.ThresholdMeters, 1, 6);
            writer.Write(excluded ? "x\e[0m"u8 : " "u8);
        }

        writer.Write(EndLine);
    }

    private static void WriteRejected(ref AsciiWriter writer, EpochReport report)
    {
        ReadOnlySpan<SatelliteReport> satellites = report.Satellites;
        for (int first = 0, rows = 0; first < satellites.Length && rows < MaxRejectedRows; first++)
        {
            string? reason = satellites[first].Reason;
            if (satellites[first].Use != SatelliteUse.Rejected || HasReason(satellites[..first], reason))
            {
                continue;
            }

            rows++;
            writer.Write("\e[2m"u8);
            int end = writer.Length + Width - " G00".Length;
            writer.WriteText(Cut(reason, Width / 2));
            writer.Write(':');
            foreach (ref readonly SatelliteReport satellite in satellites[first..])
            {
                if (satellite.Reason == reason && writer.Length <= end)
                {
                    writer.Write(' ');
                    writer.WriteText(satellite.Id);
                }
            }

            writer.Write(EndLine);
        }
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
