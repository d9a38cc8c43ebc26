using System.Collections.Concurrent;
using Receiver.Integrity;
using Receiver.Integrity.Numerics;
using Receiver.Monitor;
using Receiver.Monitor.Models;
using Receiver.Reporting;
using Receiver.Running.Programs;

namespace Receiver.Hil.Mops;

/// <summary>The offline integrity test of the draft receiver standard, as Blanch, Walter and Liu describe it.</summary>
/// <param name="Trials">Over all shards.</param>
/// <param name="Seed">With the trial's number, it fixes every random draw.</param>
/// <param name="Overbound">The shape of the simulated errors, and of the engine's bound on them.</param>
/// <param name="LevelScale">Multiplies the engine's levels. Below 1 it shows that the test can fail.</param>
/// <param name="Shards">The number of parts into which the trials are split.</param>
/// <param name="Operation">Whose budgets and exposure apply.</param>
/// <param name="Constellations">One letter for each.</param>
/// <param name="Algorithm">A result that names none is of the baseline.</param>
/// <param name="ProbabilityScale">P_norm: above the probability of any fault in an exposure, for every sky of the test.</param>
internal sealed record TestPlan(
    long Trials,
    long Seed,
    Overbound Overbound,
    double LevelScale,
    int Shards,
    Operation Operation = Operation.Rnp01,
    string Constellations = "GE",
    IntegrityAlgorithm Algorithm = IntegrityAlgorithm.Baseline,
    double ProbabilityScale = 1.2e-3)
{
    /// <summary>The checks of the other axis, of false alerts and of failed exclusions run beside one trial in so many.</summary>
    public const int TrialsPerSideCheck = 20;

    /// <summary>Trials of one geometry that share one set of exclusion candidates.</summary>
    private const int BlockTrials = 1000;

    private const int MinExposureSeconds = 15, MaxExposureSeconds = 24 * 3600;

    /// <summary>Those of a model file; null for the operation's.</summary>
    public RiskBudgets? Budgets { get; init; }

    /// <summary>
    /// Of the monitor that is tested, as options of "araim run". Null in a result of an earlier release, as are the next two.
    /// </summary>
    public string? Settings { get; init; }

    /// <summary>With the hashes of its files, so that only shards of the same models are merged.</summary>
    public string? MadeBy { get; init; }

    public string? Warning { get; init; }

    internal TestSubject Subject =>
        new(Operation, Constellations, Overbound, Algorithm) { Model = Own.Model, SupportData = Own.SupportData, OwnBudgets = Budgets };

    private (MonitorModel? Model, IntegritySupportData? SupportData) Own { get; init; }

    /// <summary>The probability with which a trial may fail.</summary>
    internal double ScaledRisk => Subject.Budgets.Integrity / ProbabilityScale;

    /// <summary>Equation 5.</summary>
    internal long FullTrials => (long)Math.Ceiling(Math.Pow((Math.Sqrt(2) + 1) * Normal.Quantile(Counts.TestError), 2) / ScaledRisk);

    /// <summary>The full test, in one part and with the levels as they are.</summary>
    public static TestPlan Full(TestSubject subject)
    {
        if (subject.ExposureSeconds is < MinExposureSeconds or > MaxExposureSeconds)
        {
            throw new UsageException(
                $"the test steps through an exposure, so the model's exposure_h must be from {MinExposureSeconds} s to 24 h");
        }

        // The scale is rounded up to two digits.
        double likeliest = subject.Geometries.Max(geometry => geometry.FaultProbability(subject.Budgets.ExposureHours));
        if (!(likeliest > subject.Budgets.Integrity))
        {
            throw new UsageException("faults are rarer under these support data than the integrity budget, so there is nothing to test");
        }

        double perUnit = Math.Pow(10, 1 - Math.Floor(Math.Log10(likeliest)));
        var plan = new TestPlan(
            0, 1, subject.Overbound, 1, 1, subject.Operation, subject.Constellations, subject.Algorithm,
                Math.Ceiling(likeliest * perUnit) / perUnit)
        {
            Own = (subject.Model, subject.SupportData),
            Budgets = subject.OwnBudgets,
            Settings = subject.Options.InWords(),
            MadeBy = subject.Options.Makers(),
            Warning = Hopes.Warning(subject.Options),
        };
        return plan with { Trials = plan.FullTrials };
    }

    /// <summary>Runs one shard, numbered from 1. Trials go round the geometries in turn, and the rounds go round the shards.</summary>
    public Counts Run(int shard, int threads, Action<double>? progress = null, Judge? judge = null)
    {
        TestGeometry[] geometries = Subject.Geometries;
        long rounds = (Trials + TestGeometry.Count - 1) / TestGeometry.Count, done = 0;
        var blocks = Enumerable.Range(0, (int)rounds).Where(round => round % Shards == shard - 1).Chunk(BlockTrials)
            .SelectMany(block => Enumerable.Range(0, TestGeometry.Count).Reverse().Select(geometry => (Rounds: block, Geometry: geometry))).ToList();
        var total = new Counts();
        Parallel.ForEach(
            Partitioner.Create(blocks, EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = threads },
            () => new TrialRunner(this, judge ?? ((engine, residuals, held) => engine.Test(residuals, held))),
            (block, _, runner) =>
            {
                IEnumerable<long> trials = block.Rounds.Select(round => ((long)round * TestGeometry.Count) + block.Geometry)
                    .Where(trial => trial < Trials);
                Counts counts = runner.Run(geometries[block.Geometry], trials);
                lock (blocks)
                {
                    total = total.Plus(counts);
                    progress?.Invoke((double)++done / blocks.Count);
                }

                return runner;
            },
            _ => { });
        return total;
    }
}
