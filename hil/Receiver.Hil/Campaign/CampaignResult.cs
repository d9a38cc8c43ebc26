namespace Receiver.Hil.Campaign;

/// <summary>Plays the runs of a campaign on all cores, and adds them up. The counts depend on the seed alone.</summary>
internal sealed class CampaignResult
{
    private readonly Lock _gate = new();
    private readonly SortedList<long, RunJudge> _failed = [];

    public long Runs { get; private set; }

    public long Epochs { get; private set; }

    public long ProtectedEpochs { get; private set; }

    public long DifferentialRuns { get; private set; }

    public long DifferentialEpochs { get; private set; }

    /// <summary>Runs in which integers were proved.</summary>
    public long CarrierRuns { get; private set; }

    public long CarrierEpochs { get; private set; }

    public long WrongIntegerRuns { get; private set; }

    /// <summary>Runs with a wrong fix of the receiver's own, and a gate.</summary>
    public long GatedRuns { get; private set; }

    public long PassedFixes { get; private set; }

    public long WithdrawnFixes { get; private set; }

    /// <summary>The worst error of a fix that passed the gate, over its level.</summary>
    public double WorstPassedRatio { get; private set; }

    public long FalselySpoofedRuns { get; private set; }

    public long FaultyRuns { get; private set; }

    public long RestartedRuns { get; private set; }

    public long DetectedRuns { get; private set; }

    public long MisleadingRuns { get; private set; }

    /// <summary>Runs with a fault that no level is claimed to cover. Their errors are in none of the other counts.</summary>
    public long BeyondPriorsRuns { get; private set; }

    public long BeyondPriorsMisleadingRuns { get; private set; }

    public long UnprotectedRuns { get; private set; }

    public long WrongExclusionRuns { get; private set; }

    public long LostProtectionRuns { get; private set; }

    public double WorstRatio => Math.Max(Math.Max(WorstStandaloneRatio, WorstDifferentialRatio), WorstCarrierRatio);

    /// <summary>A standalone level that was cut to less than this share would have failed the campaign.</summary>
    public double WorstStandaloneRatio { get; private set; }

    /// <summary>The same for a differential level.</summary>
    public double WorstDifferentialRatio { get; private set; }

    public double WorstCarrierRatio { get; private set; }

    /// <summary>The first run with that ratio.</summary>
    public long WorstRun { get; private set; }

    /// <summary>Not zero, because the errors are drawn as wide as the levels allow for, which is wider than the thresholds expect.</summary>
    public long LostProtectionAllowed => 1 + (Runs / 1000);

    public bool Passed =>
        MisleadingRuns + WrongIntegerRuns + FalselySpoofedRuns == 0 && LostProtectionRuns + UnprotectedRuns <= LostProtectionAllowed;

    /// <summary>In the order of their numbers.</summary>
    public IEnumerable<RunJudge> Failed => _failed.Values;

    public static RunPlan PlanOf(int seed, long run, bool withBase)
    {
        var dice = new Dice(seed, run);
        RunPlan plan = SkyDraw.Draw($"campaign-{seed}-{run}", dice, withBase);
        return FaultDraw.AddTo(withBase ? BaseDraw.AddTo(plan, dice) : plan, dice);
    }

    public CampaignResult Play(long runs, Func<long, RunPlan> planOf, Action<double>? progress = null)
    {
        Parallel.For(0, runs, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, run =>
        {
            RunJudge judged = RunJudge.Play(planOf(run));
            lock (_gate)
            {
                Add(run, judged);
                progress?.Invoke((double)Runs / runs);
            }
        });
        return this;
    }

    private void Add(long number, RunJudge run)
    {
        Runs++;
        Epochs += run.Epochs;
        ProtectedEpochs += run.ProtectedEpochs;
        DifferentialRuns += run.Plan.Options.Base is null ? 0 : 1;
        DifferentialEpochs += run.DifferentialEpochs;
        CarrierRuns += run.CarrierEpochs > 0 ? 1 : 0;
        CarrierEpochs += run.CarrierEpochs;
        WrongIntegerRuns += run.HeldWrongIntegers ? 1 : 0;
        GatedRuns += run.Gate is null ? 0 : 1;
        PassedFixes += run.Gate?.Passed ?? 0;
        WithdrawnFixes += run.Gate?.Withdrawn ?? 0;
        FalselySpoofedRuns += run.FalselySpoofed ? 1 : 0;
        FaultyRuns += run.Plan.Threats.Count > 0 ? 1 : 0;
        RestartedRuns += run.Restarts > 0 ? 1 : 0;
        DetectedRuns += run.Detected ? 1 : 0;
        UnprotectedRuns += run.Unprotected ? 1 : 0;
        WrongExclusionRuns += run.ExcludedWrongly ? 1 : 0;
        LostProtectionRuns += run.LostProtection ? 1 : 0;
        if (run.Failed)
        {
            _failed.Add(number, run);
        }

        if (run.Plan.IsBeyondPriors)
        {
            BeyondPriorsRuns++;
            BeyondPriorsMisleadingRuns += run.Misled ? 1 : 0;
            return;
        }

        MisleadingRuns += run.Misled ? 1 : 0;
        if (run.Gate is not null)
        {
            // A fix that is far off has an error near its level by design, which would hide how near our own position comes.
            WorstPassedRatio = Math.Max(WorstPassedRatio, run.Gate.WorstRatio);
            return;
        }

        WorstRun = run.WorstRatio > WorstRatio || (run.WorstRatio == WorstRatio && number < WorstRun) ? number : WorstRun;
        WorstStandaloneRatio = Math.Max(WorstStandaloneRatio, run.WorstStandaloneRatio);
        WorstDifferentialRatio = Math.Max(WorstDifferentialRatio, run.WorstDifferentialRatio);
        WorstCarrierRatio = Math.Max(WorstCarrierRatio, run.WorstCarrierRatio);
    }
}
