using Receiver.Hil.Judging;

namespace Receiver.Hil.Rig;

/// <summary>What became of one scenario of a batch: a result, an error, or neither if it was left out.</summary>
internal sealed record TestCase(string Name)
{
    public string Description { get; init; } = "";

    public ScenarioResult? Result { get; init; }

    /// <summary>Why it could not be run.</summary>
    public string? Error { get; init; }

    /// <summary>Why it does not apply to the target.</summary>
    public string? LeftOut { get; init; }

    public TimeSpan Duration { get; init; }

    public bool Passed => Result?.Passed == true;

    public IReadOnlyList<string> Problems => Error is null ? Result?.Failures ?? [] : [Error];

    /// <summary>What limits the worth of the result.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            if (Result?.JudgedAgainst == Yardstick.FaultFree)
            {
                yield return "there is no truth, so positions are judged against the same log without the faults";
            }

            if (Result?.Bounds.Unjudged > 0)
            {
                yield return $"{Result.Bounds.Unjudged} protected records had nothing to be judged against";
            }
        }
    }

    /// <summary>The numbers of the result, under their names in JSON and JUnit.</summary>
    public (string Name, double? Value)[] Figures =>
    [
        ("epochs", Result?.Epochs),
        ("protected", Result?.ProtectedEpochs),
        ("misleading", Result?.Bounds.MisleadingEpochs),
        ("worst_error_ratio", Rounded(Result?.Bounds.WorstRatio)),
        ("detection_s", Rounded(Result?.Reaction?.DetectionSeconds)),
        ("alert_latency_ms", Result?.Reaction?.Latency.TotalMilliseconds),
        ("worst_latency_ms", Result?.WorstLatency?.TotalMilliseconds),
        ("time_to_alert_s", Rounded(Result?.Bounds.TimeToAlertSeconds)),
        ("median_latency_ms", Result?.Timeline.LatencyAt(0.5)?.TotalMilliseconds),
        ("percentile999_latency_ms", Result?.Timeline.LatencyAt(0.999)?.TotalMilliseconds),
        ("missing_records", Result?.Timeline.MissingRecords),
        ("oldest_protected_s", Rounded(Result?.OldestProtectedSeconds)),
        ("unjudged", Result?.Bounds.Unjudged),
    ];

    public static double? Rounded(double? value) => value is { } number ? Math.Round(Math.Min(number, double.MaxValue), 3) : null;
}
