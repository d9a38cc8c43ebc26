using Receiver.Gnss;

namespace Receiver.Monitor.Caching;

/// <summary>The numbers are those of the cache's file.</summary>
internal enum HoldKind : byte
{
    Satellite = 1,
    Constellation = 2,

    /// <summary>A lane's constellations have disagreed.</summary>
    Dispute = 3,

    /// <summary>The corrected ranges have shown a split that the standalone ones may not see.</summary>
    UnseenSplit = 4,
    SpoofedData = 5,
    SpoofedJump = 6,
    SpoofedConstellation = 7,
}

/// <summary>A doubt that outlives a restart. The time without the program does not count towards it.</summary>
/// <param name="Kind">What is doubted.</param>
/// <param name="LeftSeconds">How long things must yet be sound.</param>
/// <param name="LapseSeconds">When it ends anyway, if nothing tests it.</param>
/// <param name="Satellite">The one that is held, or any of its constellation.</param>
internal readonly record struct KeptHold(HoldKind Kind, double LeftSeconds, double LapseSeconds = 0, SatelliteId Satellite = default)
{
    /// <summary>Whose it is.</summary>
    public PositionMode Lane { get; init; }

    public bool IsOfSpoofing => Kind >= HoldKind.SpoofedData;
}
