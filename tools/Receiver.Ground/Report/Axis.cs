namespace Receiver.Ground.Report;

/// <summary>The horizontal or the vertical side of a run.</summary>
/// <param name="LimitMeters">NaN where the operation has no limit.</param>
internal sealed record Axis(string Name, string LevelName, double LimitMeters, Func<LoggedEpoch, double> Level, Func<LoggedEpoch, double> Error)
{
    public static Axis[] BothOf(RunLog log) =>
    [
        new("Horizontal", "HPL", log.HorizontalLimitMeters, epoch => epoch.HplMeters, epoch => epoch.HorizontalErrorMeters),
        new("Vertical", "VPL", log.VerticalLimitMeters, epoch => epoch.VplMeters, epoch => epoch.VerticalErrorMeters),
    ];
}
