using System.Text.Json.Nodes;
using Receiver.Monitor;
using Receiver.Monitor.Encoders;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Report;

/// <summary>The headline figures of a run, from every epoch. Errors are those of the protected epochs that have a truth.</summary>
internal sealed class RunFigures(RunLog log)
{
    public int Available { get; } = log.Epochs.Count(epoch => epoch.Available);

    public int Protected { get; } = log.Epochs.Count(epoch => epoch.IsProtected);

    public int Judged { get; } = log.Epochs.Count(epoch => epoch.IsProtected && double.IsFinite(epoch.VerticalErrorMeters));

    public int Misleading { get; } = log.Epochs.Count(epoch => epoch.IsMisleading);

    private double MedianHplMeters { get; } = Quantile(log, epoch => epoch.HplMeters, 0.5);

    private double MedianVplMeters { get; } = Quantile(log, epoch => epoch.VplMeters, 0.5);

    private double HorizontalError95Meters { get; } = Quantile(log, epoch => epoch.HorizontalErrorMeters, 0.95);

    private double VerticalError95Meters { get; } = Quantile(log, epoch => epoch.VerticalErrorMeters, 0.95);

    private IEnumerable<string> Excluded => log.Satellites.Where(pair => pair.Value.EpochsAs(SatelliteUse.Excluded) > 0).Select(pair => pair.Key);

    /// <returns>NaN if no protected epoch has the value.</returns>
    public static double Quantile(RunLog log, Func<LoggedEpoch, double> value, double share)
    {
        double[] sorted = [.. log.Epochs.Where(epoch => epoch.IsProtected).Select(value).Where(double.IsFinite).Order()];
        return sorted.Length == 0 ? double.NaN : sorted[Math.Max(0, (int)Math.Ceiling(share * sorted.Length) - 1)];
    }

    /// <summary>Rounded down, so that one lost epoch in a day never reads as 100 %.</summary>
    public string Share(int count) => $"{Math.Floor(1000.0 * count / log.Epochs.Count) / 10:0.#} %";

    public IEnumerable<(string Name, string Value)> Facts() =>
    [
        ("Epochs", $"{log.Epochs.Count}"),
        ("Protected", Share(Protected)),
        ("Available", Share(Available)),
        ("Median HPL, VPL", Pair(MedianHplMeters, MedianVplMeters)),
        ("95 % error H, V", Pair(HorizontalError95Meters, VerticalError95Meters)),
        ("Misleading", Judged > 0 ? $"{Misleading} of {Judged}" : "not judged"),
        ("Excluded", Excluded.Count() switch { 0 => "none", <= 3 => string.Join(' ', Excluded), var count => $"{count} satellites" }),
    ];

    public JsonObject ToJson() => new()
    {
        ["epochs"] = log.Epochs.Count,
        ["protected"] = Protected,
        ["available"] = Available,
        ["statuses"] = new JsonObject(Enum.GetValues<EpochStatus>().Select(
            status => KeyValuePair.Create(status.Name(), (JsonNode?)log.Epochs.Count(epoch => epoch.Status == status)))),
        ["median_hpl_m"] = Finite(MedianHplMeters),
        ["median_vpl_m"] = Finite(MedianVplMeters),
        ["judged"] = Judged,
        ["misleading"] = Judged > 0 ? Misleading : null,
        ["horizontal_error_95_m"] = Finite(HorizontalError95Meters),
        ["vertical_error_95_m"] = Finite(VerticalError95Meters),
        ["excluded"] = List(Excluded.Select(id => (JsonNode)id)),
        ["events"] = log.EventCount,
    };

    private static string Pair(double first, double second) => double.IsNaN(first) ? "none" : $"{first:F1}, {second:F1} m";
}
