using Receiver.Monitor;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>One aligned line an epoch, for people.</summary>
internal sealed class TableEncoder : ReportEncoder
{
    private const int StatusEnd = 24;

    public override ReadOnlySpan<byte> Header =>
        "UTC          status          latitude     longitude   height    HPL    VPL  test sats  available\n"u8;

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        writer.WriteClock(report);
        writer.Write("  "u8);
        writer.WriteText(report.Status.Name());
        writer.PadTo(StatusEnd);
        writer.WriteColumn(report.Position?.LatitudeDegrees, 7, 13);
        writer.WriteColumn(report.Position?.LongitudeDegrees, 7, 14);
        writer.WriteColumn(report.Position?.HeightMeters, 1, 9);
        writer.WriteColumn(AsciiWriter.RoundUp(report.HplMeters, 1), 1, 7);
        writer.WriteColumn(AsciiWriter.RoundUp(report.VplMeters, 1), 1, 7);
        writer.WriteColumn(AsciiWriter.RoundUp(report.TestRatio, 2), 2, 6);
        writer.WriteColumn(report.Count(SatelliteUse.Used), 0, 5);
        writer.Write(report.Available ? "  yes"u8 : "  no: "u8);
        writer.WriteText(report.Reason);
        writer.Write(
            report.Mode switch { PositionMode.Differential => ", differential"u8, PositionMode.Carrier => ", carrier"u8, _ => [] });
        if (report.Stated is not null)
        {
            writer.Write(", the receiver's fix: "u8);
            writer.WriteText(report.ReceiverFix.Name());
        }

        if (report.HasUnstatedInterference())
        {
            writer.Write(", "u8);
            writer.WriteText(report.Interference.Name());
        }

        if (report.Count(SatelliteUse.Excluded) > 0)
        {
            writer.Write(", without "u8);
            writer.WriteNames(report, SatelliteUse.Excluded);
        }

        writer.Write('\n');
    }
}
