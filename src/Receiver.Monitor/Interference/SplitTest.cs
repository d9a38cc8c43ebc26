namespace Receiver.Monitor.Interference;

/// <summary>
/// Whether two constellations each fit a position of their own too well for chance, and not the same one. It assumes no size
/// for the errors, so a fault or reflections that scatter a constellation's ranges do not pass for a spoofer.
/// </summary>
internal static class SplitTest
{
    /// <summary>The chance that errors at random, of whatever size, would fit a position so well.</summary>
    private const double MostChance = 1e-6;

    /// <summary>Without the two satellites that account for most of a true split, this much of it is still there.</summary>
    private const double LeastShareLeft = 0.05;

    /// <param name="fit">The sky.</param>
    /// <param name="first">The rows of one constellation.</param>
    /// <param name="second">The rows of the other.</param>
    /// <param name="values">Residuals, or their changes.</param>
    /// <param name="leastDisagreement">A split that is smaller does no harm, however clean it is.</param>
    public static bool Splits(GroupFit fit, ulong first, ulong second, ReadOnlySpan<double> values, double leastDisagreement)
    {
        if (fit.Redundancy(first) < 1 || fit.Redundancy(second) < 1)
        {
            return false;
        }

        double disagreement = fit.Disagreement(first, second, values);
        if (disagreement < leastDisagreement || !FitsTooWell(fit, first, disagreement, values) || !FitsTooWell(fit, second, disagreement, values))
        {
            return false;
        }

        // A satellite that its own constellation cannot check moves that one's position without any misfit.
        ulong rest = fit.WithoutWorst(fit.WithoutWorst(first | second, values), values);
        return fit.Disagreement(rest & first, rest & second, values) > LeastShareLeft * disagreement;
    }

    /// <summary>The far tail of the F distribution, with three degrees for the disagreement and the redundancy for the misfit.</summary>
    public static double ChanceOfFit(double misfit, double disagreement, int redundancy) =>
        Math.Sqrt(1 + redundancy) * Math.Pow(misfit / (misfit + disagreement), redundancy / 2.0);

    private static bool FitsTooWell(GroupFit fit, ulong group, double disagreement, ReadOnlySpan<double> values) =>
        ChanceOfFit(fit.Misfit(group, values), disagreement, fit.Redundancy(group)) < MostChance;
}
