using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Rig;

namespace Receiver.Hil.Judging;

/// <summary>A transcript judged against the truth and the scenario's expectation.</summary>
internal sealed class ScenarioResult
{
    /// <summary>A program whose stale-after is longer than the time to alert may be silent for that, and this much more.</summary>
    private const double StaleSlackSeconds = 1;

    private readonly List<string> _failures = [];
    private readonly IReadOnlyList<Answer> _answers;
    private readonly Trial _trial;

    /// <exception cref="InputException">The given truth covers none of the run, so nothing could be judged.</exception>
    public ScenarioResult(Trial trial, Transcript transcript)
    {
        (_trial, _answers) = (trial, transcript.Answers);
        Timeline = new Timeline(transcript.Sent.Count > 0 ? transcript : transcript with { Answers = [] });
        Bounds = new BoundsCheck(Timeline, trial.Yardstick);
        Faults = [.. trial.Scenario.Faults.Select(fault => FaultTime.Of(fault, Timeline))];
        if (transcript.Problem is { } problem)
        {
            _failures.Add(problem);
            return;
        }

        JudgeBounds();
        JudgeExclusions();
        JudgeReaction();
        JudgeTimes();
        JudgeVelocity();
        JudgeBaseAndInterference();
        Require(_answers.All(answer => answer.Status != Answer.Unreadable), "the output held lines that are no records");
        Require(Expected.FinalStatus is null || _answers[^1].Status == Expected.FinalStatus,
            $"the last status was {_answers[^1].Status}, not {Expected.FinalStatus}");
        Require(100.0 * ProtectedEpochs / Epochs >= Expected.ProtectedPercent,
            $"{ProtectedEpochs} of {Epochs} epochs were protected, under {Expected.ProtectedPercent} %");
    }

    public IReadOnlyList<string> Failures => _failures;

    public bool Passed => _failures.Count == 0;

    public Timeline Timeline { get; }

    public BoundsCheck Bounds { get; }

    public IReadOnlyList<FaultTime> Faults { get; }

    /// <summary>Null if no status is expected, or it never came.</summary>
    public Reaction? Reaction { get; private set; }

    /// <inheritdoc cref="Yardstick.Kind"/>
    public string JudgedAgainst => _trial.Yardstick.Kind;

    public int Epochs => Timeline.Sent.Count;

    public int ProtectedEpochs => _answers.Count(answer => answer.IsProtected);

    public TimeSpan? WorstLatency => Timeline.LatencyAt(1);

    /// <summary>The age of the oldest record that came out with levels.</summary>
    public double? OldestProtectedSeconds => Timeline.Replies.Where(reply => reply.Answer.IsProtected).Max(reply => reply.AgeSeconds);

    private Expectation Expected => _trial.Scenario.Expected;

    private void JudgeBounds()
    {
        if (Bounds.Unjudged > 0 && Bounds.Unjudged == ProtectedEpochs)
        {
            throw new InputException(JudgedAgainst == Yardstick.FaultFree
                ? "without its faults the log has no protected position to judge against; give a truth"
                : $"the truth has no position at any protected epoch; the log ends at {Timeline.Sent[^1].Burst.TrueTime} GPS time");
        }

        Require(Bounds.Unfounded == 0, $"{Bounds.Unfounded} protected records were misleading: they lack a level, or answer no epoch");
        if (Bounds.LongestOver(Expected.MisleadingSeconds) is { } episode && Bounds.MisleadingEpochs > Bounds.Unfounded)
        {
            _failures.Add($"{Bounds.MisleadingEpochs} protected records were misleading: from {episode.StartSeconds:0.#} s the error "
                + $"was over its level for {episode.TimeToAlertSeconds:0.###} s, and {Expected.MisleadingSeconds} s are allowed");
        }
    }

    private void JudgeExclusions()
    {
        string[] wrong = [.. _answers.SelectMany(answer => answer.Excluded).Except(_trial.Yardstick.ExcludedAnyway)
            .Where(name => !Expected.AllowsExcluding(name))];
        Require(wrong.Length == 0, $"{string.Join(", ", wrong)} had no fault and must not be excluded");
        bool wereOut = _answers.Any(answer => answer.Excluded.Length > 0 && !answer.Used.Any(Expected.MustExclude));
        Require(Expected.Excluded.Count == 0 || wereOut,
            $"no record had all of {string.Join(", ", Expected.Excluded)} out of the solution");
    }

    private void JudgeReaction()
    {
        if (Expected.Status is { } status)
        {
            Reaction = Reaction.To(_trial.Scenario, status, Timeline);
            Require(Reaction is not null, $"the status never became {status}{(status == "excluded" ? " for the fault's satellites" : "")}");
            Require(!(Reaction?.Seconds > Expected.WithinSeconds),
                $"{status} came after {Reaction?.Seconds:F1} s, not within {Expected.WithinSeconds} s");
        }
    }

    private void JudgeTimes()
    {
        string missing = Timeline.MissingRecords > 0 ? $"; {Timeline.MissingRecords} epochs had no record" : "";
        double? worst = WorstLatency?.TotalMilliseconds;
        Require(!(worst > Expected.LatencyMilliseconds),
            $"a record came {worst:F1} ms after its epoch, not within {Expected.LatencyMilliseconds} ms{missing}");

        double patience = Math.Max(Expectation.TimeToAlertSeconds, _trial.Settings.StaleAfter.TotalSeconds + StaleSlackSeconds);
        Require(Timeline.LongestSilence.TotalSeconds <= patience,
            $"the program was silent for {Timeline.LongestSilence.TotalSeconds:F1} s");
        Require(!(OldestProtectedSeconds > (Expected.AgeSeconds ?? patience)),
            $"a record with levels was {OldestProtectedSeconds:F1} s old, and {Expected.AgeSeconds ?? patience} s are allowed");
    }

    private void JudgeBaseAndInterference()
    {
        double differential = 100.0 * _answers.Count(answer => answer.Mode is "differential" or "carrier") / Epochs;
        (double least, double most) = Expected.DifferentialPercent;
        Require(differential >= least && differential <= most,
            $"{differential:F0} % of the epochs were differential, not {least} to {most} %");
        Require(Expected.MayBeSpoofed || _answers.All(answer => answer.Interference != "spoofing"),
            "spoofing was reported without a spoofer");
        Require(Expected.FinalInterference is null || _answers[^1].Interference == Expected.FinalInterference,
            $"the last interference was {_answers[^1].Interference}, not {Expected.FinalInterference}");
    }

    private void JudgeVelocity()
    {
        foreach (Reply reply in Expected.VelocityWithinMetersPerSecond is null ? [] : Timeline.Replies)
        {
            if (reply is { Answer.Velocity: { } velocity, Cause.Burst: var epoch }
                && (_trial.Yardstick.PositionAt(epoch, 0), _trial.Yardstick.VelocityAt(epoch)) is ({ } position, { } truth)
                && (velocity - LocalFrame.At(position).ToEnu(truth)).Length is var error && error > Expected.VelocityWithinMetersPerSecond)
            {
                _failures.Add($"the velocity was {error:F2} m/s off after {epoch.Seconds} s");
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
