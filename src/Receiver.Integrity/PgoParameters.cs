using Receiver.Integrity.Numerics;

namespace Receiver.Integrity;

/// <summary>The four numbers that define a Principal Gaussian Overbound, and its distribution (Yan 2025, 4.24 to 4.33).</summary>
/// <param name="CoreSigmaMeters">Sigma 1, of the narrow component.</param>
/// <param name="TailSigmaMeters">Sigma 2, of the wide component.</param>
/// <param name="CoreWeight">p1, the weight of the narrow component.</param>
/// <param name="TransitionMeters">x_rp, where the core ends and the tail begins.</param>
internal readonly record struct PgoParameters(
    double CoreSigmaMeters, double TailSigmaMeters, double CoreWeight, double TransitionMeters)
{
    /// <summary>k, which lifts the wide component so that it covers the narrow one's tail too (4.28).</summary>
    public double TailScale =>
        CoreWeight * Normal.Tail(TransitionMeters / CoreSigmaMeters) / ((1 - CoreWeight) * Normal.Tail(TransitionMeters / TailSigmaMeters));

    /// <summary>c, the density that stands in for the wide component inside the core (4.33).</summary>
    public double CoreShift => (1 - CoreWeight) * (0.5 - Normal.Tail(TransitionMeters / TailSigmaMeters)) / TransitionMeters;

    /// <summary>(1 + k)(1 - p1), the weight of the wide Gaussian in the tail.</summary>
    public double TailWeight => (1 + TailScale) * (1 - CoreWeight);

    /// <summary>Null if these numbers define an overbound; otherwise a message that names the one at fault.</summary>
    public string? Problem() => this switch
    {
        { CoreSigmaMeters: not (>= 1e-4 and <= 1e4) } => "sigma1_m must be from 0.0001 to 10000",
        { TailSigmaMeters: not (>= 1e-4 and <= 1e4) } => "sigma2_m must be from 0.0001 to 10000",
        _ when TailSigmaMeters <= CoreSigmaMeters => "sigma2_m must be larger than sigma1_m",
        { CoreWeight: not (> 0 and < 1) } => "p1 must be above 0 and below 1",
        _ when !(TransitionMeters >= 0.01 * CoreSigmaMeters) => "x_rp_m must be at least a hundredth of sigma1_m",
        _ when TransitionMeters > 6 * TailSigmaMeters => "x_rp_m must be at most 6 times sigma2_m",
        _ => null,
    };

    /// <summary>The probability of an error above x.</summary>
    public double Tail(double xMeters)
    {
        if (xMeters < 0)
        {
            return 1 - Tail(-xMeters);
        }

        return xMeters >= TransitionMeters
            ? TailWeight * Normal.Tail(xMeters / TailSigmaMeters)
            : 0.5 - (CoreWeight * (0.5 - Normal.Tail(xMeters / CoreSigmaMeters))) - (CoreShift * xMeters);
    }
}
