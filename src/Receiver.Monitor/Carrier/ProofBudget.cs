using System.Numerics;
using Receiver.Integrity;

namespace Receiver.Monitor.Carrier;

/// <summary>
/// Shares out the risk of holding wrong integers at some time in an exposure. Half goes to faults of three satellites or more,
/// which no subset covers. The rest goes in thirds to wrong proofs with no fault, with one and with two.
/// </summary>
/// <param name="share">The budgets of one lane. The proof has as much.</param>
internal sealed class ProofBudget(RiskBudgets share)
{
    /// <summary>No two proofs are of instants nearer than this.</summary>
    public const double AttemptSeconds = 5;

    private const double LongestHoldSeconds = 600;

    /// <summary>Integers go when their proof is this old.</summary>
    public double HoldSeconds { get; } = Math.Min(3600 * share.ExposureHours, LongestHoldSeconds);

    public double Risk => share.Integrity;

    /// <summary>A proof from before the exposure may still be in force during it.</summary>
    private double WindowSeconds => (3600 * share.ExposureHours) + HoldSeconds;

    /// <summary>How many of the satellites, from the first on, keep the faults that no subset covers within their share.</summary>
    public int Affordable(ReadOnlySpan<ProofSatellite> satellites)
    {
        double briefestHours = double.PositiveInfinity;
        for (int count = 1; count <= satellites.Length; count++)
        {
            // Three faults overlap at the window's start, or one of the three begins in it while the other two last.
            briefestHours = Math.Min(briefestHours, satellites[count - 1].Fault.MeanDurationHours);
            if (Priors(satellites[..count]).Three * (1 + (3 * WindowSeconds / 3600 / briefestHours)) > Risk / 2)
            {
                return count - 1;
            }
        }

        return satellites.Length;
    }

    /// <summary>The chance of wrong integers that one attempt may have in the subset without these bundles.</summary>
    public double Allowed(ReadOnlySpan<ProofSatellite> satellites, uint omitted)
    {
        (double one, double two, _) = Priors(satellites);
        double prior = BitOperations.PopCount(omitted) switch { 0 => 1, 1 => one + two, _ => two };
        return Math.Min(Risk / 6 / (1 + (WindowSeconds / AttemptSeconds)) / prior, 1e-3);
    }

    /// <summary>Upper bounds on the probability that so many satellites are faulty at one instant.</summary>
    private static (double One, double Two, double Three) Priors(ReadOnlySpan<ProofSatellite> satellites)
    {
        (double one, double two, double three) = (0, 0, 0);
        foreach (ref readonly ProofSatellite satellite in satellites)
        {
            double prior = satellite.Fault.Probability;
            (one, two, three) = (one + prior, two + (one * prior), three + (two * prior));
        }

        return (one, two, three);
    }
}
