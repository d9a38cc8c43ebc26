namespace Receiver.Monitor.OwnFix;

/// <summary>What becomes of a fix at the gate.</summary>
internal enum Ruling
{
    /// <summary>Nothing is decided yet.</summary>
    Wait,
    Pass,

    /// <summary>Its epoch has no region.</summary>
    NoLevel,
    OverHorizontalLimit,
    OverVerticalLimit,

    /// <summary>The observations of its epoch did not come in time.</summary>
    NoObservations,

    /// <summary>It is older than the newest region, or its region has expired.</summary>
    Late,
    Repeated,

    /// <summary>It lacks the time or the coordinates by which it could be checked.</summary>
    Incomplete,

    /// <summary>It would be old by the time that the autopilot's line had carried it.</summary>
    Queued,

    /// <summary>The autopilot's line is not open, so nothing reaches it.</summary>
    NoLine,
}
