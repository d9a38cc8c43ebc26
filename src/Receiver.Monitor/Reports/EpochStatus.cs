namespace Receiver.Monitor;

/// <summary>How far the position of an epoch can be trusted.</summary>
public enum EpochStatus
{
    /// <summary>There is no position.</summary>
    NoFix,

    /// <summary>The receiver is silent, or its data is not current.</summary>
    Stale,

    /// <summary>There is a position, but no bound on its error.</summary>
    Unmonitored,

    /// <summary>A fault was detected and could not be excluded.</summary>
    Alert,

    /// <summary>The protection levels are valid after an exclusion.</summary>
    Excluded,

    /// <summary>All tests pass and the protection levels are valid.</summary>
    Ok,
}
