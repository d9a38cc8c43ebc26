using System.CommandLine;
using System.Text.Json;
using Receiver.Files;
using Receiver.Running.Programs;

namespace Receiver.Hil.Campaign;

/// <summary>"campaign": seeded random runs through the whole pipeline.</summary>
internal static class CampaignCommand
{
    private const long MaxRuns = 100_000_000;

    public static Command Create()
    {
        var runs = new Option<long>("--runs") { Description = "How many runs to play.", DefaultValueFactory = _ => 1000 };
        var seed = new Option<int>("--seed") { Description = "The same seed gives the same runs and counts.", DefaultValueFactory = _ => 1 };
        var failures = new Option<string>("--failures")
        {
            Description = "The folder in which each failing run is written as a scenario file.",
            DefaultValueFactory = _ => "campaign-failures",
        };
        Option<string> mode = new Option<string>("--mode")
        {
            Description = "Whether the runs have a base station; mixed gives one to every second. With carrier, they aim at the proof.",
            DefaultValueFactory = _ => "mixed",
        }.AcceptOnlyFromAmong("mixed", "standalone", "differential", "carrier");
        Option<string> position = new Option<string>("--position")
        {
            Description = "With receiver, the runs have a wrong fix of the receiver's own, and a gate; mixed gives those to two in ten.",
            DefaultValueFactory = _ => "mixed",
        }.AcceptOnlyFromAmong("mixed", "araim", "receiver");
        var show = new Option<long?>("--show") { Description = "Play nothing, and print the run of this number as a scenario file." };
        Option<string> format = new Option<string>("--format")
        {
            Description = "How to print the counts.",
            DefaultValueFactory = _ => "text",
        }.AcceptOnlyFromAmong("text", "json");
        var command = new Command("campaign", "Play random skies, faults and harmless events through the monitor, and count what misleads.")
        {
            runs, seed, mode, position, failures, show, format,
        };
        command.SetAction(parsed =>
        {
            (int chosenSeed, string? chosenMode) = (parsed.GetValue(seed), parsed.GetValue(mode));
            string? chosenPosition = parsed.GetValue(position);
            RunPlan PlanOf(long run)
            {
                RunPlan plan = chosenMode == "carrier"
                    ? CarrierDraw.PlanOf(chosenSeed, run)
                    : CampaignResult.PlanOf(chosenSeed, run, chosenMode == "differential" || (chosenMode == "mixed" && run % 2 == 1));
                bool hasGate = chosenPosition == "receiver" || (chosenPosition == "mixed" && run % 10 >= 8);
                return hasGate ? FixDraw.AddTo(plan, new Dice(~chosenSeed, run)) : plan;
            }

            if (parsed.GetValue(show) is { } shown)
            {
                Console.Write(PlanOf(shown).ToScenarioText());
                return ExitCode.Done;
            }

            long count = parsed.GetValue(runs) is >= 1 and <= MaxRuns and var given ? given : throw new UsageException($"--runs must be from 1 to {MaxRuns}");
            CampaignResult result = LongJob.Run("runs", advance => new CampaignResult().Play(count, PlanOf, advance));
            if (parsed.GetValue(format) == "json")
            {
                PrintJson(result, parsed.GetValue(seed));
            }
            else
            {
                PrintText(result);
            }

            WriteFailures(result, parsed.GetRequiredValue(failures));
            return result.Passed ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static void WriteFailures(CampaignResult result, string folder)
    {
        foreach (RunJudge run in result.Failed)
        {
            string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{run.Plan.Name}.toml");
            AtomicFile.Write(path, run.Plan.ToScenarioText());
            string failure = run.Misled && !run.Plan.IsBeyondPriors
                ? $"misleads, with an error of {run.WorstRatio:F2} times the level"
                : run.HeldWrongIntegers ? "held wrong integers"
                : run.FalselySpoofed ? "called spoofed without a spoofer"
                : run.Unprotected ? "never had a level"
                : "lost protection without need";
            Console.Error.WriteLine($"{path}: {failure}");
        }
    }

    private static void PrintText(CampaignResult result) => Console.WriteLine($"""
        runs                           {result.Runs}
        epochs                         {result.Epochs}, {100.0 * result.ProtectedEpochs / Math.Max(result.Epochs, 1):F1} % protected
        runs with a base               {result.DifferentialRuns}, with {result.DifferentialEpochs} differential epochs
        runs with proved integers      {result.CarrierRuns}, with {result.CarrierEpochs} carrier epochs
          wrong ones; worst over level {result.WrongIntegerRuns}; {result.WorstCarrierRatio:F3}
        runs with a wrong fix          {result.GatedRuns}: {result.WithdrawnFixes} fixes withdrawn, {result.PassedFixes} passed
          worst that passed over level {result.WorstPassedRatio:F3}
        runs with a fault              {result.FaultyRuns}, detected in {result.DetectedRuns}
        runs with a restart            {result.RestartedRuns}
        misleading runs                {result.MisleadingRuns}
        worst error over level         {result.WorstRatio:F3}, in run {result.WorstRun}
          standalone; differential     {result.WorstStandaloneRatio:F3}; {result.WorstDifferentialRatio:F3}
        runs beyond the priors         {result.BeyondPriorsRuns}, of which {result.BeyondPriorsMisleadingRuns} mislead
        runs with a wrong exclusion    {result.WrongExclusionRuns}
        protection lost without need   {result.LostProtectionRuns}
        runs without protection        {result.UnprotectedRuns} ({result.LostProtectionAllowed} allowed with the line above)
        called spoofed without cause   {result.FalselySpoofedRuns}
        {(result.Passed ? "passed" : "FAILED")}
        """);

    private static void PrintJson(CampaignResult result, int seed)
    {
        using (var json = new Utf8JsonWriter(Console.OpenStandardOutput()))
        {
            json.WriteStartObject();
            json.WriteNumber("version", 1);
            json.WriteNumber("seed", seed);
            json.WriteNumber("runs", result.Runs);
            json.WriteNumber("epochs", result.Epochs);
            json.WriteNumber("protected_epochs", result.ProtectedEpochs);
            json.WriteNumber("differential_runs", result.DifferentialRuns);
            json.WriteNumber("differential_epochs", result.DifferentialEpochs);
            json.WriteNumber("falsely_spoofed_runs", result.FalselySpoofedRuns);
            json.WriteNumber("faulty_runs", result.FaultyRuns);
            json.WriteNumber("detected_runs", result.DetectedRuns);
            json.WriteNumber("misleading_runs", result.MisleadingRuns);
            json.WriteNumber("restarted_runs", result.RestartedRuns);
            json.WriteNumber("wrong_exclusion_runs", result.WrongExclusionRuns);
            json.WriteNumber("lost_protection_runs", result.LostProtectionRuns);
            json.WriteNumber("worst_ratio", Math.Round(result.WorstRatio, 4));
            json.WriteNumber("worst_run", result.WorstRun);
            json.WriteNumber("worst_standalone_ratio", Math.Round(result.WorstStandaloneRatio, 4));
            json.WriteNumber("worst_differential_ratio", Math.Round(result.WorstDifferentialRatio, 4));
            json.WriteNumber("beyond_priors_runs", result.BeyondPriorsRuns);
            json.WriteNumber("beyond_priors_misleading_runs", result.BeyondPriorsMisleadingRuns);
            json.WriteNumber("unprotected_runs", result.UnprotectedRuns);
            json.WriteNumber("wrong_fix_runs", result.GatedRuns);
            json.WriteNumber("withdrawn_fixes", result.WithdrawnFixes);
            json.WriteNumber("passed_fixes", result.PassedFixes);
            json.WriteNumber("worst_passed_ratio", Math.Round(result.WorstPassedRatio, 4));
            json.WriteNumber("carrier_runs", result.CarrierRuns);
            json.WriteNumber("carrier_epochs", result.CarrierEpochs);
            json.WriteNumber("wrong_integer_runs", result.WrongIntegerRuns);
            json.WriteNumber("worst_carrier_ratio", Math.Round(result.WorstCarrierRatio, 4));
            json.WriteBoolean("passed", result.Passed);
            json.WriteEndObject();
        }

        Console.WriteLine();
    }
}
