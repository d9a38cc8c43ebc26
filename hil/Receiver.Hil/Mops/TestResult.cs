using System.Text.Json;
using System.Text.Json.Serialization;
using Receiver.Files;
using Receiver.Monitor;

namespace Receiver.Hil.Mops;

/// <summary>The outcome of some or all shards of a plan. This is the JSON that is printed and merged.</summary>
internal sealed record TestResult(int Version, TestPlan Plan, int[] Shards, Counts Counts)
{
    public const int FormatVersion = 1;
    private const int MaxFileBytes = 1 << 20;

    public long Trials => Counts.Trials;

    public long Failures => Counts.Failures;

    /// <summary>For the full number of trials this is Blanch's equation 6.</summary>
    public long Allowed => Counts.Allowed(Trials * Plan.ScaledRisk);

    public long VerticalFailuresAllowed => Counts.Allowed(Counts.VerticalTrials * Plan.Subject.Budgets.VerticalIntegrity / Plan.ProbabilityScale);

    public long HorizontalFailuresAllowed => Counts.Allowed(Counts.HorizontalTrials * Plan.Subject.Budgets.HorizontalIntegrity / Plan.ProbabilityScale);

    public long FalseAlertsAllowed => Counts.Allowed(Counts.FaultFreeHours * Plan.Subject.CountableFalseAlertBudgets.FalseAlert);

    public long FailedExclusionsAllowed => Counts.Allowed(Counts.ExclusionBudgetBillionths / 1e9);

    public bool Passed => Trials > 0
        && Failures <= Allowed
        && Counts.VerticalFailures <= VerticalFailuresAllowed
        && Counts.HorizontalFailures <= HorizontalFailuresAllowed
        && Counts.LevelsUnderLowerBound == 0
        && Counts.FalseAlerts <= FalseAlertsAllowed
        && Counts.FailedExclusions <= FailedExclusionsAllowed;

    private string OtherAxisText => Plan.Subject.AimsUp
        ? $"horizontal failures {Counts.HorizontalFailures} in {Counts.HorizontalTrials} ({HorizontalFailuresAllowed} allowed)"
        : $"vertical failures   {Counts.VerticalFailures} in {Counts.VerticalTrials} ({VerticalFailuresAllowed} allowed)";

    private string OperationText => Plan.Operation == Operation.Lpv200 ? "lpv200" : "RNP";

    private string OriginText => string.Concat(
        new[] { (Name: "settings", Text: Plan.Settings), (Name: "made by", Text: Plan.MadeBy), (Name: "warning", Text: Plan.Warning) }
            .Where(line => line.Text is not null).Select(line => $"\n{line.Name,-20}{InputException.Printable(line.Text!)}"));

    private string PeriodText => Plan.Subject.ContinuitySeconds != 3600 ? $"periods of {Plan.Subject.ContinuitySeconds} s" : "hours";

    /// <exception cref="InputException">The files are not all the shards of one plan, each once.</exception>
    public static TestResult Merge(IReadOnlyList<string> paths)
    {
        TestResult[] parts = [.. paths.Select(Read)];
        TestPlan plan = parts[0].Plan;
        if (Array.FindIndex(parts, part => part.Plan != plan) is >= 0 and int other)
        {
            throw new InputException($"{paths[other]} was run with other settings than {paths[0]}");
        }

        int[] shards = [.. parts.SelectMany(part => part.Shards).Order()];
        return shards.Length == plan.Shards && shards.SequenceEqual(Enumerable.Range(1, shards.Length))
            ? new TestResult(FormatVersion, plan, shards, parts.Aggregate(new Counts(), (sum, part) => sum.Plus(part.Counts)))
            : throw new InputException($"the files hold shards {string.Join(", ", shards)}, but each of 1 to {plan.Shards} is needed once");
    }

    public string ToJson() => JsonSerializer.Serialize(this, TestResultJson.Default.TestResult);

    public string ToText() => $"""
        {Plan.Overbound} bound, seed {Plan.Seed}, levels x {Plan.LevelScale}, {Shards.Length} of {Plan.Shards} shards
        covers              {Plan.Algorithm} algorithm, {OperationText}, constellations {Plan.Constellations}{OriginText}
        trials              {Trials} ({Counts.FaultedTrials} with a fault, {Counts.TrialsWithExclusion} with an exclusion, {Counts.TrialsWithAlert} with an alert)
        failures            {Failures} ({Allowed} allowed)
        {OtherAxisText}
        false alerts        {Counts.FalseAlerts} in {Counts.FaultFreeHours} fault-free {PeriodText} ({FalseAlertsAllowed} allowed)
        failed exclusions   {Counts.FailedExclusions} in {Counts.ExclusionTrials} ({FailedExclusionsAllowed} allowed)
        under lower bound   {Counts.LevelsUnderLowerBound} of {Counts.LevelsChecked} levels
        {(Passed ? "passed" : "FAILED")}{(Trials < Plan.FullTrials ? $" (the full test has {Plan.FullTrials} trials)" : "")}
        """;

    private static TestResult Read(string path)
    {
        using var file = TextFile.Open(path, MaxFileBytes);
        try
        {
            return JsonSerializer.Deserialize(file.ReadToEnd(), TestResultJson.Default.TestResult) is { Version: FormatVersion } result
                ? result
                : throw new InputException($"{path} is not a result of format version {FormatVersion}");
        }
        catch (JsonException error)
        {
            throw new InputException($"{path} is not the output of 'mops --format json': {error.Message}");
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(TestResult))]
internal sealed partial class TestResultJson : JsonSerializerContext;
