using Receiver.Monitor;

namespace Receiver.Reporting;

/// <summary>The four quantities that an operation may limit. One that an epoch lacks is NaN.</summary>
internal readonly record struct LimitedValues(double HplMeters, double VplMeters, double EmtMeters, double AccuracySigmaMeters)
{
    public static LimitedValues Of(EpochReport report) => new(
        report.HplMeters ?? double.NaN, report.VplMeters ?? double.NaN, report.EmtMeters ?? double.NaN, report.VerticalAccuracySigmaMeters ?? double.NaN);
}

/// <summary>Why epochs were not available: which limit they missed and by how much, and what would help. Counting allocates nothing.</summary>
internal sealed class Shortfall(MonitorOptions options, OperationLimits limits)
{
    private const int MaxReasons = 32;

    /// <summary>A cause that holds for less of the run is not worth a line.</summary>
    private const double LeastShare = 0.1;

    private readonly Limit _horizontal = new("HPL", limits.HorizontalMeters), _vertical = new("VPL", limits.VerticalMeters);
    private readonly Limit _emt = new("the EMT", limits.EmtMeters), _accuracy = new("the vertical accuracy sigma", limits.AccuracySigmaMeters);
    private readonly Dictionary<string, long> _withoutLevels = new(MaxReasons);
    private long _epochs, _protected, _available;

    /// <summary>Whether under half of the epochs were available, not counting those before the first position.</summary>
    public bool IsSevere => 2 * _available < _epochs;

    /// <summary>Whether that is mostly for want of levels, and not for their size.</summary>
    public bool LacksLevels => 2 * _protected < _epochs;

    /// <summary>What to try against a reason, short enough to follow it in a line of the live view; null if nothing is known to help.</summary>
    public static string? Hint(string? reason, Operation operation) => reason switch
    {
        Unavailable.Hpl or Unavailable.Vpl when operation == Operation.Rtk => "it needs --base, --carrier and a proof",
        Unavailable.Hpl or Unavailable.Vpl or Unavailable.Emt or Unavailable.Accuracy when operation == Operation.Lpv200 => "try --operation rnp0.1",
        Unavailable.Hpl or Unavailable.Vpl => "more sky or --base lowers it",
        Unavailable.FixNotSent => "turn on UBX-NAV-PVT",
        Unavailable.NoRedundancy => "it needs more open sky",
        _ => null,
    };

    public void Count(bool hasPosition, bool available, string? reason, in LimitedValues values)
    {
        if (_epochs == 0 && !hasPosition)
        {
            return;
        }

        _epochs++;
        _available += available ? 1 : 0;
        if (double.IsFinite(values.HplMeters))
        {
            _protected++;
            _horizontal.Add(values.HplMeters);
            _vertical.Add(values.VplMeters);
            _emt.Add(values.EmtMeters);
            _accuracy.Add(values.AccuracySigmaMeters);
        }
        else if (reason is not null && (_withoutLevels.Count < MaxReasons || _withoutLevels.ContainsKey(reason)))
        {
            _withoutLevels[reason] = _withoutLevels.GetValueOrDefault(reason) + 1;
        }
    }

    /// <summary>The median levels beside their limits; null if no epoch had any.</summary>
    public string? TypicalLevels() => _protected == 0 ? null : $"typical levels: {_horizontal.Typical()}, {_vertical.Typical()}";

    /// <summary>Each main cause, then each remedy, a line each. Nothing unless it <see cref="IsSevere"/>.</summary>
    public IEnumerable<string> Explain() => !IsSevere ? [] :
        [.. Causes().Select(cause => $"not available: {cause}"), .. Remedies().Select(remedy => $"what would help: {remedy}")];

    /// <summary>What kept a tenth or more of the unavailable epochs from being available.</summary>
    public IEnumerable<string> Causes()
    {
        foreach (Limit limit in new[] { _horizontal, _vertical, _emt, _accuracy }.Where(limit => Matters(limit.Over.Count)))
        {
            double typical = limit.Over.MedianMeters;
            yield return $"{limit.Name} was over its limit of {limit.Meters} m in {limit.Over.Count} of {_protected} epochs with levels, "
                + $"typically by {Meters(typical - limit.Meters!.Value)} (at {Meters(typical)}; the lowest was {Meters(limit.All.LeastMeters)})";
        }

        foreach ((string reason, long epochs) in _withoutLevels.Where(entry => Matters(entry.Value)).OrderByDescending(entry => entry.Value))
        {
            yield return $"{epochs} of {_epochs} epochs had no protection levels ({reason})";
        }
    }

    private static string Meters(double meters) => meters < 10 ? $"{meters:0.00} m" : $"{meters:0.0} m";

    private static bool IsForLackOfSatellites(string reason) => reason.StartsWith("too few", StringComparison.Ordinal) || reason == Unavailable.OneConstellation;

    private bool Matters(long epochs) => epochs > 0 && epochs >= LeastShare * (_epochs - _available);

    private bool Matters(string reason) => Matters(_withoutLevels.GetValueOrDefault(reason));

    private IEnumerable<string> Remedies()
    {
        bool missesVertical = Matters(_vertical.Over.Count) || Matters(_emt.Over.Count) || Matters(_accuracy.Over.Count);
        bool missesLimit = missesVertical || Matters(_horizontal.Over.Count);
        if (options.Operation == Operation.Lpv200 && (missesLimit || Matters(Unavailable.OneConstellation)))
        {
            yield return "--operation rnp0.1, which asks only for an HPL within 185 m and suits most vehicles; lpv200 is an aircraft's approach to land";
        }

        if (Matters(_horizontal.Over.Count) || Matters(_vertical.Over.Count))
        {
            yield return options.Base is null
                ? "a base station (--base), which lowers the levels several times; or --hal and --val, if your task allows wider limits"
                : "--hal and --val, if your task allows wider limits";
        }

        if (missesLimit || _withoutLevels.Any(entry => Matters(entry.Value) && IsForLackOfSatellites(entry.Key)))
        {
            yield return "more satellites on two frequencies: an open sky, every constellation switched on and not left out by --constellations, "
                + "and the ephemerides of each (a minute of log, or --nav)";
        }

        if (Matters(Unavailable.FaultNotExcluded) || Matters(Unavailable.SearchLimit))
        {
            yield return "an antenna away from walls and trees, whose reflections look like faults on several satellites at once";
        }
    }

    private sealed record Limit(string Name, double? Meters)
    {
        public LevelTally All { get; } = new();

        public LevelTally Over { get; } = new();

        public void Add(double meters)
        {
            if (meters >= 0)
            {
                All.Add(meters);
            }

            if (meters > Meters)
            {
                Over.Add(meters);
            }
        }

        public string Typical() => $"{Name} {All.MedianMeters:F1} m{(Meters is { } limit ? $" (limit {limit} m)" : "")}";
    }
}
