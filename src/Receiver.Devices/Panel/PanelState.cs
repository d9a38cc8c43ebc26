using Receiver.Monitor;
using Receiver.Protocols.Text;
using Receiver.Reporting.Encoders;

namespace Receiver.Devices.Panel;

/// <summary>The part of a report that the annunciator shows.</summary>
internal readonly record struct PanelState(
    EpochStatus Status, bool Available, string? Reason, double? HplMeters = null, double? VplMeters = null, int Used = 0, int Excluded = 0)
{
    public const int Columns = 20;
    public const int Rows = 4;

    public InterferenceState Interference { get; init; }

    public bool Green => Available;

    /// <summary>A satellite is excluded, there is interference, or there is a position that does not meet the operation.</summary>
    public bool Amber => Status is EpochStatus.Excluded or EpochStatus.Unmonitored || (Status == EpochStatus.Ok && !Available)
        || Interference != InterferenceState.None;

    public bool Red => Status is EpochStatus.Alert or EpochStatus.Stale or EpochStatus.NoFix;

    public static PanelState Of(EpochReport report) => new(
        report.Status, report.Available, report.Reason, report.HplMeters, report.VplMeters,
        report.Count(SatelliteUse.Used), report.Count(SatelliteUse.Excluded))
    {
        Interference = report.Interference,
    };

    /// <summary>Fills one row of the display.</summary>
    public void WriteRow(int row, Span<char> text)
    {
        var writer = new AsciiWriter(stackalloc byte[AsciiWriter.MaxTextLength]);
        switch (row)
        {
            case 0:
                writer.Write(Available ? "GO    "u8 : "NO GO "u8);
                writer.WriteText(Status.Name());
                break;
            case 1:
                writer.Write("HPL"u8);
                writer.WriteColumn(AsciiWriter.RoundUp(HplMeters, 0), 0, 5);
                writer.Write("  VPL"u8);
                writer.WriteColumn(AsciiWriter.RoundUp(VplMeters, 0), 0, 5);
                writer.Write(" m"u8);
                break;
            case 2:
                writer.WriteNumber(Used);
                writer.Write(" used, "u8);
                writer.WriteNumber(Excluded);
                writer.Write(" excluded"u8);
                break;
            default:
                writer.WriteText(Reason ?? (Interference == InterferenceState.None ? null : Interference.Name()));
                break;
        }

        writer.PadTo(Columns);
        System.Text.Encoding.ASCII.GetChars(writer.Written[..Columns], text);
    }
}
