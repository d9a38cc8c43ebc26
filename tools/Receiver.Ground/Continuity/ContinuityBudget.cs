using Receiver.Integrity;

namespace Receiver.Ground.Continuity;

/// <summary>
/// An operation's budget for loss of continuity, and what faults would take of it without exclusion (Zhai 2018, chapter 3).
/// Probabilities are per <paramref name="PeriodSeconds"/>.
/// </summary>
/// <param name="Multiplier">How many losses one event causes: aircraft on close runways, and repeated approaches (m times gamma).</param>
internal sealed record ContinuityBudget(
    double PeriodSeconds, double FalseAlert, double Fault, double Other, double Multiplier, double ExposureSeconds, double TimeToAlertSeconds)
{
    /// <summary>Table 3.1, with m = 2 and gamma = 1.1.</summary>
    public static ContinuityBudget Approach { get; } = new(15, 2e-6, 5e-6, 1e-6, 2 * 1.1, 150, 6);

    /// <summary>Table 3.2.</summary>
    public static ContinuityBudget EnRoute { get; } = new(3600, 4e-7, 5e-7, 1e-7, 1, 3600, 10);

    public double Total => FalseAlert + Fault + Other;

    /// <summary>The loss of continuity if each of these events ends the operation (3.3 and 3.6).</summary>
    public double LossFrom(params IEnumerable<(double Count, FaultRate Rate)> events) =>
        Multiplier * PeriodSeconds / 3600 * events.Sum(one => one.Count * one.Rate.Probability / one.Rate.MeanDurationHours);

    /// <summary>Beta: the most by which the integrity risk over the exposure can exceed that of one sample (6.4d).</summary>
    public double IntegrityFactor(double meanTimeToNotifyHours) =>
        ExposureSeconds / TimeToAlertSeconds * (1 + (ExposureSeconds / (2 * 3600 * meanTimeToNotifyHours)));
}
