using System.CommandLine;
using Receiver.Integrity;

namespace Receiver.Running.Programs;

/// <summary><c>--algorithm</c>, for the commands that run the engine without the monitor's settings.</summary>
internal sealed class AlgorithmOption : Option<string>
{
    public AlgorithmOption()
        : base("--algorithm")
    {
        Description = "Plan for the lowest levels, or as published [default: tuned]";
        this.AcceptOnlyFromAmong("tuned", "baseline");
    }

    public IntegrityAlgorithm ValueIn(ParseResult parsed, IntegrityAlgorithm otherwise = IntegrityAlgorithm.Tuned) => parsed.GetValue(this) switch
    {
        "tuned" => IntegrityAlgorithm.Tuned,
        "baseline" => IntegrityAlgorithm.Baseline,
        _ => otherwise,
    };
}
