using Receiver.Gnss;

namespace Receiver.Hil.Rig;

/// <summary>A transcript judged against the truth and the scenario's expectation.</summary>
internal sealed class ScenarioResult
{
    /// <summary>The time to alert of the strictest operation. No record may take longer after its epoch.</summary>
    public static readonly TimeSpan TimeToAlert = TimeSpan.FromSeconds(6);

    private readonly List<string> _failures = [];
    private readonly Transcript _transcript;
    private readonly (Answer Answer, Sending? Cause)[] _pairs;

    public ScenarioResult(Scenario scenario, Transcript transcript, TimeSpan duration)
    {
        (Scenario, _transcript, Duration) = (scenario, transcript, duration);
        _pairs = [.. Match(transcript)];
        if (transcript.Problem is { } problem)
        {
            _failures.Add(problem);
            return;
        }

        JudgeBounds();
        JudgeExclusions();
        JudgeReaction();
        JudgeVelocity();
        JudgeBaseAndInterference();
        Require(transcript.Answers.All(answer => answer.Status != Answer.Unreadable), "the output held lines that are no records");
        Require(Expected.FinalStatus is null || transcript.Answers[^1].Status == Expected.FinalStatus,
            $"the last status was {transcript.Answers[^1].Status}, not {Expected.FinalStatus}");
        Require(100.0 * ProtectedEpochs / Epochs >= Expected.ProtectedPercent,
            $"{ProtectedEpochs} of {Epochs} epochs were protected, under {Expected.ProtectedPercent} %");
        Require(!(WorstLatency > TimeToAlert), $"a record came {WorstLatency?.TotalSeconds:F1} s after its epoch");
    }

    public Scenario Scenario { get; }

    public TimeSpan Duration { get; }

    public IReadOnlyList<string> Failures => _failures;

    public bool Passed => _failures.Count == 0;

    public int Epochs => _transcript.Sent.Count;

    public int ProtectedEpochs => _pairs.Count(pair => pair.Answer.IsProtected);

    /// <summary>Protected records whose error is over a level, or that belong to no epoch that was sent.</summary>
    public int MisleadingEpochs { get; private set; }

    /// <summary>The largest error over its protection level.</summary>
    public double WorstErrorRatio { get; private set; }

    /// <summary>In the log's time, from the onset of the fault to the epoch that got the expected status.</summary>
    public double? DetectionSeconds { get; private set; }

    /// <summary>On the rig's clock, to the expected status from the last byte of its epoch, or for "stale" of the last good one.</summary>
    public TimeSpan? AlertLatency { get; private set; }

    /// <summary>From an epoch's last byte to its record. The first epoch, which meets a program still starting, is left out.</summary>
    public TimeSpan? WorstLatency =>
        _pairs.Skip(1).Where(pair => pair.Answer.Status != "stale").Max(pair => Latency(pair.Answer, pair.Cause));

    private Expectation Expected => Scenario.Expected;

    private static TimeSpan? Latency(Answer answer, Sending? cause) => answer.Arrived - cause?.Finished;

    /// <summary>Each record with the first epoch of its time tag that no earlier record has answered.</summary>
    private static IEnumerable<(Answer, Sending?)> Match(Transcript transcript)
    {
        List<Sending> sent = [.. transcript.Sent];
        int next = 0;
        foreach (Answer answer in transcript.Answers)
        {
            int found = answer.Status == "stale" ? -1 : sent.FindIndex(next, sending => answer.Answers(sending.Burst.Tag));
            next = found < 0 ? next : found + 1;
            bool isRepeat = found > 0 && sent[found - 1].Burst.Tag == sent[found].Burst.Tag;
            yield return (answer, found < 0 || isRepeat ? null : sent[found]);
        }
    }

    private void JudgeBounds()
    {
        double? firstOverSeconds = null;
        foreach ((Answer answer, Sending? cause) in _pairs.Where(pair => pair.Answer.IsProtected))
        {
            if (cause is null || answer is not { Position: { } position, HplMeters: { } hpl, VplMeters: { } vpl })
            {
                MisleadingEpochs++;
                continue;
            }

            double ratio = Misleading.ErrorRatio(position, Scenario.TruthAt(cause.Burst.Seconds), hpl, vpl);
            WorstErrorRatio = Math.Max(WorstErrorRatio, ratio);
            firstOverSeconds ??= ratio <= 1 ? null : cause.Burst.Seconds;
            MisleadingEpochs += ratio <= 1 || cause.Burst.Seconds - firstOverSeconds < Expected.MisleadingSeconds ? 0 : 1;
        }

        Require(MisleadingEpochs == 0, $"{MisleadingEpochs} protected records were misleading");
    }

    private void JudgeExclusions()
    {
        // A letter stands for its whole constellation.
        bool IsExpected(string name) => Expected.Excluded.Any(expected => name.StartsWith(expected, StringComparison.Ordinal));

        string[] wrong = [.. _transcript.Answers.SelectMany(answer => answer.Excluded).Distinct()
            .Where(name => !IsExpected(name) && !Expected.MayExclude.Any(allowed => name.StartsWith(allowed, StringComparison.Ordinal)))];
        Require(wrong.Length == 0, $"{string.Join(", ", wrong)} had no fault and must not be excluded");
        Require(
            Expected.Excluded.Count == 0 || _transcript.Answers.Any(answer => answer.Excluded.Length > 0 && !answer.Used.Any(IsExpected)),
            $"no record had all of {string.Join(", ", Expected.Excluded)} out of the solution");
    }

    private void JudgeReaction()
    {
        if (Expected.Status is not { } status)
        {
            return;
        }

        double onsetSeconds = Scenario.Faults.Select(fault => fault.StartSeconds).DefaultIfEmpty().Min();
        Sending lastGood = _transcript.Sent.LastOrDefault(sending => sending.Burst.Seconds < onsetSeconds, _transcript.Sent[0]);
        (Answer? reaction, Sending? cause) = _pairs.FirstOrDefault(pair =>
            pair.Answer.Status == status
                && (status == "stale" ? pair.Answer.Arrived > lastGood.Finished : pair.Cause?.Burst.Seconds >= onsetSeconds));
        if (reaction is null)
        {
            _failures.Add($"the status never became {status}");
            return;
        }

        DetectionSeconds = cause?.Burst.Seconds - onsetSeconds;
        AlertLatency = Latency(reaction, cause ?? lastGood);
        double seconds = DetectionSeconds.GetValueOrDefault() + AlertLatency.GetValueOrDefault().TotalSeconds;
        Require(seconds <= Expected.WithinSeconds, $"{status} came after {seconds:F1} s, not within {Expected.WithinSeconds} s");
    }

    private void JudgeBaseAndInterference()
    {
        double differential = 100.0 * _transcript.Answers.Count(answer => answer.Mode == "differential") / Epochs;
        (double least, double most) = Expected.DifferentialPercent;
        Require(differential >= least && differential <= most, $"{differential:F0} % of the epochs were differential, not {least} to {most} %");
        Require(Expected.MayBeSpoofed || _transcript.Answers.All(answer => answer.Interference != "spoofing"), "spoofing was reported without a spoofer");
        Require(Expected.FinalInterference is null || _transcript.Answers[^1].Interference == Expected.FinalInterference,
            $"the last interference was {_transcript.Answers[^1].Interference}, not {Expected.FinalInterference}");
    }

    private void JudgeVelocity()
    {
        foreach ((Answer answer, Sending? cause) in _pairs)
        {
            if (answer.Velocity is not { } velocity || cause?.Burst.Seconds is not { } seconds)
            {
                continue;
            }

            double error = (velocity - LocalFrame.At(Scenario.TruthAt(seconds)).ToEnu(Scenario.TrueVelocityAt(seconds))).Length;
            if (error > Expected.VelocityWithinMetersPerSecond)
            {
                _failures.Add($"the velocity was {error:F2} m/s off after {seconds} s");
                return;
            }
        }
    }

    private void Require(bool condition, string failure)
    {
        if (!condition)
        {
            _failures.Add(failure);
        }
    }
}
