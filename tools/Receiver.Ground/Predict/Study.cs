using Receiver.Gnss;

namespace Receiver.Ground.Predict;

/// <summary>The limits that make an epoch available. Null is no limit.</summary>
internal sealed record Limits(
    double? HorizontalMeters = null, double? VerticalMeters = null, double? EmtMeters = null, double? AccuracySigmaMeters = null)
{
    /// <returns>The first limit that is not met; null if all are.</returns>
    public string? Violation(in PredictedLevels levels) =>
        double.IsInfinity(levels.AccuracySigmaMeters) ? "no protection level"
        : levels.HplMeters > HorizontalMeters ? "HPL"
        : levels.VplMeters > VerticalMeters ? "VPL"
        : levels.EmtMeters > EmtMeters ? "EMT"
        : levels.AccuracySigmaMeters > AccuracySigmaMeters ? "vertical accuracy"
        : null;
}

/// <summary>A coverage to compute: the share of the Earth where these limits are met at least this share of the time.</summary>
internal sealed record Criterion(Limits Limits, double AvailabilityPercent, double? PublishedPercent = null);

/// <summary>Everything that decides a prediction, except where the user is.</summary>
internal sealed record Study(IReadOnlyList<PlannedOrbit> Orbits, GpsTime Start, ErrorModel Errors, MethodSettings Method, Limits Limits)
{
    public double StepSeconds { get; init; } = 600;

    public int Steps { get; init; } = 144;

    /// <summary>The monitor that it predicts for.</summary>
    public required Monitor.MonitorOptions Options { get; init; }

    public WorldGrid Grid { get; init; } = new();

    /// <summary>The first is the headline.</summary>
    public Criterion[] Criteria { get; init; } = [];

    /// <summary>Null unless it starts from a published setting.</summary>
    public PresetUse? Preset { get; init; }

    public double MaskDegrees { get; init; } = 5;

    public bool HasHeavyTails => Orbits.Any(orbit => Errors.BoundsOf(orbit.Satellite, 90).Overbound is not null);

    public GpsTime TimeOf(int step) => Start + (step * StepSeconds);
}

/// <summary>Places at sea level, every so many degrees, up to a latitude north and south.</summary>
internal sealed record WorldGrid(double StepDegrees = 10, double MaxLatitudeDegrees = 90)
{
    public Geodetic[] Places()
    {
        int rows = (int)Math.Floor((2 * MaxLatitudeDegrees / StepDegrees) + 1e-9) + 1, columns = (int)Math.Ceiling((360 / StepDegrees) - 1e-9);
        double top = (rows - 1) * StepDegrees / 2;
        return [.. Enumerable.Range(0, rows * columns)
            .Select(i => Geodetic.FromDegrees(top - (i / columns * StepDegrees), -180 + (i % columns * StepDegrees), 0))];
    }
}
