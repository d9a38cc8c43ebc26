namespace Receiver.Monitor.Carrier;

/// <summary>What became of the carrier solution in one epoch.</summary>
internal enum CarrierState
{
    NotAsked,
    InForce,

    // What keeps a proof from being tried.
    NoBase,
    NoDifferential,
    TooFar,
    BaseMoved,
    BaseTooLate,
    NoBaseCarriers,
    NoRoverCarriers,
    TooFewCarriers,

    // How the last proof ended.
    Proving,
    RivalsTooNear,
    Misfit,
    SearchLimit,

    // Why the integers were dropped.
    Slipped,
    BaseChanged,
    Alert,
    Disagrees,
    Expired,

    /// <summary>The integers that are held give no level, or no better one.</summary>
    Weak,
}
