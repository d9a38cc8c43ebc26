using Receiver.Monitor;
using Receiver.Reporting;

namespace Receiver.Ground.Predict;

/// <summary>Why a prediction has little availability, in the words of a run's summary. Any thread may add to it.</summary>
internal sealed class PredictedShortfall(Study study, Limits limits)
{
    private readonly Lock _gate = new();
    private readonly Shortfall _shortfall = new(new MonitorOptions(), new OperationLimits(
        study.Method.Budgets, limits.HorizontalMeters ?? double.PositiveInfinity, limits.VerticalMeters, limits.EmtMeters, limits.AccuracySigmaMeters));

    public void Add(PredictedLevels[] levels)
    {
        lock (_gate)
        {
            foreach (PredictedLevels one in levels)
            {
                var values = new LimitedValues(one.HplMeters, one.VplMeters, one.EmtMeters, one.AccuracySigmaMeters);
                _shortfall.Count(hasPosition: true, limits.Violation(one) is null, Unavailable.NoRedundancy, values);
            }
        }
    }

    /// <summary>Nothing if most steps are available.</summary>
    public IEnumerable<string> Explain() => !_shortfall.IsSevere ? [] :
        [.. _shortfall.Causes().Select(cause => $"not available: {cause}"), .. Remedies().Select(remedy => $"what would help: {remedy}")];

    private IEnumerable<string> Remedies()
    {
        if (limits.EmtMeters is not null)
        {
            yield return "--operation rnp0.1, which asks only for an HPL within 185 m and suits most vehicles; lpv200 is an aircraft's approach to land";
        }

        yield return "more satellites (--constellations, --almanac, --mask), or --hal and --val if your task allows wider limits";
    }
}
