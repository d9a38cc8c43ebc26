using System.CommandLine;
using Receiver.Integrity;

namespace Receiver.Running.Programs;

/// <summary><c>--algorithm</c>, for the commands that run the engine without the monitor's settings.</summary>
internal sealed class AlgorithmOption : Option<string>
{
    public AlgorithmOption()
        : base("--algorithm")
    {
        Description = "Levels from thresholds, as published, or from measured separations [default: tuned]";
        this.AcceptOnlyFromAmong([.. Names.Select(each => each.Name)]);
    }

    public static (string Name, IntegrityAlgorithm Value)[] Names { get; } =
        [("tuned", IntegrityAlgorithm.Tuned), ("baseline", IntegrityAlgorithm.Baseline), ("region", IntegrityAlgorithm.Region)];

    public IntegrityAlgorithm ValueIn(ParseResult parsed, IntegrityAlgorithm otherwise = IntegrityAlgorithm.Tuned) =>
        parsed.GetValue(this) is { } name ? Names.Single(each => each.Name == name).Value : otherwise;
}
