using Receiver.Hil.Lines;
using Receiver.Hil.Streams;

namespace Receiver.Hil.Rig;

/// <summary>An epoch on the rig's clock.</summary>
/// <param name="Burst">The epoch, without its bytes.</param>
/// <param name="Measured">When the receiver measured it.</param>
/// <param name="Finished">When its last byte left the rig.</param>
internal sealed record Sending(Burst Burst, TimeSpan Measured, TimeSpan Finished);

/// <summary>Everything that crossed the wires in one scenario, and when the rig stopped listening.</summary>
internal sealed record Transcript(IReadOnlyList<Sending> Sent, IReadOnlyList<Answer> Answers, TimeSpan Ended, string? Problem = null);

/// <summary>
/// Plays a scenario to a target. The next epoch goes out as soon as the last is answered, and at the latest when it is
/// due, so a run is quick while the program keeps up and takes real time whenever there is silence to be noticed.
/// </summary>
internal sealed class ScenarioRunner
{
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan StartRetry = TimeSpan.FromSeconds(1);

    /// <summary>Just over the time to alert, so that a last record that never comes is too late.</summary>
    private static readonly TimeSpan LastPatience = TimeSpan.FromSeconds(Expectation.TimeToAlertSeconds + 0.1);

    private readonly List<Sending> _sent = [];
    private readonly List<Answer> _answers = [];
    private readonly Target _target;
    private readonly bool _realTime;
    private readonly int? _baud;

    private ScenarioRunner(Target target, bool realTime, int? baud) => (_target, _realTime, _baud) = (target, realTime, baud);

    /// <param name="trial">What to play.</param>
    /// <param name="target">The program.</param>
    /// <param name="realTime">Every epoch waits until it is due.</param>
    /// <param name="baud">The speed of the line; null for one that takes no time.</param>
    public static Transcript Run(Trial trial, Target target, bool realTime, int? baud = null)
    {
        var runner = new ScenarioRunner(target, realTime || trial.NeedsRealTime, baud);
        double neededBaud = trial.BytesPerSecond * Pacer.BitsPerByte;

        // Such a line falls behind without end, which only a scenario about staleness can mean.
        string? problem = neededBaud > baud && trial.Scenario.Expected.Status != Answer.Stale
            ? $"the log needs {neededBaud:F0} baud on average, and the line has {baud}"
            : runner.Play(trial.Bursts());
        return new Transcript(runner._sent, runner._answers, target.Now, problem);
    }

    /// <returns>What ended the run early; null if nothing did.</returns>
    private string? Play(IEnumerable<Burst> bursts)
    {
        foreach (Burst burst in bursts)
        {
            TimeSpan measured = _sent.Count > 0 ? AwaitTurn(burst) : default;
            bool restarts = _sent.Count > 0 && burst.Restart != RestartKind.None;
            if (restarts)
            {
                _target.Restart(burst.Restart);

                // What the old program still said is judged.
                Collect(_target.Now, awaited: null);
            }

            if (_sent.Count > 0 && (!restarts || burst.IsDamaged))
            {
                _sent.Add(Send(burst, measured));
            }
            else if (!Start(burst))
            {
                return _target.Death ?? $"the program did not answer the first epoch in {StartPatience.TotalSeconds} s";
            }

            if (_target.Death is { } death)
            {
                return death;
            }
        }

        Collect(_sent.Count > 1 ? _target.Now + LastPatience : default, _sent[^1]);
        return _target.Death;
    }

    /// <returns>When the epoch counts as measured. Counting from the one before keeps the rig's own delays from adding up.</returns>
    private TimeSpan AwaitTurn(Burst burst)
    {
        Sending last = _sent[^1];
        TimeSpan due = last.Measured + TimeSpan.FromSeconds(burst.Seconds - last.Burst.Seconds);
        if (burst.UnpluggedWhileHeld)
        {
            Collect(due, awaited: null);
            _target.SetPlugged(false);
        }

        bool isAnswered = _sent.Count == 1 && !_realTime;
        Collect(isAnswered ? default : due + TimeSpan.FromSeconds(burst.DelaySeconds), _realTime ? null : last);
        return due < _target.Now ? due : _target.Now;
    }

    /// <summary>
    /// The clock is read before the last byte goes out. Afterwards would be too late: that byte wakes the program, which may
    /// take the processor from the rig and answer first.
    /// </summary>
    private Sending Send(Burst burst, TimeSpan measured)
    {
        int last = Math.Max(burst.Bytes.Length - 1, 0);
        _target.SetPlugged(!burst.Unplugged);
        _target.Send(burst.Bytes.AsSpan(..last), TimeSpan.FromSeconds((double)burst.LineBytes * Pacer.BitsPerByte / _baud ?? 0));
        var sending = new Sending(burst with { Bytes = [] }, measured, _target.Now);
        _target.Send(burst.Bytes.AsSpan(last));
        return sending;
    }

    /// <summary>Repeats the first epoch until the program is up. What it said before that is not judged.</summary>
    private bool Start(Burst first)
    {
        TimeSpan giveUp = _target.Now + StartPatience;
        int earlier = _answers.Count;
        Sending sending;
        do
        {
            if (_target.Now > giveUp || _target.Death is not null)
            {
                return false;
            }

            sending = Send(first, _target.Now);
        }
        while (!Collect(_target.Now + StartRetry, sending));

        // The log's time starts with that answer.
        _answers.RemoveRange(earlier, _answers.Count - 1 - earlier);
        TimeSpan answered = _answers[^1].Arrived;
        _sent.Add(new Sending(sending.Burst, answered - TimeSpan.FromSeconds(first.DelaySeconds), answered));
        return true;
    }

    /// <summary>Gathers records until the deadline. True if it ended early because the awaited epoch was answered.</summary>
    private bool Collect(TimeSpan deadline, Sending? awaited)
    {
        while (_target.Receive(deadline) is { } answer)
        {
            _answers.Add(answer);

            // A stale record that repeats a frozen tag is no reason to hurry.
            if (awaited is not null && answer.Status != Answer.Stale && answer.Answers(awaited.Burst))
            {
                return true;
            }
        }

        return false;
    }
}
