using Receiver.Gnss;
using Receiver.Integrity.Numerics;
using Receiver.Monitor;

namespace Receiver.Ground.Overbounds;

/// <summary>How a satellite's samples lie against the bounds that an ISD gives it.</summary>
/// <param name="Ratio">The largest empirical tail over the bound's; above 1 is outside.</param>
/// <param name="AtMeters">The error at which that is reached.</param>
internal sealed record IsdCheck(string Name, double Ratio, double AtMeters)
{
    /// <summary>Within one sigma any offset of the median would fail a bound without a bias, and no risk lies there.</summary>
    private const double MaxProbability = 0.16;

    public bool IsInside => Ratio <= 1;

    /// <summary>Checks the Gaussian bound and, where there is one, the PGO, since a run may use either.</summary>
    public static IsdCheck Of(SampleSet samples, SatelliteId satellite, DateOnly? day, SupportDataView isd)
    {
        SatelliteBounds bounds = isd.BoundsOf(satellite, day, broadcastAccuracyMeters: double.NaN);
        double BoundAt(double meters) =>
            Math.Min(Normal.Tail(meters / bounds.SigmaUraMeters), bounds.Overbound?.Parameters.Tail(meters) ?? 1);
        return samples.Beyond(bounds.NominalBiasMeters)
            .Where(point => point.Probability <= MaxProbability)
            .Select(point => new IsdCheck(
                samples.Name, point.Probability / Math.Max(BoundAt(point.Meters), 1e-300), point.Meters + bounds.NominalBiasMeters))
            .Append(new IsdCheck(samples.Name, 0, bounds.NominalBiasMeters))
            .MaxBy(check => check.Ratio)!;
    }
}
