using MathNet.Numerics;
using Receiver.Gnss;
using Receiver.Integrity.Numerics;
using Receiver.Monitor;

namespace Receiver.Ground.Overbounds;

/// <summary>How a satellite's samples lie against the bounds that an ISD gives it.</summary>
/// <param name="Ratio">The largest empirical tail over the bound's; above 1 is outside.</param>
/// <param name="AtMeters">The error at which that is reached.</param>
/// <param name="Chance">How often so few independent samples would lie that far out if they followed the bound.</param>
internal sealed record IsdCheck(string Name, double Ratio, double AtMeters, double Chance = 1)
{
    /// <summary>The chance, over all the satellites checked, below which the bound is taken to be wrong.</summary>
    private const double Significance = 0.01;

    /// <summary>Within one sigma any offset of the median would fail a bound without a bias, and no risk lies there.</summary>
    private const double MaxProbability = 0.16;

    public bool IsInside => Ratio <= 1;

    public bool IsBeyondChance(int satellites) => Chance * satellites < Significance;

    public static IEnumerable<string> Describe(List<IsdCheck> checks)
    {
        List<IsdCheck> outside = checks.FindAll(check => !check.IsInside);
        foreach (IsdCheck check in outside)
        {
            yield return $"{check.Name} leaves the ISD: errors of {check.AtMeters:F2} m are {check.Ratio:G3} times as frequent as it "
                + $"allows, {(check.IsBeyondChance(checks.Count) ? "which is beyond chance" : $"which has a chance of {check.Chance:G2}")}";
        }

        if (checks.Count > 0)
        {
            yield return $"{checks.Count - outside.Count} of {checks.Count} satellites stay inside the ISD";
        }

        if (outside.Count > 0 && !outside.Exists(check => check.IsBeyondChance(checks.Count)))
        {
            yield return "That does not show the ISD to be wrong: so few independent samples often leave a bound that holds. "
                + "Use more days.";
        }
    }

    /// <summary>Checks the Gaussian bound and, where there is one, the PGO, since a run may use either.</summary>
    public static IsdCheck Of(SampleSet samples, SatelliteId satellite, DateOnly? day, SupportDataView isd)
    {
        SatelliteBounds bounds = isd.BoundsOf(satellite, day, broadcastAccuracyMeters: double.NaN);
        double BoundAt(double meters) =>
            Math.Min(Normal.Tail(meters / bounds.SigmaUraMeters), bounds.Overbound?.Parameters.Tail(meters) ?? 1);
        double count = Math.Ceiling(samples.IndependentCount ?? samples.Count);
        IsdCheck Judge(Exceedance point)
        {
            // The binomial tail: at least this many of the independent samples are out there.
            double allowed = Math.Max(BoundAt(point.Meters), 1e-300), seen = Math.Max(1, Math.Ceiling((count * point.Probability) - 1e-6));
            double chance = point.Probability > allowed ? SpecialFunctions.BetaRegularized(seen, count - seen + 1, allowed) : 1;
            return new IsdCheck(samples.Name, point.Probability / allowed, point.Meters + bounds.NominalBiasMeters, chance);
        }

        IsdCheck[] points =
        [
            .. samples.Beyond(bounds.NominalBiasMeters).Where(point => point.Probability <= MaxProbability).Select(Judge),
            new IsdCheck(samples.Name, 0, bounds.NominalBiasMeters),
        ];
        return points.MaxBy(check => check.Ratio)! with { Chance = points.Min(check => check.Chance) };
    }
}
