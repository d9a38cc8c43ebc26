using Receiver.Ground.Pages;
using Receiver.Integrity.Numerics;

namespace Receiver.Ground.Overbounds;

/// <summary>The page of folded-CDF and quantile-quantile plots. A bound holds where its curve lies outside the samples'.</summary>
internal static class BoundPlots
{
    private const int CurvePoints = 120;
    private const int HeightPixels = 340;

    /// <summary>Samples are drawn each time their tail probability has grown by this factor.</summary>
    private const double Thinning = 1.06;

    public static Page Of(IEnumerable<SampleBounds> fits, string settings, IEnumerable<string> warnings)
    {
        var page = new Page("Overbounds");
        page.Settings(settings, Files.MadeBy.Words());
        page.Warnings(warnings);
        foreach (SampleBounds fit in fits)
        {
            var folded = new Plot($"{fit.Samples.Name}: folded CDF", "error (m)", "probability beyond")
            {
                Width = PlotWidth.Half,
                HeightPixels = HeightPixels
            };
            (folded.YAxis["type"], folded.YAxis["automargin"]) = ("log", true);
            folded.YAxis["range"] = Plot.Numbers(-Math.Log10(fit.Samples.Count) - 0.5, 0);
            page.Add(Draw(folded, fit, (_, probability) => probability));

            var quantiles = new Plot($"{fit.Samples.Name}: against a Gaussian", "error (m)",
                "standard normal quantile")
            { Width = PlotWidth.Half, HeightPixels = HeightPixels };
            double limit = Normal.Quantile(0.2 / fit.Samples.Count);
            quantiles.YAxis["range"] = Plot.Numbers(-limit, limit);
            page.Add(Draw(quantiles, fit,
                (side, probability) => probability is > 1e-30 and <= 0.5 ? side * Normal.Quantile(probability) : double.NaN));
        }

        return page;
    }

    private static Plot Draw(Plot plot, SampleBounds fit, Func<int, double, double> height)
    {
        double widest = 1.25 * Math.Max(-fit.Samples.Bins[0].Meters, fit.Samples.Bins[^1].Meters);
        IEnumerable<(double, double)> Curve(Func<double, double> tail) => Enumerable.Range(-CurvePoints, (2 * CurvePoints) + 1)
            .Select(index => (index * widest / CurvePoints,
                height(index < 0 ? -1 : 1, Math.Min(tail(Math.Abs(index) * widest / CurvePoints), 0.5))));

        plot.Markers("samples", Thinned(fit.Samples, -1, height).Concat(Thinned(fit.Samples, 1, height)), Palette.Dark, size: 3);
        plot.Line("Gaussian", Curve(fit.Gaussian.Tail), Palette.Blue);
        plot.Line("two-step", Curve(fit.TwoStep.Tail), Palette.Sky, dash: "dash");
        plot.Line("Pareto", Curve(fit.Pareto.Tail), Palette.Green, dash: "dot");
        plot.Line("PGO", Curve(fit.PgoTail), Palette.Red, width: 2);
        return plot;
    }

    private static IEnumerable<(double, double)> Thinned(SampleSet samples, int side, Func<int, double, double> height) =>
        samples.Tail(side)
        .Where(point => point.Probability <= 0.5)
        .DistinctBy(point => (int)(Math.Log(point.Probability) / Math.Log(Thinning)))
        .Select(point => (side * point.Meters, height(side, point.Probability)));
}
