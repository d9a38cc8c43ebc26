using System.Globalization;
using System.Text;
using System.Text.Json;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Receiver.Ground.Overbounds;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Simulation;

namespace Receiver.Ground.Tests.GroundSegment;

public sealed class OverboundTests : IDisposable
{
    /// <summary>The example of Yan's Figure 4.2.</summary>
    private static readonly Mixture Example = new(0.9, 0.5, 1.5);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_million_samples_give_back_their_mixture_and_every_bound_covers_every_sample()
    {
        double[] samples = Draw(Example, 1_000_000, seed: 1);
        SampleBounds fit = Fit(samples);

        Assert.Equal(0.9, fit.Mixture.CoreWeight, 0.003);
        Assert.Equal(0.5, fit.Mixture.CoreSigmaMeters, 0.003);
        Assert.Equal(1.5, fit.Mixture.TailSigmaMeters, 0.015);
        AssertCovers(samples, fit);
        Assert.InRange(fit.Pgo.TailSigmaMeters, 1.49, 1.7);
        Assert.InRange(fit.PgoTail(2), 0, fit.Gaussian.Tail(2) / 2);
    }

    [Fact]
    public void Skewed_offset_flat_and_Gaussian_samples_are_covered_too() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[0, 4], Gen.Double[-2, 2], Gen.Double[0.05, 30]).Check(25, sample =>
        {
            var (seed, shape, offset, scale) = sample;
            var noise = new SeededNoise(seed);
            double[] samples = [.. Enumerable.Range(0, 2000).Select(_ => scale * (offset + shape switch
            {
                0 => noise.Gaussian(),
                1 => noise.Between(-1, 1),
                2 => Math.Exp(noise.Gaussian()),
                3 => (3 * noise.Below(2)) + noise.Gaussian(),
                _ => noise.Gaussian() * (noise.Below(100) == 0 ? 40 : 1),
            }))];
            SampleBounds fit = Fit(samples);

            Assert.Null(fit.Pgo.Problem());
            AssertCovers(samples, fit);
        });

    [Fact]
    public void Yans_k_and_c_lie_within_the_noise_of_his_sampled_partition()
    {
        double[] transitions = [.. Enumerable.Range(1, 100).Select(SampledTransition)];
        PgoParameters At(double transition) => new(Example.CoreSigmaMeters, Example.TailSigmaMeters, Example.CoreWeight, transition);
        (double low, double high) = (transitions.Min(), transitions.Max());

        // His figures need x_rp = 1.08, which one sampled partition in 25 reaches. The exact partition lies in their middle.
        Assert.Equal(transitions.Median(), Example.TransitionMeters(), 0.03);
        Assert.InRange(0.5881, At(high).TailScale, At(low).TailScale);
        Assert.InRange(0.0245, At(high).CoreShift, At(low).CoreShift);
    }

    [Fact]
    public void A_light_tail_is_parted_where_the_two_components_cross() =>
        Assert.Equal(
            Math.Sqrt(2 * 0.25 * 0.49 / 0.24 * Math.Log(0.9 * 0.7 / (0.1 * 0.5))), new Mixture(0.9, 0.5, 0.7).TransitionMeters(), 1e-12);

    [Fact]
    public void A_column_saved_by_a_spreadsheet_gives_the_same_ISD_as_a_plain_list()
    {
        string[] texts = Texts(Draw(Example, 3000, seed: 2));
        string list = _folder.Write("list.txt", string.Join('\n', texts));
        string table = _folder.Write("table.csv", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(
            $"Errors\r\n\r\nnote;Error_m\r\n{string.Concat(texts.Select(text => $"\"a;b\";{text.Replace('.', ',')}\r\n;\r\n"))}")]);

        GroundProgram.Json("overbound", list, "--for", "e", "-o", _folder.PathOf("a.toml"), "--plot", _folder.PathOf("plots.html"));
        GroundProgram.Json("overbound", table, "--column", "error_m", "--for", "E", "-o", _folder.PathOf("b.toml"));

        Assert.Equal(File.ReadAllText(_folder.PathOf("a.toml")), File.ReadAllText(_folder.PathOf("b.toml")));
        Assert.Contains("down to about 3.3e-4", File.ReadAllText(_folder.PathOf("a.toml")));
        Assert.Equal(0.5, IsdFile.Read(_folder.PathOf("a.toml")).Constellations['E'].Pgo!.Value.CoreSigmaMeters, 0.15);
        Assert.Contains("folded CDF", File.ReadAllText(_folder.PathOf("plots.html")));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 1)]
    public void An_existing_ISD_is_checked_against_the_samples(double scale, int exitCode)
    {
        string list =
            _folder.Write("list.txt", string.Join('\n', Texts([.. Draw(Example, 5000, seed: 3).Select(sample => sample * scale)])));

        ChildProcess result = GroundProgram.Run("overbound", list, "--for", "G05", "--isd", "standard", "--format", "json");

        Assert.Equal((exitCode, exitCode == 0), (result.ExitCode, JsonElement.Parse(result.Output).GetProperty("inside_isd").GetBoolean()));
    }

    [Theory]
    [InlineData("0.1\n0.2\n", 10, "too few samples: 20")]
    [InlineData("0.5\n", 2000, "too little spread")]
    [InlineData("0.1\n0,2\n", 1000, "line 2")]
    [InlineData("0.1\nInfinity\n", 1000, "line 2")]
    public void Unusable_samples_are_explained_and_the_old_ISD_stays(string lines, int repeats, string message)
    {
        string isd = _folder.Write("isd.toml", "old");

        ChildProcess result = GroundProgram.Run(
            "overbound", _folder.Write("list.txt", string.Concat(Enumerable.Repeat(lines, repeats))), "--for", "G05", "-o", isd);

        Assert.Equal((1, "old"), (result.ExitCode, File.ReadAllText(isd)));
        Assert.Contains(message, result.Error);
    }

    private static string[] Texts(double[] samples) => [.. samples.Select(sample => sample.ToString("F4", CultureInfo.InvariantCulture))];

    private static double[] Draw(Mixture mixture, int count, int seed)
    {
        var noise = new SeededNoise(seed);
        return [.. Enumerable.Range(0, count)
            .Select(
                _ => noise.Gaussian() * (noise.Between(0, 1) < mixture.CoreWeight ? mixture.CoreSigmaMeters : mixture.TailSigmaMeters))];
    }

    private static SampleBounds Fit(double[] samples)
    {
        var set = new SampleSet("test");
        Array.ForEach(samples, set.Add);
        return SampleBounds.Fit(set);
    }

    /// <summary>Against the sorted samples themselves, not their histogram. The two-step bound works on a grid, so it gets 5 %.</summary>
    private static void AssertCovers(double[] samples, SampleBounds fit)
    {
        foreach (int side in new[] { -1, 1 })
        {
            (double Meters, double Share)[] tail =
                [.. samples.Select(sample => side * sample)
                    .OrderDescending()
                    .Select((meters, rank) => (meters, (rank + 1.0) / samples.Length))];
            Assert.DoesNotContain(tail, point => point.Meters > fit.Gaussian.BiasMeters
                && point.Share > 1.000001 * Math.Min(Math.Min(fit.PgoTail(point.Meters), fit.Pareto.Tail(point.Meters)),
                    Normal.CDF(fit.Gaussian.BiasMeters, fit.Gaussian.SigmaMeters, (2 * fit.Gaussian.BiasMeters) - point.Meters)));
            Assert.DoesNotContain(tail, point => point.Share < 0.48 && point.Share > 1.05 * fit.TwoStep.Tail(point.Meters));
        }
    }

    /// <summary>The partition as Yan does it: inward from the crossing, on 10,000 samples of the mixture and of a Gaussian.</summary>
    private static double SampledTransition(int seed)
    {
        double[] mixture = [.. Draw(Example, 10_000, seed).OrderBy(Math.Abs)];
        double[] normal = [.. Draw(new Mixture(1, 1, 1), 10_000, -seed).OrderBy(Math.Abs)];
        int kept = mixture.Count(sample => Math.Abs(sample) <= 1.36);
        while ((mixture[..kept].PopulationKurtosis() + 3) / (normal[..kept].PopulationKurtosis() + 3) > 1.05)
        {
            kept -= 25;
        }

        return Math.Abs(mixture[kept - 1]);
    }
}
