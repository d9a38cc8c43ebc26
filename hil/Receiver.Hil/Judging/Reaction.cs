using Receiver.Hil.Faults;
using Receiver.Hil.Rig;

namespace Receiver.Hil.Judging;

/// <summary>The record with which the first fault brought about the expected status.</summary>
/// <param name="DetectionSeconds">In the log's time, from the onset of the fault to that record's epoch; null for "stale".</param>
/// <param name="Latency">On the rig's clock, to the record from the last byte of its epoch, or for "stale" of the last good one.</param>
internal sealed record Reaction(double? DetectionSeconds, TimeSpan Latency)
{
    public double Seconds => (DetectionSeconds ?? 0) + Latency.TotalSeconds;

    /// <returns>Null if it never came.</returns>
    public static Reaction? To(Scenario scenario, string status, Timeline timeline)
    {
        double onsetSeconds = scenario.Faults.Select(fault => fault.StartSeconds).DefaultIfEmpty().Min();
        if (status == Answer.Stale)
        {
            TimeSpan lastGood = timeline.Sent.LastOrDefault(sending => sending.Burst.Seconds < onsetSeconds, timeline.Sent[0]).Finished;
            return timeline.Replies.FirstOrDefault(reply => reply.Answer.Status == status && reply.Answer.Arrived > lastGood) is { } stale
                ? new Reaction(null, stale.Answer.Arrived - lastGood)
                : null;
        }

        Func<Answer, bool> counts = status == "excluded" ? ExcludesTheFault(scenario, onsetSeconds) : _ => true;
        return timeline.Replies.FirstOrDefault(reply =>
                reply.Answer.Status == status && reply.Cause?.Burst.Seconds >= onsetSeconds && counts(reply.Answer))
            is { Cause: { } cause, Latency: { } latency }
            ? new Reaction(cause.Burst.Seconds - onsetSeconds, latency)
            : null;
    }

    /// <summary>No other exclusion may stop the clock. A first fault that only sets the scene leaves it to the later ones.</summary>
    private static Func<Answer, bool> ExcludesTheFault(Scenario scenario, double onsetSeconds)
    {
        static HashSet<string> Struck(IEnumerable<Fault> faults) =>
            [.. faults.SelectMany(fault => fault.Satellites).Select(satellite => satellite.ToString())];

        Expectation expected = scenario.Expected;
        HashSet<string> own = Struck(scenario.Faults.Where(fault => fault.StartSeconds == onsetSeconds));
        if (own.Any(expected.AllowsExcluding))
        {
            return answer => answer.Excluded.Any(own.Contains)
                && !answer.Used.Any(name => own.Contains(name) && expected.MustExclude(name));
        }

        HashSet<string> all = Struck(scenario.Faults);
        return answer => !all.Any(expected.AllowsExcluding) || answer.Excluded.Any(all.Contains);
    }
}
