namespace Receiver.Monitor;

/// <summary>Which solution a report describes.</summary>
public enum PositionMode
{
    /// <summary>From the receiver's own ranges.</summary>
    Standalone,

    /// <summary>From ranges corrected by a base station. The levels are relative to the base's stated position.</summary>
    Differential,
}
