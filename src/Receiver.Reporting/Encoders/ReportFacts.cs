using Receiver.Monitor;
using Receiver.Protocols.Text;
using Receiver.Protocols.Ubx;

namespace Receiver.Reporting.Encoders;

/// <summary>What several output formats derive from a report.</summary>
internal static class ReportFacts
{
    private const int MaxWeek = 100_000;

    /// <summary>Not a field: running a static constructor allocates, and would happen in the first epoch that has a date.</summary>
    private static DateTime GpsEpoch => new(1980, 1, 6, 0, 0, 0, DateTimeKind.Utc);

    public static string Name(this EpochStatus status) => status switch
    {
        EpochStatus.Ok => "ok",
        EpochStatus.Excluded => "excluded",
        EpochStatus.Alert => "alert",
        EpochStatus.Unmonitored => "unmonitored",
        EpochStatus.Stale => "stale",
        _ => "no_fix",
    };

    public static string Name(this PositionMode mode) => mode switch
    {
        PositionMode.Carrier => "carrier",
        PositionMode.Differential => "differential",
        _ => "standalone",
    };

    public static string Name(this PositionSource source) => source == PositionSource.Receiver ? "receiver" : "araim";

    public static string? Name(this ReceiverFix? fix) => fix switch
    {
        ReceiverFix.None => "none",
        ReceiverFix.Single => "single",
        ReceiverFix.Differential => "differential",
        ReceiverFix.Float => "float",
        ReceiverFix.Fixed => "fixed",
        _ => null,
    };

    /// <summary>How the reported position was made, in the receiver's terms.</summary>
    public static ReceiverFix Quality(this EpochReport report) =>
        report.PositionSource == PositionSource.Receiver ? report.ReceiverFix ?? ReceiverFix.None
        : report.Mode == PositionMode.Standalone ? ReceiverFix.Single
        : report.Mode == PositionMode.Carrier ? ReceiverFix.Fixed
        : ReceiverFix.Differential;

    /// <summary>Those behind the reported position.</summary>
    public static int SatellitesInFix(this EpochReport report) => report.Stated?.Satellites ?? report.Count(SatelliteUse.Used);

    public static string Name(this InterferenceState state) => state switch
    {
        InterferenceState.Jamming => "jamming",
        InterferenceState.Spoofing => "spoofing",
        _ => "none",
    };

    public static string? Name(this ReceiverFlag flag) => flag switch
    {
        ReceiverFlag.None => "none",
        ReceiverFlag.Warning => "warning",
        ReceiverFlag.Critical => "critical",
        _ => null,
    };

    /// <summary>There is interference that the reason does not name already.</summary>
    public static bool HasUnstatedInterference(this EpochReport report) =>
        report.Interference != InterferenceState.None && report.Reason?.StartsWith(report.Interference.Name(), StringComparison.Ordinal) != true;

    /// <summary>The position, only if the rule lets it be shown as a fix.</summary>
    public static Position? Fix(this EpochReport report, FixRule rule)
    {
        bool isProtected = report is { Status: EpochStatus.Ok or EpochStatus.Excluded, HplMeters: not null };
        return isProtected && (report.Available || rule == FixRule.Protected) ? report.Position : null;
    }

    /// <summary>UTC to the nearest 10 ms, or to a finer step; null while the time is unknown.</summary>
    public static DateTime? Utc(this EpochReport report, int stepsPerSecond = 100) =>
        report is { Week: >= 0 and < MaxWeek and var week, TimeOfWeekSeconds: >= 0 and <= 7 * 86400 and var seconds }
            ? GpsEpoch.AddTicks((week * 7L * TimeSpan.TicksPerDay)
                + ((long)Math.Round((seconds - report.LeapSeconds) * stepsPerSecond) * (TimeSpan.TicksPerSecond / stepsPerSecond)))
            : null;

    /// <summary>Writes ISO 8601 to the millisecond between the quotes, or <paramref name="absent"/>.</summary>
    public static void WriteUtc(this ref AsciiWriter writer, EpochReport report, scoped ReadOnlySpan<byte> quote, scoped ReadOnlySpan<byte> absent)
    {
        if (report.Utc(stepsPerSecond: 1000) is not { } utc)
        {
            writer.Write(absent);
            return;
        }

        writer.Write(quote);
        writer.WriteNumber(utc.Year);
        writer.Write('-');
        writer.WriteNumber(utc.Month, wholeDigits: 2);
        writer.Write('-');
        writer.WriteNumber(utc.Day, wholeDigits: 2);
        writer.Write('T');
        writer.WriteTimeOfDay(utc, 3, ":"u8);
        writer.Write('Z');
        writer.Write(quote);
    }

    public static int Count(this EpochReport report, SatelliteUse use)
    {
        int count = 0;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            count += satellite.Use == use ? 1 : 0;
        }

        return count;
    }

    /// <summary>Writes the names of the satellites with this use, with spaces between them.</summary>
    public static void WriteNames(this ref AsciiWriter writer, EpochReport report, SatelliteUse use)
    {
        int start = writer.Length;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use == use)
            {
                writer.Write(writer.Length > start ? " "u8 : []);
                writer.WriteText(satellite.Id);
            }
        }
    }

    /// <summary>Writes the UTC time of day for people, or dashes of the same width.</summary>
    public static void WriteClock(this ref AsciiWriter writer, EpochReport report)
    {
        if (report.Utc() is { } utc)
        {
            writer.WriteTimeOfDay(utc, 2, ":"u8);
        }
        else
        {
            writer.Write("--:--:--.--"u8);
        }
    }
}
