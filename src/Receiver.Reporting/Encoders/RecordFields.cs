using System.Text;
using Receiver.Monitor;
using Receiver.Protocols.Text;

namespace Receiver.Reporting.Encoders;

/// <summary>A number of the output record: its name, its decimals and where it comes from.</summary>
internal sealed record RecordField(string Name, int Decimals, Func<EpochReport, double?> Value)
{
    public byte[] JsonPrefix { get; } = Encoding.ASCII.GetBytes($",\"{Name}\":");
}

/// <summary>The one list of the record's numbers, shared by JSON Lines and CSV. Bounds are rounded up.</summary>
internal static class RecordFields
{
    /// <summary>Raised when a field is removed or changes its meaning. Fields may be added within a version.</summary>
    public const int Version = 1;

    /// <summary>A time tag such as x.9999996 must not print as the next second.</summary>
    public const int TimeDecimals = 7;

    /// <summary>They follow the mode, at the end of the CSV.</summary>
    public static RecordField[] OfBase() =>
    [
        new("base_age_s", 3, report => report.BaseAgeSeconds),
        new("baseline_m", 1, report => report.BaselineMeters),
    ];

    /// <summary>They follow the source of the position and the receiver's fix.</summary>
    public static RecordField[] OfAccuracy() =>
    [
        new("receiver_offset_m", 3, report => report.ReceiverOffsetMeters),
        new("sigma_east_m", 4, report => report.EastSigmaMeters),
        new("sigma_north_m", 4, report => report.NorthSigmaMeters),
        new("covariance_east_north_m2", 6, report => report.EastNorthCovarianceSquareMeters),
        new("receiver_offset_east_m", 3, report => report.ReceiverOffset?.X),
        new("receiver_offset_north_m", 3, report => report.ReceiverOffset?.Y),
    ];

    public static RecordField[] For(OperationLimits limits) =>
    [
        new("x_m", 3, report => report.Position?.XMeters),
        new("y_m", 3, report => report.Position?.YMeters),
        new("z_m", 3, report => report.Position?.ZMeters),
        new("lat_deg", 9, report => report.Position?.LatitudeDegrees),
        new("lon_deg", 9, report => report.Position?.LongitudeDegrees),
        new("height_m", 3, report => report.Position?.HeightMeters),
        new("hpl_m", 3, report => AsciiWriter.RoundUp(report.HplMeters, 3)),
        new("vpl_m", 3, report => AsciiWriter.RoundUp(report.VplMeters, 3)),
        new("hpl_after_exclusion_m", 3, report => AsciiWriter.RoundUp(report.HplAfterExclusionMeters, 3)),
        new("vpl_after_exclusion_m", 3, report => AsciiWriter.RoundUp(report.VplAfterExclusionMeters, 3)),
        new("hal_m", 3, _ => limits.HorizontalMeters),
        new("val_m", 3, _ => limits.VerticalMeters),
        new("emt_m", 3, report => report.EmtMeters),
        new("sigma_v_acc_m", 3, report => report.VerticalAccuracySigmaMeters),
        new("test_ratio", 4, report => AsciiWriter.RoundUp(report.TestRatio, 4)),
        new("unprotected_v_east_mps", 3, report => report.Velocity?.EastMetersPerSecond),
        new("unprotected_v_north_mps", 3, report => report.Velocity?.NorthMetersPerSecond),
        new("unprotected_v_up_mps", 3, report => report.Velocity?.UpMetersPerSecond),
    ];
}
