using Receiver.Integrity;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Differential;

/// <summary>For what moves all ranges consistently, where no test sees it: the base's accuracy, and a gradient under the whole sky.</summary>
internal static class LevelMargin
{
    /// <summary>A gradient acts over the baseline, and on a code smoothed with one carrier also over twice the way covered in its lag.</summary>
    public static ProtectionLevels Of(SkyView view, Solution estimator, CorrectedRanges ranges, in Separation apart, double baseAccuracyMeters)
    {
        double differenceMeters = DifferentialErrors.SteepDifferenceMeters(apart.BaselineMeters, ranges.IonosphereDifference);
        double metersPerSecond = 2 * apart.SpeedMetersPerSecond * DifferentialErrors.SteepGradient(apart.BaselineMeters, differenceMeters);
        Span<double> overBaseline = stackalloc double[view.Rows.Length], overWay = stackalloc double[view.Rows.Length];
        for (int row = 0; row < view.Rows.Length; row++)
        {
            double obliquity = DifferentialErrors.Obliquity(view.Rows[row].ElevationDegrees);
            (overBaseline[row], overWay[row]) = (obliquity * differenceMeters, obliquity * metersPerSecond * ranges.LagSeconds(view.Satellites[row]));
        }

        LocalOffset first = estimator.Offset(overBaseline), second = estimator.Offset(overWay);
        return new ProtectionLevels(
            baseAccuracyMeters + double.Hypot(first.EastMeters, first.NorthMeters) + double.Hypot(second.EastMeters, second.NorthMeters),
            baseAccuracyMeters + Math.Abs(first.UpMeters) + Math.Abs(second.UpMeters));
    }
}
