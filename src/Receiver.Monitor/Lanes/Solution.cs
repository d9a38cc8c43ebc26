using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Interference;

namespace Receiver.Monitor.Lanes;

/// <summary>Where the antenna is, unless the integrity risk has come true: an upright cylinder about a centre.</summary>
internal readonly record struct Region(Vector3D Centre, ProtectionLevels Levels)
{
    /// <summary>Two regions that do not meet cannot both be right.</summary>
    public bool Meets(in Region other)
    {
        Vector3D apart = LocalFrame.At(Centre).ToEnu(other.Centre - Centre);
        return double.Hypot(apart.X, apart.Y) <= Levels.HorizontalMeters + other.Levels.HorizontalMeters
            && Math.Abs(apart.Z) <= Levels.VerticalMeters + other.Levels.VerticalMeters;
    }

    /// <summary>The protection levels of any point, however it was found.</summary>
    public ProtectionLevels LevelsFrom(Vector3D point)
    {
        Vector3D apart = LocalFrame.At(Centre).ToEnu(point - Centre);
        return new ProtectionLevels(Levels.HorizontalMeters + double.Hypot(apart.X, apart.Y), Levels.VerticalMeters + Math.Abs(apart.Z));
    }

    public bool IsNarrowerSomewhere(in Region other) =>
        Levels.HorizontalMeters < other.Levels.HorizontalMeters || Levels.VerticalMeters < other.Levels.VerticalMeters;
}

/// <summary>What one lane makes of an epoch. The default value has no fix, and claims nothing.</summary>
internal readonly record struct Solution
{
    public PositionMode Mode { get; init; }

    public EpochStatus Status { get; init; }

    public Vector3D? Position { get; init; }

    /// <summary>Null unless the status is Ok or Excluded.</summary>
    public Region? Region { get; init; }

    /// <summary>The region, and the rest of the verdict, meet every limit of the operation.</summary>
    public bool IsAvailable { get; init; }

    public Velocity? Velocity { get; init; }

    /// <summary>How its constellations stand to each other; null without a position.</summary>
    public VoteOutcome? Vote { get; init; }

    /// <summary>Two constellations had a position of their own, so an agreement means something.</summary>
    public bool CouldCompare { get; init; }

    /// <summary>It lies further from the same lane's last position than the velocity explains.</summary>
    public bool HasJumped { get; init; }

    /// <summary>The satellites, and whatever else only the solution in force needs. They last until the lane's next epoch.</summary>
    public SolutionDetails? Details { get; init; }
}
