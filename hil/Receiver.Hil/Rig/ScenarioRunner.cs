using Receiver.Hil.Streams;

namespace Receiver.Hil.Rig;

/// <summary>An epoch, and when its last byte left the rig.</summary>
internal sealed record Sending(Burst Burst, TimeSpan Finished);

/// <summary>Everything that crossed the wires in one scenario.</summary>
internal sealed record Transcript(IReadOnlyList<Sending> Sent, IReadOnlyList<Answer> Answers, string? Problem);

/// <summary>
/// Plays a scenario to a target. The next epoch goes out as soon as the last is answered, and at the latest when it is
/// due, so a run is quick while the program keeps up and takes real time whenever there is silence to be noticed.
/// </summary>
internal static class ScenarioRunner
{
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan StartRetry = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LastPatience = TimeSpan.FromSeconds(6);

    public static Transcript Run(Scenario scenario, Target target, bool realTime)
    {
        List<Sending> sent = [];
        List<Answer> answers = [];
        TimeSpan due = default;
        foreach (Burst burst in scenario.Bursts())
        {
            if (sent.Count > 0)
            {
                // Counting from the due time keeps the rig's own delays from adding up in real time.
                due += TimeSpan.FromSeconds(burst.Seconds - sent[^1].Burst.Seconds);
                bool answeredAtStart = sent.Count == 1 && !realTime;
                Collect(target, answers, answeredAtStart ? default : due, realTime ? null : sent[^1]);
                due = due < target.Now ? due : target.Now;
            }

            target.SetPlugged(!burst.Unplugged);
            sent.Add(Send(target, burst));
            if (sent.Count == 1)
            {
                if (!Start(target, burst, sent, answers))
                {
                    return new Transcript(
                        sent, answers, target.Death ?? $"the program did not answer the first epoch in {StartPatience.TotalSeconds} s");
                }

                due = target.Now;
            }

            if (target.Death is { } death)
            {
                return new Transcript(sent, answers, death);
            }
        }

        Collect(target, answers, sent.Count > 1 ? target.Now + LastPatience : default, sent[^1]);
        return new Transcript(sent, answers, target.Death);
    }

    /// <summary>
    /// The clock is read before the last byte goes out. Afterwards would be too late: that byte wakes the program, which may
    /// take the processor from the rig and answer first.
    /// </summary>
    private static Sending Send(Target target, Burst burst)
    {
        int last = Math.Max(burst.Bytes.Length - 1, 0);
        target.Send(burst.Bytes.AsSpan(..last));
        var sending = new Sending(burst with { Bytes = [] }, target.Now);
        target.Send(burst.Bytes.AsSpan(last));
        return sending;
    }

    /// <summary>Repeats the first epoch until the program is up. What it said before that is not judged.</summary>
    private static bool Start(Target target, Burst first, List<Sending> sent, List<Answer> answers)
    {
        TimeSpan giveUp = target.Now + StartPatience;
        while (!Collect(target, answers, target.Now + StartRetry, sent[0]))
        {
            if (target.Now > giveUp || target.Death is not null)
            {
                return false;
            }

            sent[0] = Send(target, first);
        }

        answers.RemoveRange(0, answers.Count - 1);
        return true;
    }

    /// <summary>Gathers records until the deadline. True if it ended early because the awaited epoch was answered.</summary>
    private static bool Collect(Target target, List<Answer> answers, TimeSpan deadline, Sending? awaited)
    {
        while (target.Receive(deadline) is { } answer)
        {
            answers.Add(answer);

            // A stale record that repeats a frozen tag is no reason to hurry.
            if (awaited is not null && answer.Status != "stale" && answer.Answers(awaited.Burst.Tag))
            {
                return true;
            }
        }

        return false;
    }
}
