namespace Receiver.Running.Gate;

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
}

internal static class RulingWords
{
    public static string Cause(this Ruling ruling) => ruling switch
    {
        Ruling.NoLevel => "there are no protection levels",
        Ruling.OverHorizontalLimit => "its HPL is over the alert limit",
        Ruling.OverVerticalLimit => "its VPL is over the alert limit",
        Ruling.NoObservations => "the raw observations of its epoch did not come within 150 ms; "
            + "they have stopped, their line overruns, or RXM-RAWX is not sent in every epoch",
        Ruling.Late => "it came too late, or its raw observations did; the receiver's line may be too slow for its messages",
        Ruling.Queued => "the autopilot's line is too slow for the receiver's messages; give both lines one baud rate",
        Ruling.Repeated => "it repeats the time of an earlier fix",
        _ => "it lacks a time or a coordinate to be checked by; turn on UBX-NAV-PVT or NMEA GGA",
    };
}
