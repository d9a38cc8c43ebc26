using System.Text.Json.Nodes;
using Receiver.Ground.Pages;
using Receiver.Monitor;
using Receiver.Reporting.Encoders;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Report;

/// <summary>The headline figures of one run or of several, from every epoch. Errors are those of the protected epochs that have a truth.</summary>
internal sealed class RunFigures(params IReadOnlyList<RunLog> runs)
{
    public int Epochs { get; } = runs.Sum(run => run.Epochs.Count);

    public int Available { get; } = Count(runs, epoch => epoch.Available);

    public int Protected { get; } = Count(runs, epoch => epoch.IsProtected);

    public int Judged { get; } = Count(runs, epoch => epoch.IsProtected && double.IsFinite(epoch.VerticalErrorMeters));

    public int Misleading { get; } = Count(runs, epoch => epoch.IsMisleading);

    private double MedianHplMeters { get; } = Quantile(runs.SelectMany(run => run.Epochs), epoch => epoch.HplMeters, 0.5);

    private double MedianVplMeters { get; } = Quantile(runs.SelectMany(run => run.Epochs), epoch => epoch.VplMeters, 0.5);

    private double HorizontalError95Meters { get; } = Quantile(runs.SelectMany(run => run.Epochs), epoch => epoch.HorizontalErrorMeters, 0.95);

    private double VerticalError95Meters { get; } = Quantile(runs.SelectMany(run => run.Epochs), epoch => epoch.VerticalErrorMeters, 0.95);

    private IEnumerable<string> Excluded => runs.SelectMany(run => run.Excluded).Distinct().Order(StringComparer.Ordinal);

    /// <returns>NaN if no protected epoch has the value.</returns>
    public static double Quantile(RunLog log, Func<LoggedEpoch, double> value, double share) => Quantile(log.Epochs, value, share);

    /// <summary>Rounded down, so that one lost epoch in a day never reads as 100 %.</summary>
    public string Share(int count) => $"{Math.Floor(1000.0 * count / Epochs) / 10:0.#} %";

    public IEnumerable<Fact> Facts()
    {
        yield return new("Epochs", $"{Epochs}", "Moments at which the receiver measured, or should have.");
        yield return new("Protected", Share(Protected), "Epochs with protection levels: bounds on the error.");
        yield return new("Available", Share(Available), "Epochs whose levels also meet the alert limits.");
        yield return new("Median HPL, VPL", Pair(MedianHplMeters, MedianVplMeters, "no levels"),
            "The typical horizontal and vertical bound. Lower is better.");
        yield return new("95 % error H, V", Pair(HorizontalError95Meters, VerticalError95Meters, "not judged"),
            "The true error was smaller 19 times in 20. It needs a truth.");
        yield return new("Misleading", Judged > 0 ? $"{Misleading} of {Judged}" : "not judged", "Epochs with an error above its bound. There should be none.");
        yield return new(
            "Excluded", Excluded.Count() switch { 0 => "none", <= 3 => string.Join(' ', Excluded), var count => $"{count} satellites" }, "Satellites that were removed as faulty.");
        if (Count(Conditions.Differential) is > 0 and int differential)
        {
            yield return new("Differential", Share(differential), "Epochs corrected by the base. Their levels are relative to its stated position.");
        }

        string? unproved = runs.SelectMany(run => run.CarrierReasons).OrderByDescending(reason => reason.Value).FirstOrDefault().Key;
        if (Count(Conditions.Carrier) is var proved && (proved > 0 || unproved is not null))
        {
            yield return new("Carrier", Share(proved),
                "Epochs with proved integers. Their levels are relative to the base's stated position."
                + (unproved is null ? "" : $" In most of the others, {unproved}."));
        }

        if (Count(Conditions.Jamming | Conditions.Spoofing) is > 0 and int disturbed)
        {
            yield return new("Interference", $"{disturbed} epochs", "Epochs with signs of jamming or spoofing.");
        }
    }

    public JsonObject ToJson() => new()
    {
        ["epochs"] = Epochs,
        ["protected"] = Protected,
        ["available"] = Available,
        ["statuses"] = new JsonObject(Enum.GetValues<EpochStatus>().Select(
            status => KeyValuePair.Create(status.Name(), (JsonNode?)Count(runs, epoch => epoch.Status == status)))),
        ["median_hpl_m"] = Finite(MedianHplMeters),
        ["median_vpl_m"] = Finite(MedianVplMeters),
        ["judged"] = Judged,
        ["misleading"] = Judged > 0 ? Misleading : null,
        ["horizontal_error_95_m"] = Finite(HorizontalError95Meters),
        ["vertical_error_95_m"] = Finite(VerticalError95Meters),
        ["excluded"] = List(Excluded.Select(id => (JsonNode)id)),
        ["events"] = runs.Sum(run => run.EventCount),
        ["differential"] = Count(Conditions.Differential),
        ["carrier"] = Count(Conditions.Carrier),
        ["jamming"] = Count(Conditions.Jamming),
        ["spoofing"] = Count(Conditions.Spoofing),
    };

    private static int Count(IEnumerable<RunLog> runs, Func<LoggedEpoch, bool> holds) => runs.Sum(run => run.Epochs.Count(holds));

    private int Count(Conditions any) => Count(runs, epoch => epoch.Has(any));

    private static double Quantile(IEnumerable<LoggedEpoch> epochs, Func<LoggedEpoch, double> value, double share) => Selection.Find(
        epochs.Where(epoch => epoch.IsProtected).Select(value).Where(double.IsFinite), count => Math.Max(0, (int)Math.Ceiling(share * count) - 1));

    private static string Pair(double first, double second, string lacking) =>
        double.IsNaN(first) ? lacking : $"{Lengths.Number(first)}, {Lengths.Number(second)} m";
}
