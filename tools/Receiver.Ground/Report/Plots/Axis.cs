namespace Receiver.Ground.Report;

/// <summary>The horizontal or the vertical side of a run.</summary>
/// <param name="LimitMeters">NaN where the operation has no limit.</param>
internal sealed record Axis(string Name, string LevelName, double LimitMeters, Func<LoggedEpoch, double> Level, Func<LoggedEpoch, double> Error)
{
    public static Axis[] BothOf(RunLog log) =>
    [
        new("Horizontal", "HPL", log.DrawnLimitsMeters.Horizontal ?? log.LimitsMeters.Horizontal,
            epoch => epoch.HplMeters, epoch => epoch.HorizontalErrorMeters),
        new("Vertical", "VPL", log.DrawnLimitsMeters.Vertical ?? log.LimitsMeters.Vertical,
            epoch => epoch.VplMeters, epoch => epoch.VerticalErrorMeters),
    ];

    /// <summary>
    /// The end of an axis of levels. A far limit is left off it, as are the odd epoch of poor geometry and the metres before a carrier
    /// solution, since each would flatten the rest.
    /// </summary>
    public double TopMeters(RunLog log)
    {
        const double FarLimit = 3, FarLevel = 8;
        double level = Math.Min(RunFigures.Quantile(log, Level, 0.99), FarLevel * RunFigures.Quantile(log, Level, 0.5));
        return Math.Max(0.05, 1.25 * (LimitMeters <= FarLimit * level ? Math.Max(level, LimitMeters) : double.MaxNumber(level, 0)));
    }
}
