using Receiver.Integrity;
using Receiver.Monitor.Positioning;

namespace Receiver.Ground.Predict;

/// <summary>Tries the weights that the monitor tries for heavy-tailed ranges, and keeps those with the lowest level.</summary>
internal sealed class BestWeights(ILevelMethod method, IntegrityAlgorithm algorithm, bool verticalMatters) : ILevelMethod
{
    private readonly SatelliteGeometry[] _weighted = new SatelliteGeometry[IntegrityEngine.MaxSatellites];

    public PredictedLevels Compute(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        PredictedLevels best = PredictedLevels.None;
        Span<SatelliteGeometry> weighted = _weighted.AsSpan(0, satellites.Length);
        satellites.CopyTo(weighted);
        foreach (double wideWeight in WeightChooser.WideWeights(algorithm))
        {
            SkyView.Weigh(weighted, wideWeight);
            PredictedLevels tried = method.Compute(weighted, constellations);
            best = (verticalMatters ? tried.VplMeters < best.VplMeters : tried.HplMeters < best.HplMeters) ? tried : best;
        }

        return best;
    }
}
