using System.Text;
using Receiver.Monitor;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>The full record as one JSON object a line.</summary>
/// <param name="options">The run's first epoch says what they are, and what program and files made the run.</param>
internal sealed class JsonEncoder(OperationLimits limits, MonitorOptions? options = null) : ReportEncoder
{
    private readonly byte[]? _origin =
        options is null ? null : Encoding.ASCII.GetBytes($",\"settings\":\"{options.InWords()}\",\"made_by\":\"{options.Makers()}\"");

    private readonly RecordField[] _fields = [.. RecordFields.For(limits), .. RecordFields.OfBase(), .. RecordFields.OfAccuracy()];
    private bool _hasBegun;
    private int _warningsWritten;

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        writer.Write("{\"version\":"u8);
        writer.WriteNumber(RecordFields.Version);
        writer.Write(",\"week\":"u8);
        writer.WriteOptional(report.Week, 0, "null"u8);
        writer.Write(",\"tow_s\":"u8);
        writer.WriteOptional(report.TimeOfWeekSeconds, RecordFields.TimeDecimals, "null"u8);
        writer.Write(",\"status\":"u8);
        WriteString(ref writer, report.Status.Name());
        writer.Write(report.Available ? ",\"available\":true,\"reason\":"u8 : ",\"available\":false,\"reason\":"u8);
        WriteString(ref writer, report.Reason);
        foreach (RecordField field in _fields)
        {
            writer.Write(field.JsonPrefix);
            writer.WriteOptional(field.Value(report), field.Decimals, "null"u8);
        }

        writer.Write(",\"mode\":"u8);
        WriteString(ref writer, report.Mode.Name());
        writer.Write(",\"interference\":"u8);
        WriteString(ref writer, report.Interference.Name());
        writer.Write(",\"receiver_jamming\":"u8);
        WriteString(ref writer, report.ReceiverJamming.Name());
        writer.Write(",\"receiver_spoofing\":"u8);
        WriteString(ref writer, report.ReceiverSpoofing.Name());
        writer.Write(",\"utc\":"u8);
        writer.WriteUtc(report, "\""u8, "null"u8);
        writer.Write(",\"position_source\":"u8);
        WriteString(ref writer, report.PositionSource.Name());
        writer.Write(",\"receiver_fix\":"u8);
        WriteString(ref writer, report.ReceiverFix.Name());
        writer.Write(",\"gps_checked\":"u8);
        writer.Write(report.GpsChecked is { } isChecked ? (isChecked ? "true"u8 : "false"u8) : "null"u8);
        writer.Write(",\"carrier_reason\":"u8);
        WriteString(ref writer, report.Carrier.Obstacle());
        writer.Write(",\"gate\":"u8);
        WriteString(ref writer, report.Gate?.Name());
        WriteNews(ref writer, report);
        writer.Write(",\"used\":["u8);
        WriteSatellites(ref writer, report, SatelliteUse.Used);
        writer.Write("],\"excluded\":["u8);
        WriteSatellites(ref writer, report, SatelliteUse.Excluded);
        writer.Write("],\"rejected\":{"u8);
        WriteSatellites(ref writer, report, SatelliteUse.Rejected);
        writer.Write("},\"satellites\":{"u8);
        WriteDetails(ref writer, report);
        writer.Write("}}\n"u8);
    }

    private static void WriteSatellites(ref AsciiWriter writer, EpochReport report, SatelliteUse use)
    {
        int start = writer.Length;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use != use)
            {
                continue;
            }

            WriteKey(ref writer, satellite.Id, start);
            if (use == SatelliteUse.Rejected)
            {
                writer.Write(':');
                WriteString(ref writer, satellite.Reason);
            }
        }
    }

    private static void WriteDetails(ref AsciiWriter writer, EpochReport report)
    {
        int start = writer.Length;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite is { ElevationDegrees: null, ResidualMeters: null })
            {
                continue;
            }

            WriteKey(ref writer, satellite.Id, start);
            writer.Write(":{\"azimuth_deg\":"u8);
            writer.WriteOptional(satellite.AzimuthDegrees, 1, "null"u8);
            writer.Write(",\"elevation_deg\":"u8);
            writer.WriteOptional(satellite.ElevationDegrees, 1, "null"u8);
            writer.Write(",\"residual_m\":"u8);
            writer.WriteOptional(satellite.ResidualMeters, 2, "null"u8);
            writer.Write(",\"threshold_m\":"u8);
            writer.WriteOptional(satellite.ThresholdMeters, 2, "null"u8);
            writer.Write(",\"cn0_dbhz\":"u8);
            writer.WriteOptional(satellite.CarrierToNoiseDbHz > 0 ? satellite.CarrierToNoiseDbHz : null, 1, "null"u8);
            writer.Write('}');
        }
    }

    private static void WriteKey(ref AsciiWriter writer, string id, int listStart)
    {
        if (writer.Length > listStart)
        {
            writer.Write(',');
        }

        WriteString(ref writer, id);
    }

    private static void WriteString(ref AsciiWriter writer, string? text)
    {
        if (text is null)
        {
            writer.Write("null"u8);
            return;
        }

        writer.Write('"');
        writer.WriteText(text);
        writer.Write('"');
    }

    /// <summary>What is said once in a run. Stale records are left out, since a replay of the same bytes has none.</summary>
    private void WriteNews(ref AsciiWriter writer, EpochReport report)
    {
        bool isEpoch = report.Status != EpochStatus.Stale;
        writer.Write(isEpoch && !_hasBegun && _origin is not null ? _origin : ",\"settings\":null,\"made_by\":null"u8);
        _hasBegun |= isEpoch;
        writer.Write(",\"warnings\":["u8);
        for (int start = writer.Length; isEpoch && _warningsWritten < report.Warnings.Count; _warningsWritten++)
        {
            WriteKey(ref writer, report.Warnings[_warningsWritten], start);
        }

        writer.Write(']');
    }
}
