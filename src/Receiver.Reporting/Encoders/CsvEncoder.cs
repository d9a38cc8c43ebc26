using System.Text;
using Receiver.Monitor;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>The record as CSV (RFC 4180), without the details of each satellite. Null is an empty cell.</summary>
internal sealed class CsvEncoder : ReportEncoder
{
    private const string InterferenceNames = "interference,receiver_jamming,receiver_spoofing";

    private readonly RecordField[] _fields;
    private readonly RecordField[] _baseFields = RecordFields.OfBase();
    private readonly RecordField[] _accuracyFields = RecordFields.OfAccuracy();
    private readonly byte[] _header;
    private byte[]? _origin;

    /// <param name="existingHeader">Of a file that is added to. If it is an earlier release's, the records keep to its columns.</param>
    /// <param name="options">The run's first epoch says what they are, and what program and files made the run.</param>
    public CsvEncoder(OperationLimits limits, string? existingHeader = null, MonitorOptions? options = null)
    {
        _fields = RecordFields.For(limits);
        string header =
            $"week,tow_s,status,available,reason,{Names(_fields)},used,excluded,rejected,version,mode"
            + $",{Names(_baseFields)},{InterferenceNames},utc"
            + $",position_source,receiver_fix,{Names(_accuracyFields)},gps_checked,settings,made_by,carrier_reason,gate";
        if (existingHeader?.Contains(",version", StringComparison.Ordinal) == true && header.StartsWith($"{existingHeader},", StringComparison.Ordinal))
        {
            ColumnsLeftOut = header[(existingHeader.Length + 1)..].Split(',');
            header = existingHeader;
        }

        _header = Encoding.ASCII.GetBytes($"{header}\n");
        bool tellsOrigin = options is not null && !ColumnsLeftOut.Contains("made_by");
        _origin = tellsOrigin ? Encoding.ASCII.GetBytes($",\"{options!.InWords()}\",{options!.Makers()}") : null;
    }

    /// <summary>Those that the existing file lacks. They all follow "version", and none of them then holds a comma.</summary>
    public string[] ColumnsLeftOut { get; } = [];

    public override ReadOnlySpan<byte> Header => _header;

    protected override void Write(ref AsciiWriter writer, EpochReport report)
    {
        writer.WriteOptional(report.Week, 0);
        writer.Write(',');
        writer.WriteOptional(report.TimeOfWeekSeconds, RecordFields.TimeDecimals);
        writer.Write(',');
        writer.WriteText(report.Status.Name());
        writer.Write(report.Available ? ",true,"u8 : ",false,"u8);
        if (report.Reason is { } reason)
        {
            writer.Write('"');
            writer.WriteText(reason);
            writer.Write('"');
        }

        WriteNumbers(ref writer, report, _fields);
        writer.Write(',');
        writer.WriteNames(report, SatelliteUse.Used);
        writer.Write(',');
        writer.WriteNames(report, SatelliteUse.Excluded);
        writer.Write(",\""u8);
        WriteRejected(ref writer, report);
        writer.Write("\","u8);
        writer.WriteNumber(RecordFields.Version);
        writer.Write(',');
        writer.WriteText(report.Mode.Name());
        WriteNumbers(ref writer, report, _baseFields);
        foreach (string? word in (ReadOnlySpan<string?>)[report.Interference.Name(), report.ReceiverJamming.Name(), report.ReceiverSpoofing.Name()])
        {
            writer.Write(',');
            writer.WriteText(word);
        }

        writer.Write(',');
        writer.WriteUtc(report, [], []);
        writer.Write(',');
        writer.WriteText(report.PositionSource.Name());
        writer.Write(',');
        writer.WriteText(report.ReceiverFix.Name());
        WriteNumbers(ref writer, report, _accuracyFields);
        writer.Write(report.GpsChecked is { } isChecked ? (isChecked ? ",true"u8 : ",false"u8) : ","u8);
        bool isEpoch = report.Status != EpochStatus.Stale;
        writer.Write(isEpoch && _origin is not null ? _origin : ",,"u8);
        _origin = isEpoch ? null : _origin;
        writer.Write(',');
        writer.WriteText(report.Carrier.Obstacle());
        writer.Write(',');
        writer.WriteText(report.Gate?.Name());
        for (int column = 0; column < ColumnsLeftOut.Length; column++)
        {
            writer.CutTo(writer.Written.LastIndexOf((byte)','));
        }

        writer.Write('\n');
    }

    private static string Names(RecordField[] fields) => string.Join(',', Array.ConvertAll(fields, field => field.Name));

    private static void WriteNumbers(ref AsciiWriter writer, EpochReport report, RecordField[] fields)
    {
        foreach (RecordField field in fields)
        {
            writer.Write(',');
            writer.WriteOptional(field.Value(report), field.Decimals);
        }
    }

    private static void WriteRejected(ref AsciiWriter writer, EpochReport report)
    {
        int start = writer.Length;
        foreach (ref readonly SatelliteReport satellite in report.Satellites)
        {
            if (satellite.Use == SatelliteUse.Rejected)
            {
                writer.Write(writer.Length > start ? "|"u8 : []);
                writer.WriteText(satellite.Id);
                writer.Write(':');
                writer.WriteText(satellite.Reason);
            }
        }
    }
}
