namespace Receiver.Monitor;

/// <summary>What became of a tracked satellite in an epoch.</summary>
public enum SatelliteUse
{
    /// <summary>It never reached the solution; <see cref="SatelliteReport.Reason"/> says why.</summary>
    Rejected,

    /// <summary>It was removed from the solution as faulty.</summary>
    Excluded,

    /// <summary>It is in the solution.</summary>
    Used,
}

/// <summary>One tracked satellite in one epoch.</summary>
public readonly struct SatelliteReport
{
    /// <summary>The RINEX name, such as "G05".</summary>
    public string Id { get; internal init; }

    /// <summary>What became of it.</summary>
    public SatelliteUse Use { get; internal init; }

    /// <summary>Why it was rejected, such as "unhealthy"; otherwise null.</summary>
    public string? Reason { get; internal init; }

    /// <summary>Clockwise from north; null without a position or an orbit.</summary>
    public double? AzimuthDegrees { get; internal init; }

    /// <summary>Above the horizon; null without a position or an orbit.</summary>
    public double? ElevationDegrees { get; internal init; }

    /// <summary>The jackknife residual: its range minus what the other satellites in use predict for it.</summary>
    public double? ResidualMeters { get; internal init; }

    /// <summary>The size of residual at which the satellite's own test fails.</summary>
    public double? ThresholdMeters { get; internal init; }

    /// <summary>The standard deviation of its range under the accuracy model.</summary>
    internal double? SigmaMeters { get; init; }

    /// <summary>The carrier-to-noise density of its signal pair; null if it could not be ranged.</summary>
    internal double? CarrierToNoiseDbHz { get; init; }
}
