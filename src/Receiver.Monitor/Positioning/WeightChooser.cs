using Receiver.Integrity;

namespace Receiver.Monitor.Positioning;

/// <summary>
/// Prepares the engine with the weights that give the lowest level. With heavy tails no formula gives them, so for the
/// baseline a few are tried. The choice looks at geometry alone: one that looked at residuals would void the bound.
/// </summary>
internal sealed class WeightChooser(IntegrityEngine engine, SupportDataView supportData, bool verticalMatters)
{
    /// <summary>The sky turns slowly, so the choice stands this long unless the satellites change.</summary>
    private const double ReviewSeconds = 30;

    /// <summary>Each later choice costs accuracy, so it must lower the level by this much.</summary>
    private const double WorthwhileShare = 0.99;

    private double _chosen = WideWeights(engine.Algorithm)[0];
    private double _sinceReviewSeconds = ReviewSeconds;
    private long _reviewedThreats;

    /// <summary>
    /// From the overbound's own variance to about the Gaussian bound's. The other algorithms choose their subsets to suit the
    /// weights, so one set in between comes within a percent of the best.
    /// </summary>
    public static ReadOnlySpan<double> WideWeights(IntegrityAlgorithm algorithm) =>
        algorithm == IntegrityAlgorithm.Baseline ? [0, 0.15, 0.6] : [0.3];

    public void Advance(double stepSeconds) => _sinceReviewSeconds += stepSeconds > 0 ? stepSeconds : ReviewSeconds;

    public void Prepare(SkyView view)
    {
        ReadOnlySpan<double> choices = WideWeights(engine.Algorithm);
        double level = Prepare(view, _chosen);
        bool stands = _sinceReviewSeconds < ReviewSeconds && _reviewedThreats == engine.Sky.ThreatVersion;
        if (stands || choices.Length == 1 || !engine.Sky.HasOverbound)
        {
            return;
        }

        (_sinceReviewSeconds, _reviewedThreats) = (0, engine.Sky.ThreatVersion);
        (double Level, double WideWeight) best = (double.PositiveInfinity, 0);
        foreach (double wideWeight in choices)
        {
            double tried = wideWeight == _chosen ? level : Prepare(view, wideWeight);
            if (tried < WorthwhileShare * best.Level)
            {
                best = (tried, wideWeight);
            }
        }

        _chosen = best.WideWeight;
        Prepare(view, _chosen);
    }

    private double Prepare(SkyView view, double wideWeight)
    {
        view.Weigh(wideWeight);
        ProtectionLevels? levels = engine.Prepare(view.Rows, supportData.ConstellationFaults);
        return (verticalMatters ? levels?.VerticalMeters : levels?.HorizontalMeters) ?? double.PositiveInfinity;
    }
}
