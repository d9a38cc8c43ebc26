using Receiver.Integrity.Modes;

namespace Receiver.Integrity.Solutions;

/// <summary>
/// Trades vertical accuracy for a lower vertical level, by moving the solution toward its weakest subset
/// (Zhai 2018, 2.4.5). It is applied only while the level is over the limit, and kept only if it helps.
/// </summary>
/// <param name="AlertLimitMeters">The vertical level to get under.</param>
/// <param name="AccuracySigmaMeters">The largest vertical standard deviation to accept.</param>
internal readonly record struct OptimalEstimator(double AlertLimitMeters, double AccuracySigmaMeters)
{
    /// <summary>Keeps the accuracy a rounding error inside its limit.</summary>
    private const double InsideLimit = 1 - 1e-9;

    public void Improve(Sky sky, SolutionBuilder builder, Solution solution, ModeList modes, in Allocation allocation)
    {
        double spare = (InsideLimit * AccuracySigmaMeters * AccuracySigmaMeters) - solution.AccuracyCovariance(Solution.UpAxis, Solution.UpAxis);
        if (solution.Levels is not { } before || before.VerticalMeters <= AlertLimitMeters || spare <= 0)
        {
            return;
        }

        Span<double> own = solution.Coefficients(Solution.UpAxis);
        Span<double> weakest = stackalloc double[Sky.MaxSatellites];
        builder.SubsetCoefficients(solution, WeakestEntry(solution), Solution.UpAxis, weakest);
        double a = 0, b = 0;
        for (int i = 0; i < own.Length; i++)
        {
            double difference = weakest[i] - own[i];
            a += difference * difference * sky.Rows[i].AccuracyVariance;
            b += 2 * own[i] * difference * sky.Rows[i].AccuracyVariance;
        }

        if (a <= 0)
        {
            return;
        }

        double blend = Math.Min(1, (Math.Sqrt((b * b) + (4 * a * spare)) - b) / (2 * a));
        for (int i = 0; i < own.Length; i++)
        {
            own[i] += blend * (weakest[i] - own[i]);
        }

        solution.IsBlended = true;
        builder.Bound(solution, modes, allocation);
        if (!(solution.Levels?.VerticalMeters < before.VerticalMeters))
        {
            builder.Build(solution, modes, allocation);
        }
    }

    private static int WeakestEntry(Solution solution)
    {
        (double Variance, int Entry) weakest = default;
        for (int entry = 0; entry < solution.Groups * Lanes.Count; entry++)
        {
            double variance = solution.Subsets(entry / Lanes.Count).Variance(Solution.UpAxis)[entry % Lanes.Count];
            weakest = variance > weakest.Variance ? (variance, entry) : weakest;
        }

        return weakest.Entry;
    }
}
