using Receiver.Protocols.Ubx;

namespace Receiver.Monitor.Interference;

/// <summary>A reason not to believe a solution that has passed its own tests.</summary>
internal enum Doubt
{
    None,
    ConstellationsDisagree,
    SpoofedData,
    SpoofedJump,
    SpoofedConstellation,
}

/// <summary>What the guard knows, in one epoch, against the threat model.</summary>
internal readonly record struct Evidence
{
    /// <summary>The sign of spoofing that is being held.</summary>
    public Doubt Spoofing { get; init; }

    /// <summary>The one that this very epoch shows.</summary>
    public Doubt NewSpoofing { get; init; }

    /// <summary>The corrected ranges show constellations apart, or lately did, which the standalone ones may be too blunt to see.</summary>
    public bool HasUnseenSplit { get; init; }

    /// <summary>The signals are weak and uneven.</summary>
    public bool HasReflections { get; init; }

    public bool IsOutvoted { get; init; }

    public bool IsJammed { get; init; }

    /// <summary>The receiver's own opinion, passed on as it is.</summary>
    public (ReceiverFlag Jamming, ReceiverFlag Spoofing) Receiver { get; init; }
}
