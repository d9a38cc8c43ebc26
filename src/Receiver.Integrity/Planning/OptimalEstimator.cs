using Receiver.Integrity.Solutions;

namespace Receiver.Integrity.Planning;

/// <summary>Asks for a lower vertical level at the cost of vertical accuracy, while that level is over its limit.</summary>
/// <param name="AlertLimitMeters">The vertical level to get under.</param>
/// <param name="AccuracySigmaMeters">The largest vertical standard deviation to accept.</param>
internal readonly record struct OptimalEstimator(double AlertLimitMeters, double AccuracySigmaMeters)
{
    public bool IsWanted(Solution solution) =>
        solution.Levels?.VerticalMeters > AlertLimitMeters && solution.VerticalAccuracySigmaMeters < AccuracySigmaMeters;
}
