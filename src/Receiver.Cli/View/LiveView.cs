using Receiver.Cli.Run;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Text;
using Receiver.Protocols.Ubx;
using Receiver.Reporting;
using Receiver.Reporting.Encoders;

namespace Receiver.Cli.View;

/// <summary>
/// The terminal's live view. Each record is a whole screen, drawn over the last with ANSI sequences, so it is an output like
/// any other: it allocates nothing, and a frozen terminal delays no epoch. Each part gets the rows that those above it leave,
/// so the screen never scrolls and the status stays on top.
/// </summary>
internal sealed class LiveView(OperationLimits limits, string source) : ReportEncoder
{
    private const int BarWidth = 36;
    private const int SourceWidth = 23;
    private const int MaxRejectedRows = 4;
    private const int LeastEventRows = 2;

    private readonly RecentEvents _events = new();

    /// <summary>Clears the screen.</summary>
    public override ReadOnlySpan<byte> Header => "\e[2J"u8;

    /// <summary>Asked for each screen, since a window can be resized. Null stands for 80 by 24.</summary>
    public Func<(int Columns, int Rows)?> Size { get; init; } = () => null;

    /// <summary>Of a live source, so that the view can say what it is waiting for.</summary>
    public StreamStatistics? Stream { get; set; }

    /// <summary>Decides what is suggested against a limit that is missed.</summary>
    public Operation Operation { get; init; }

    public bool QuitsOnKey { get; set; }

    public void AddNotice(string message) => _events.Add(null, message, null);

    /// <summary>The screen to show before the first record.</summary>
    public byte[] Opening()
    {
        var writer = new AsciiWriter(new byte[2 * AsciiWriter.MaxTextLength]);
        writer.Write("\e[H\e[1;37;41m NOT AVAILABLE \e[0m  waiting for the first epoch from "u8);
        writer.WriteCut(source, SourceWidth);
        writer.Write(Screen.EndLine);
        return writer.Written.ToArray();
    }

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        (int columns, int rows) = Size() ?? (80, 24);
        bool isNarrow = columns <= Screen.Width;
        _events.Observe(report);
        writer.Write(isNarrow ? "\e[?7l\e[H"u8 : "\e[H"u8);

        // The last row is the cursor's.
        rows--;
        rows -= WriteHead(ref writer, report, rows);
        rows -= rows > 1 ? WriteInterference(ref writer, report) : 0;
        rows -= rows > 1 ? WriteBase(ref writer, report) : 0;
        rows -= SatelliteTable.WriteCells(ref writer, report, rows - 1);
        rows -= SatelliteTable.WriteRejected(ref writer, report.Satellites, Math.Min(MaxRejectedRows, rows - LeastEventRows));
        _events.Write(ref writer, rows);
        writer.Write(isNarrow ? "\e[J\e[?7h"u8 : "\e[J"u8);
    }

    private static void WritePosition(ref AsciiWriter writer, EpochReport report)
    {
        writer.Write("lat"u8);
        writer.WriteCell(report.Position?.LatitudeDegrees, 7, 12);
        writer.Write("  lon"u8);
        writer.WriteCell(report.Position?.LongitudeDegrees, 7, 13);
        writer.Write("  height"u8);
        writer.WriteCell(report.Position?.HeightMeters, 1, 8);
        writer.Write(" m   worst test"u8);
        writer.WriteCell(AsciiWriter.RoundUp(report.TestRatio, 2), 2, 7);
        writer.Write(Screen.EndLine);
    }

    /// <returns>The number of rows written.</returns>
    private static int WriteInterference(ref AsciiWriter writer, EpochReport report)
    {
        bool receiverJammed = report.ReceiverJamming >= ReceiverFlag.Warning, receiverSpoofed = report.ReceiverSpoofing >= ReceiverFlag.Warning;
        if (report.Interference == InterferenceState.None && !receiverJammed && !receiverSpoofed)
        {
            return 0;
        }

        writer.Write(report.Interference switch
        {
            InterferenceState.Spoofing => "\e[1;37;41m SPOOFING \e[0m  "u8,
            InterferenceState.Jamming => "\e[1;30;43m JAMMING \e[0m  "u8,
            _ => [],
        });
        writer.Write(receiverJammed ? "the receiver flags jamming  "u8 : []);
        writer.Write(receiverSpoofed ? "the receiver flags spoofing"u8 : []);
        writer.Write(Screen.EndLine);
        return 1;
    }

    /// <returns>The number of rows written.</returns>
    private static int WriteBase(ref AsciiWriter writer, EpochReport report)
    {
        if (report.Base.Obstacle() is { } obstacle)
        {
            writer.WriteLine(obstacle);
            return 1;
        }

        if (report.Mode == PositionMode.Standalone)
        {
            return 0;
        }

        writer.WriteText(report.Mode.Name());
        writer.Write(": the base is "u8);
        writer.WriteOptional(report.BaselineMeters, 0);
        writer.Write(" m away, and its corrections are "u8);
        writer.WriteOptional(report.BaseAgeSeconds, 1);
        writer.Write(" s old"u8);
        writer.Write(Screen.EndLine);
        if (report.Carrier.Obstacle() is not { } unproved)
        {
            return 1;
        }

        writer.WriteLine(unproved);
        return 2;
    }

    private static void WriteLevel(ref AsciiWriter writer, ReadOnlySpan<byte> name, double? level, double? limit, double? afterExclusion)
    {
        writer.Write(name);
        writer.WriteCell(AsciiWriter.RoundUp(level, 1), 1, 7);
        writer.Write(level > limit ? " m [\e[31m"u8 : " m [\e[32m"u8);
        for (int cell = 0; cell < BarWidth; cell++)
        {
            writer.Write(cell < level / limit * BarWidth ? '#' : ' ');
        }

        writer.Write("\e[0m] limit"u8);
        writer.WriteCell(limit, 0, 6);
        writer.Write("  forecast"u8);
        writer.WriteCell(AsciiWriter.RoundUp(afterExclusion, 0), 0, 6);
        writer.Write(Screen.EndLine);
    }

    /// <returns>The number of rows written.</returns>
    private int WriteHead(ref AsciiWriter writer, EpochReport report, int maxRows)
    {
        const int Rows = 5;
        WriteStatus(ref writer, report);
        if (maxRows < Rows)
        {
            return 1;
        }

        WriteReason(ref writer, report);

        // While something is awaited there is no position and no level, so the advice takes their place.
        if (Stream is not null && Advice.For(report, Stream) is { } advice)
        {
            writer.WriteLine(advice.Waiting);
            writer.WriteLine(advice.Remedy);
            writer.Write(Screen.EndLine);
            return Rows;
        }

        WritePosition(ref writer, report);
        WriteLevel(ref writer, "HPL"u8, report.HplMeters, limits.HorizontalMeters, report.HplAfterExclusionMeters);
        WriteLevel(ref writer, "VPL"u8, report.VplMeters, limits.VerticalMeters, report.VplAfterExclusionMeters);
        return Rows;
    }

    private void WriteReason(ref AsciiWriter writer, EpochReport report)
    {
        var line = new AsciiWriter(stackalloc byte[2 * AsciiWriter.MaxTextLength]);
        line.WriteText(report.Reason);
        double? excessMeters = report.Reason switch
        {
            Unavailable.Hpl => report.HplMeters - limits.HorizontalMeters,
            Unavailable.Vpl => report.VplMeters - limits.VerticalMeters,
            Unavailable.Emt => report.EmtMeters - limits.EmtMeters,
            Unavailable.Accuracy => report.VerticalAccuracySigmaMeters - limits.AccuracySigmaMeters,
            _ => null,
        };
        if (excessMeters is not null)
        {
            line.Write(" by "u8);
            line.WriteOptional(AsciiWriter.RoundUp(excessMeters, 1), 1);
            line.Write(" m"u8);
        }

        if (Shortfall.Hint(report.Reason, Operation) is { } hint)
        {
            line.Write("; "u8);
            line.WriteText(hint);
        }

        writer.Write(line.Written[..Math.Min(line.Length, Screen.Width)]);
        writer.Write(Screen.EndLine);
    }

    private void WriteStatus(ref AsciiWriter writer, EpochReport report)
    {
        writer.Write(report switch
        {
            { Available: true } => "\e[1;30;42m AVAILABLE: "u8,
            { HplMeters: null } => "\e[1;37;41m NOT AVAILABLE: "u8,
            _ => "\e[1;30;43m NOT AVAILABLE: "u8,
        });
        writer.WriteText(report.Status.Name());
        writer.Write(" \e[0m  "u8);
        writer.WriteClock(report);
        writer.Write(" UTC  "u8);
        writer.WriteCut(source, SourceWidth);
        writer.Write(QuitsOnKey ? "  \e[2mq quits"u8 : []);
        writer.Write(Screen.EndLine);
    }
}
