using System.Text.Json.Nodes;
using Receiver.Gnss;
using Receiver.Ground.Pages;
using static Receiver.Ground.ResultFormat;

namespace Receiver.Ground.Predict;

/// <summary>The levels at one place through the time window, and the outages.</summary>
internal sealed class PlacePrediction(Study study, PredictedLevels[] levels) : IPrediction
{
    /// <summary>The text shows the worst levels of this many stretches of the window.</summary>
    private const int TextRows = 24;

    public double AvailabilityPercent => 100.0 * levels.Count(one => study.Limits.Violation(one) is null) / levels.Length;

    /// <summary>Each stretch of unavailable steps, from its first step to the first good one after it, with the limits that it breaks.</summary>
    public IEnumerable<(int Start, int End, string Cause)> Outages()
    {
        string?[] causes = Array.ConvertAll(levels, one => study.Limits.Violation(one));
        for (int start = Array.FindIndex(causes, cause => cause is not null), end;
            start >= 0;
            start = Array.FindIndex(causes, end, cause => cause is not null))
        {
            end = Array.IndexOf(causes, null, start) is >= 0 and var good ? good : causes.Length;
            yield return (start, end, string.Join(", ", causes[start..end].Distinct()));
        }
    }

    public IEnumerable<string> Explain()
    {
        var shortfall = new PredictedShortfall(study, study.Limits);
        shortfall.Add(levels);
        return shortfall.Explain();
    }

    public JsonObject ToJson() => new()
    {
        ["availability_percent"] = Finite(AvailabilityPercent),
        ["outages"] = List(Outages().Select(outage => new JsonObject { ["start_utc"] = Iso(outage.Start), ["end_utc"] = Iso(outage.End), ["cause"] = outage.Cause })),
        ["epochs"] = List(levels.Select((one, step) => new JsonObject
        {
            ["utc"] = Iso(step),
            ["satellites"] = one.Satellites,
            ["available"] = study.Limits.Violation(one) is null,
            ["hpl_m"] = Finite(one.HplMeters),
            ["vpl_m"] = Finite(one.VplMeters),
            ["emt_m"] = Finite(one.EmtMeters),
            ["sigma_v_acc_m"] = Finite(one.AccuracySigmaMeters),
        })),
    };

    public IEnumerable<string> ToText() =>
    [
        "from (UTC)           fewest satellites  worst HPL  worst VPL",
        .. Enumerable.Range(0, levels.Length).Chunk((levels.Length + TextRows - 1) / TextRows).Select(steps =>
            $"{Clock(steps[0])}  {steps.Min(step => levels[step].Satellites),17}  {Meters(steps.Max(step => levels[step].HplMeters)),9}  {Meters(steps.Max(step => levels[step].VplMeters)),9}"),
        "",
        $"available {AvailabilityPercent:F2} % of the time, judged every {study.StepSeconds} s",
        .. Outages().Select(outage => $"outage from {Clock(outage.Start)} to {Clock(outage.End)}: {outage.Cause}").DefaultIfEmpty("no outage"),
    ];

    public void AddTo(Page page)
    {
        page.Facts(
            new("Availability", $"{AvailabilityPercent:F2} %", "The share of the time in which the levels meet the limits."),
            new("Outages", $"{Outages().Count()}", "Stretches of time in which they do not."),
            new("Fewest satellites", $"{levels.Min(one => one.Satellites)}", "In view above the mask, at the worst moment."));
        page.Add(Against("HPL", "metres", one => one.HplMeters, study.Limits.HorizontalMeters));
        page.Add(Against("VPL", "metres", one => one.VplMeters, study.Limits.VerticalMeters));
        page.Add(Against("Satellites in view", "", one => one.Satellites, null));
        page.Table(
            "Outages", ["From (UTC)", "To", "Cause"], Outages().Select(outage => new[] { Clock(outage.Start), Clock(outage.End), outage.Cause }));
    }

    private static string Meters(double level) => double.IsFinite(level) ? $"{Math.Ceiling(level * 10) / 10:F1} m" : "none";

    private Plot Against(string name, string unit, Func<PredictedLevels, double> value, double? limit)
    {
        double X(int step) => (Utc(step) - DateTime.UnixEpoch).TotalMilliseconds;
        var plot = new Plot(name, "UTC", unit) { SharesTime = true, HeightPixels = 240 };
        (plot.XAxis["type"], plot.YAxis["rangemode"]) = ("date", "tozero");
        plot.Line(name, levels.Select((one, step) => (X(step), value(one))), Palette.Blue);
        if (limit is { } meters)
        {
            plot.Line("alert limit", [(X(0), meters), (X(levels.Length - 1), meters)], Palette.Red, dash: "dash");
        }

        return plot;
    }

    private DateTime Utc(int step) => (study.TimeOf(step) - LeapSeconds.At(study.TimeOf(step))).ToDateTime();

    private string Iso(int step) => Utc(step).ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", null);

    private string Clock(int step) => Utc(step).ToString("yyyy-MM-dd HH:mm:ss", null);
}
