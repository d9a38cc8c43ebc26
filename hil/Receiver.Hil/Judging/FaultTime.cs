using Receiver.Hil.Faults;
using Receiver.Hil.Rig;

namespace Receiver.Hil.Judging;

/// <summary>How long the program took to deal with one fault.</summary>
/// <param name="Fault">The fault.</param>
/// <param name="Outcome">"excluded", "unused", "alert", "stale", "standalone" or "unavailable"; null if it passed unnoticed.</param>
/// <param name="DetectionSeconds">From its start to the epoch of that outcome, or to the record if that is stale.</param>
/// <param name="Latency">From the last byte of that epoch to the record.</param>
internal sealed record FaultTime(Fault Fault, string? Outcome = null, double? DetectionSeconds = null, TimeSpan? Latency = null)
{
    public static FaultTime Of(Fault fault, Timeline timeline)
    {
        // What happens later than a time to alert after the fault has another cause.
        double endSeconds = fault.StartSeconds + fault.DurationSeconds;
        Reply[] replies = [.. timeline.Replies.Where(reply =>
            SecondsOf(reply) >= fault.StartSeconds && SecondsOf(reply) <= endSeconds + Expectation.TimeToAlertSeconds)];
        HashSet<string> own = [.. fault.Satellites.Select(satellite => satellite.ToString())];

        // A satellite that is lost for a moment, and comes back with its fault, was not dealt with.
        int lastUse = Array.FindLastIndex(replies, reply => SecondsOf(reply) < endSeconds && reply.Answer.Used.Any(own.Contains));
        bool isOfFix = fault.NewEffect() is FixFault;
        bool hadBase = timeline.Replies.LastOrDefault(reply => SecondsOf(reply) < fault.StartSeconds)?.Answer.Mode != "standalone";
        foreach ((int index, Reply reply) in replies.Index())
        {
            Answer answer = reply.Answer;
            bool areOut = own.Count > 0 && answer.IsProtected && !answer.Used.Any(own.Contains);
            string? outcome = answer switch
            {
                { Status: "alert" } => answer.Status,
                { Status: Answer.Stale } when own.Count == 0 => answer.Status,
                { IsAvailable: false } when isOfFix => "unavailable",
                _ when areOut && answer.Excluded.Any(own.Contains) => "excluded",
                _ when areOut && index > lastUse => "unused",
                { Mode: "standalone", IsProtected: true } when hadBase && !fault.StrikesRover => answer.Mode,
                _ => null,
            };
            if (outcome is not null)
            {
                return new FaultTime(fault, outcome, SecondsOf(reply) - fault.StartSeconds, reply.Latency);
            }
        }

        return new FaultTime(fault);
    }

    private static double SecondsOf(Reply reply) =>
        reply is { Cause: { } cause, Answer.Status: not Answer.Stale } ? cause.Burst.Seconds : reply.OutSeconds;
}
