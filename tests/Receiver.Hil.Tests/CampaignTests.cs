using System.Text.Json;
using Receiver.Hil.Campaign;
using Receiver.Hil.Rig;
using Receiver.Hil.Streams;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

public sealed class CampaignTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_short_campaign_passes_and_gives_the_same_counts_for_its_seed()
    {
        string Run(string seed) => RunHil("campaign", "--runs", "24", "--seed", seed, "--format", "json", "--failures", _folder.Root).Output;
        string first = Run("3");
        JsonElement counts = JsonElement.Parse(first);

        Assert.Equal((24, 0, true), (counts.GetProperty("runs").GetInt32(), counts.GetProperty("misleading_runs").GetInt32(), counts.GetProperty("passed").GetBoolean()));
        Assert.InRange(counts.GetProperty("worst_ratio").GetDouble(), 0.1, 1);
        Assert.InRange(counts.GetProperty("detected_runs").GetInt32(), 3, 23);
        Assert.Equal(first, Run("3"));
        Assert.NotEqual(first, Run("4"));
    }

    [Fact]
    public void A_fault_outside_the_threat_model_fails_the_campaign_and_its_file_repeats_the_run()
    {
        RunPlan plan = Plain with { Threats = ["false-position:sats=all,rate=5,start=10"] };
        var result = new CampaignResult();
        result.Play(1, _ => plan);
        IEnumerable<Burst> replayed = Scenario.Load(_folder.Write("failed.toml", result.Failed.Single().Plan.ToScenarioText())).Bursts();

        Assert.Equal((false, 1), (result.Passed, result.MisleadingRuns));
        Assert.Equal(plan.ToScenario().Bursts().Select(burst => burst.Bytes), replayed.Select(burst => burst.Bytes));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_level_that_was_halved_would_fail_the_runs_that_CI_plays(bool withBase)
    {
        IEnumerable<double> ratios = Enumerable.Range(0, 500)
            .Select(pair => CampaignResult.PlanOf(seed: 1, run: (2 * pair) + (withBase ? 1 : 0), withBase))
            .Where(plan => !plan.IsBeyondPriors)
            .Select(RunJudge.Play)
            .Select(run => withBase ? run.WorstDifferentialRatio : run.WorstStandaloneRatio);
        Assert.InRange(ratios.FirstOrDefault(ratio => ratio > 0.5), 0.5, 1);
    }

    [Fact]
    public void A_receiver_twice_as_noisy_as_its_sigma_fails_a_short_campaign()
    {
        static RunPlan Noisier(RunPlan plan) => plan with { Sky = [.. plan.Sky, ("noise", "2")] };
        Assert.False(new CampaignResult().Play(40, run => Noisier(CampaignResult.PlanOf(1, run, run % 2 == 1))).Passed);
    }

    [Fact]
    public void An_aimed_fault_lies_just_under_its_threshold()
    {
        RunPlan plan = Plain with { Sky = [("seconds", "1"), ("constellations", "G")] };
        string aimed = Aim.WorstFault(plan, atStart: true)!;
        double meters = new NamedValues(aimed).Number("meters", -1e4, 1e4);
        RunJudge Play(double share) => RunJudge.Play(plan with { Threats = [aimed.Replace($"={meters},", $"={share * meters},")] });

        Assert.Equal((false, true), (Play(1).Detected, Play(1.05).Detected));
        Assert.InRange(Play(1).WorstRatio, 0.35, 1);
    }

    [Fact]
    public void A_run_without_protection_counts_against_the_campaign()
    {
        CampaignResult result = new CampaignResult().Play(2, _ => Plain with { Events = ["no-pages:sats=all"] });
        Assert.Equal((2, false), (result.UnprotectedRuns, result.Passed));
    }

    [Fact]
    public void A_fault_that_the_priors_leave_out_is_counted_apart()
    {
        RunPlan plan = Plain with { Threats = ["false-position:sats=all,rate=5,start=10"], IsBeyondPriors = true };
        CampaignResult result = new CampaignResult().Play(1, _ => plan);
        Assert.Equal((true, 0, 1, 0), (result.Passed, result.MisleadingRuns, result.BeyondPriorsMisleadingRuns, result.WorstRatio));
    }

    [Theory]
    [InlineData(null, false, true)]
    [InlineData("step:sats=G07,meters=1,start=5", true, false)]
    [InlineData("step:sats=G06,meters=1,start=5", false, false)]
    public void An_exclusion_is_judged_by_the_faults_that_had_begun(string? threat, bool wrong, bool needless)
    {
        var run = RunJudge.Play(Plain with { Threats = threat is null ? [] : [threat], Events = ["step:sats=G06,meters=300,start=10"] });
        Assert.Equal((wrong, needless, false), (run.ExcludedWrongly, run.LostProtection, run.Misled));
    }

    [Theory]
    [InlineData("ground")]
    [InlineData("airborne")]
    public void The_drawn_errors_are_as_wide_as_the_bounds_claim(string environment)
    {
        List<double> squares = [];
        for (int seed = 0; seed < 12; seed++)
        {
            var sky = new SkyDescription(new Dictionary<string, string>
            {
                ["errors"] = environment,
                ["seed"] = $"{seed}",
                ["seconds"] = "300",
                ["constellations"] = "G,E",
            });
            var options = new Monitor.MonitorOptions { Environment = Enum.Parse<Monitor.AntennaEnvironment>(environment, true), Forecast = false };
            Monitor.SatelliteReport[] last = [];
            new Monitor.IntegrityMonitor(options, report => last = report.Satellites.ToArray()).Feed([.. sky.Bursts().SelectMany(burst => burst.Bytes)]);
            squares.AddRange(last.Where(each => each.ResidualMeters is not null).Select(each => Math.Pow(each.ResidualMeters!.Value / each.SigmaMeters!.Value, 2)));
        }

        // A residual also holds the nominal bias, and the error of what the other satellites predict.
        Assert.InRange(Math.Sqrt(squares.Average()), 1, 1.6);
    }

    private static RunPlan Plain { get; } =
        new("plain", new() { Operation = Monitor.Operation.Rnp01, Forecast = false }, [("seconds", "40"), ("constellations", "G,E")]);
}
