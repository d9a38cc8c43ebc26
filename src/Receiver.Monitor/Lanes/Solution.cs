using Receiver.Gnss;
using Receiver.Monitor.Interference;

namespace Receiver.Monitor.Lanes;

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
