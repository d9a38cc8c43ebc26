using Receiver.Monitor.OwnFix;

namespace Receiver.Reporting;

internal static class RulingWords
{
    /// <summary>As the record's field "gate" has it.</summary>
    public static string Name(this Ruling ruling) => ruling switch
    {
        Ruling.Wait => "idle",
        Ruling.Pass => "passing",
        Ruling.NoLevel => "no_levels",
        Ruling.OverHorizontalLimit => "over_hal",
        Ruling.OverVerticalLimit => "over_val",
        Ruling.NoObservations => "no_observations",
        Ruling.Late => "late",
        Ruling.Repeated => "repeated",
        Ruling.Queued => "slow_line",
        Ruling.NoLine => "no_line",
        _ => "incomplete",
    };

    /// <summary>Why a fix does not reach the autopilot.</summary>
    public static string Cause(this Ruling ruling) => ruling switch
    {
        Ruling.Wait => "no fix is coming from the receiver",
        Ruling.NoLevel => "there are no protection levels",
        Ruling.OverHorizontalLimit => "its HPL is over the alert limit",
        Ruling.OverVerticalLimit => "its VPL is over the alert limit",
        Ruling.NoObservations => "the raw observations of its epoch did not come within 150 ms; "
            + "they have stopped, their line overruns, or RXM-RAWX is not sent in every epoch",
        Ruling.Late => "it came too late, or its raw observations did; the receiver's line may be too slow for its messages",
        Ruling.Queued => "the autopilot's line is too slow for the receiver's messages; give both lines one baud rate",
        Ruling.Repeated => "it repeats the time of an earlier fix",
        Ruling.NoLine => "the autopilot's line is unplugged, or cannot be opened",
        _ => "it lacks a time or a coordinate to be checked by; turn on UBX-NAV-PVT or NMEA GGA",
    };
}
