using Receiver.Integrity;
using Receiver.Integrity.Solutions;

namespace Receiver.Monitor.Differential;

/// <summary>What an ionospheric front may do to the position, where no test sees it because it strikes many satellites at once.</summary>
internal static class LevelMargin
{
    /// <summary>The horizontal effect is sought along so many lines, and scaled up for the directions between them.</summary>
    private const int Lines = 8;

    /// <summary>The effect of delays that are known, or that all have the same sign and their whole size.</summary>
    public static ProtectionLevels OfAll(Solution estimator, ReadOnlySpan<double> meters)
    {
        LocalOffset offset = estimator.Offset(meters);
        return new ProtectionLevels(double.Hypot(offset.EastMeters, offset.NorthMeters), Math.Abs(offset.UpMeters));
    }

    /// <summary>
    /// The worst effect of delays of one sign, each from nothing to its size. That covers a front of any direction and shape.
    /// </summary>
    public static ProtectionLevels OfAnySubset(Solution estimator, ReadOnlySpan<double> meters)
    {
        ReadOnlySpan<double> east = estimator.Estimator(0), north = estimator.Estimator(1), up = estimator.Estimator(Solution.UpAxis);
        double horizontal = 0;
        for (int line = 0; line < Lines; line++)
        {
            (double sin, double cos) = double.SinCosPi((double)line / Lines);
            horizontal = Math.Max(horizontal, Along(east, sin, north, cos, meters));
        }

        return new ProtectionLevels(horizontal / double.CosPi(0.5 / Lines), Along(up, 1, up, 0, meters));
    }

    private static double Along(
        ReadOnlySpan<double> first, double share, ReadOnlySpan<double> second, double otherShare, ReadOnlySpan<double> meters)
    {
        double forward = 0, backward = 0;
        for (int row = 0; row < meters.Length; row++)
        {
            double push = ((first[row] * share) + (second[row] * otherShare)) * meters[row];
            (forward, backward) = (forward + Math.Max(push, 0), backward + Math.Max(-push, 0));
        }

        return Math.Max(forward, backward);
    }
}
