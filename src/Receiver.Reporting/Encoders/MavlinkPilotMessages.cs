using Receiver.Monitor;
using Receiver.Protocols.Mavlink;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>What a ground station shows: the levels in every epoch, a heartbeat each second, and a text for each change of status.</summary>
internal sealed class MavlinkPilotMessages
{
    private readonly SecondTicker _heartbeats = new();
    private (EpochStatus Status, bool Available, InterferenceState Interference)? _announced;
    private double? _lastTagSeconds;
    private double _elapsedSeconds;

    public void Write(ref AsciiWriter writer, MavlinkFramer framer, EpochReport report)
    {
        if (_heartbeats.IsDue(report))
        {
            framer.Write(ref writer, Heartbeat.OfGps(StateOf(report)));
        }

        uint milliseconds = Advance(report);
        framer.Write(ref writer, new NamedValueFloat(milliseconds, "HPL"u8, Level(report.HplMeters)));
        framer.Write(ref writer, new NamedValueFloat(milliseconds, "VPL"u8, Level(report.VplMeters)));
        if (_announced != (report.Status, report.Available, report.Interference))
        {
            _announced = (report.Status, report.Available, report.Interference);
            framer.Write(ref writer, TextOf(report));
        }
    }

    /// <summary>A ground station shows the last value for ever, so the lack of a level is sent too, as NaN.</summary>
    private static float Level(double? meters)
    {
        double exact = AsciiWriter.RoundUp(meters, 3) ?? double.NaN;
        return (float)exact < exact ? float.BitIncrement((float)exact) : (float)exact;
    }

    private static SystemState StateOf(EpochReport report) => report switch
    {
        { Available: true } => SystemState.Active,
        { Status: EpochStatus.Alert or EpochStatus.Stale } => SystemState.Critical,
        _ => SystemState.Standby,
    };

    private static StatusText TextOf(EpochReport report)
    {
        var text = new AsciiWriter(stackalloc byte[4 * EpochReport.MaxSatellites + (2 * AsciiWriter.MaxTextLength)]);
        text.Write("araim "u8);
        text.WriteText(report.Status.Name());
        text.Write(": "u8);
        if (report.HasUnstatedInterference())
        {
            text.WriteText(report.Interference.Name());
            text.Write(", "u8);
        }

        text.WriteText(report.Available ? "available" : report.Reason);
        if (report.Available && report.Count(SatelliteUse.Excluded) > 0)
        {
            text.Write(" without "u8);
            text.WriteNames(report, SatelliteUse.Excluded);
        }

        return new StatusText(SeverityOf(report), text.Written);
    }

    private static Severity SeverityOf(EpochReport report) => report switch
    {
        { Status: EpochStatus.Alert or EpochStatus.Stale } => Severity.Critical,
        { Available: false } or { Interference: not InterferenceState.None } => Severity.Warning,
        { Status: EpochStatus.Excluded } => Severity.Notice,
        _ => Severity.Info,
    };

    /// <returns>Milliseconds since the first record, by the time tags. A record without one counts as a second.</returns>
    private uint Advance(EpochReport report)
    {
        _elapsedSeconds += report.TimeOfWeekSeconds - _lastTagSeconds is >= 0 and <= 60 and double step ? step : 1;
        _lastTagSeconds = report.TimeOfWeekSeconds;
        return (uint)(long)Math.Round((_elapsedSeconds - 1) * 1000);
    }
}
