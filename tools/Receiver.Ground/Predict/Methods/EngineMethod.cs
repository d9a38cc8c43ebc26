using Receiver.Integrity;

namespace Receiver.Ground.Predict;

/// <summary>The levels exactly as the engine on the board computes them.</summary>
internal sealed class EngineMethod(MethodSettings settings) : ILevelMethod
{
    private readonly IntegrityEngine _engine = new(settings.Budgets, new EngineOptions
    {
        Response = settings.Method == Method.Detection ? FaultResponse.Alert : FaultResponse.Exclude,
        Algorithm = settings.Algorithm,
        OptimalEstimator = settings.OptimalEstimator,
    });

    public PredictedLevels Compute(ReadOnlySpan<SatelliteGeometry> satellites, ReadOnlySpan<FaultRate> constellations)
    {
        ProtectionLevels? levels = _engine.Prepare(satellites, constellations);
        return (settings.Method == Method.AfterExclusion ? _engine.Forecast() : levels) is { } found
            ? new PredictedLevels(
                found.HorizontalMeters, found.VerticalMeters, _engine.AllInView.EmtMeters, _engine.AllInView.VerticalAccuracySigmaMeters)
            : PredictedLevels.None;
    }
}
