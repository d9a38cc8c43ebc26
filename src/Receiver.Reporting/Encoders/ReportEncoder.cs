using Receiver.Monitor;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>Turns reports into the bytes of one output format, without allocating.</summary>
internal abstract class ReportEncoder
{
    /// <summary>Room for every satellite with the longest reason and the longest numbers, and for the settings and all warnings.</summary>
    public const int MaxRecordBytes = 4096 + (MonitorWarnings.MaxWarnings * (AsciiWriter.MaxTextLength + 3))
        + (EpochReport.MaxSatellites * (AsciiWriter.MaxTextLength + 200));

    private readonly byte[] _buffer = new byte[MaxRecordBytes];

    /// <summary>What a new file or connection must get before its first record.</summary>
    public virtual ReadOnlySpan<byte> Header => [];

    /// <returns>The record, valid until the next call.</returns>
    public ReadOnlySpan<byte> Encode(EpochReport report)
    {
        var writer = new AsciiWriter(_buffer);
        Write(ref writer, report);
        return writer.Written;
    }

    protected abstract void Write(ref AsciiWriter writer, EpochReport report);
}
