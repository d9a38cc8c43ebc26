using System.Globalization;
using System.Text.Json.Nodes;
using Receiver.Tables;

namespace Receiver.Integrity.Tests;

/// <summary>The engine against results that other programs computed.</summary>
public class ReferenceCaseTests(ITestOutputHelper output)
{
    [Fact]
    public void The_worked_example_of_the_algorithm_description_comes_out()
    {
        ReferenceCase example = Assert.Single(ReferenceCase.Load("published"));
        IntegrityEngine engine = example.Prepare(FaultResponse.Alert, givenModes: false);
        Verdict verdict = engine.Test(example.Residuals);
        Assert.All(LevelErrors(example, verdict.Levels), error => Assert.InRange(error.Share, -0.01, 0.01));
        Assert.Equal((double)example.Expected["emt_m"]!, verdict.EmtMeters, 0.001);
        Assert.Equal((double)example.Expected["sigma_v_acc_m"]!, verdict.VerticalAccuracySigmaMeters, 0.001);
        Assert.Equal((int)example.Expected["modes"]!, engine.Modes.Count);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Detection_levels_match_MAAST(bool givenModes)
    {
        List<LevelError> errors = DetectionErrors("baseline", givenModes);
        Assert.All(errors, error => Assert.True(givenModes ? Math.Abs(error.Meters) <= 0.005 : error.Share <= 0.03, error.ToString()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Exclusions_match_the_reference(bool givenModes)
    {
        List<LevelError> errors = [];
        foreach (ReferenceCase reference in ReferenceCase.Load("exclusion"))
        {
            IntegrityEngine engine = reference.Prepare(FaultResponse.Exclude, givenModes);
            Verdict verdict = engine.Test(reference.Residuals);
            JsonNode expected = reference.Expected;
            Assert.Equal(
                (reference.Id, Enum.Parse<VerdictStatus>((string)expected["status"]!, ignoreCase: true), reference.MaskOf(expected["excluded"]!)),
                (reference.Id, verdict.Status, verdict.Excluded));
            double[] offset = [verdict.Offset.EastMeters, verdict.Offset.NorthMeters, verdict.Offset.UpMeters];
            Assert.All([0, 1, 2], axis => Assert.Equal((double)expected["offset_enu_m"]![axis]!, offset[axis], 0.005));
            Assert.Equal((double)expected["test_ratio"]!, verdict.TestRatio, 0.0001);
            errors.AddRange(LevelErrors(reference, verdict.Levels));
            errors.AddRange(LevelErrors(reference, verdict.Status == VerdictStatus.Ok ? engine.Forecast() : null, "_after_exclusion"));
        }

        Summarise(errors);
        Assert.All(errors, error => Assert.True(givenModes ? Math.Abs(error.Meters) <= 0.005 : Math.Abs(error.Share) <= 0.03, error.ToString()));
    }

    [Fact]
    public void Heavy_tailed_levels_lie_just_above_the_exact_ones()
    {
        List<LevelError> errors = DetectionErrors("pgo", givenModes: true);
        Assert.All(errors, error => Assert.True(error.Meters >= -0.001 && error.Share <= 0.08, error.ToString()));
        Assert.All(["hpl", "vpl"],
            level => Assert.InRange(Median(errors.Where(error => error.Level == level).Select(error => error.Share)), 0, 0.03));
        Assert.All(DetectionErrors("pgo", givenModes: false), error => Assert.InRange(error.Share, -0.01, 0.09));
    }

    [Fact]
    public void With_two_constellations_the_median_vertical_level_is_a_quarter_below_the_Gaussian_one()
    {
        List<(double Pgo, double Gaussian)> levels = [.. ReferenceCase.Load("pgo")
            .Where(reference => reference.Constellations is [{ Probability: >= 1e-4 }, { Probability: >= 1e-4 }])
            .Select(reference => (
                reference.Prepare(FaultResponse.Alert, givenModes: false).AllInView.Levels!.Value.VerticalMeters,
                (double)reference.Expected["gaussian_vpl_m"]!))];
        (double pgo, double gaussian) = (Median(levels.Select(pair => pair.Pgo)), Median(levels.Select(pair => pair.Gaussian)));
        output.WriteLine($"{levels.Count} geometries: median VPL {pgo:F1} m against {gaussian:F1} m");
        Assert.True(pgo <= 0.75 * gaussian);
    }

    [Fact]
    public void Listed_sums_are_matched_by_the_exact_tail_and_bounded_by_the_table()
    {
        List<double> excess = [];
        foreach (ReferenceCase reference in ReferenceCase.Load("pgo"))
        {
            foreach (JsonNode? sum in reference.Expected["sums"]!.AsArray())
            {
                SumTerm[] terms = [.. reference.Satellites.Select((satellite, i) =>
                    new SumTerm((double)sum!["coefficients"]![reference.Order[i]]!, satellite.Overbound!.Parameters, satellite.LocalSigmaMeters))];
                double middle = (double)sum!["upper_quantile_m"]!["1e-05"]!;
                var nearest = new ExactTail(terms, middle, Discretisation.Nearest, 4096);
                var outward = new ExactTail(terms, middle, Discretisation.Outward, 4096);
                foreach ((string key, JsonNode? value) in sum["upper_quantile_m"]!.AsObject())
                {
                    (double probability, double exact) = (double.Parse(key, CultureInfo.InvariantCulture), (double)value!);
                    Assert.Equal(exact, nearest.Quantile(probability), 0.001 + (0.001 * exact));
                    Assert.InRange(outward.Quantile(probability), exact - 0.001, exact + (0.04 * middle));
                    double tabulated = TableCheck.TabulatedQuantile(terms, probability);
                    Assert.True(tabulated >= exact - 0.001, $"{reference.Id} at {key}: {tabulated} is below {exact}");
                    excess.Add((tabulated / exact) - 1);
                }
            }
        }

        output.WriteLine($"{excess.Count} quantiles: {excess.Min():P2} to {excess.Max():P2} above exact, median {Median(excess):P2}");
    }

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    private static IEnumerable<LevelError> LevelErrors(ReferenceCase reference, ProtectionLevels? levels, string suffix = "")
    {
        foreach ((string name, double? actual) in new[] { ("hpl", levels?.HorizontalMeters), ("vpl", levels?.VerticalMeters) })
        {
            double? expected = (double?)reference.Expected[$"{name}{suffix}_m"];
            Assert.True(expected.HasValue == actual.HasValue, $"{reference.Id}: {name}{suffix} is {actual}, not {expected}");
            if (expected.HasValue)
            {
                yield return new LevelError(reference.Id, name + suffix, actual!.Value - expected.Value, (actual.Value / expected.Value) - 1);
            }
        }
    }

    private List<LevelError> DetectionErrors(string file, bool givenModes)
    {
        List<LevelError> errors = [.. ReferenceCase.Load(file).Where(reference => reference.HasThreatModel || !givenModes)
            .SelectMany(reference => LevelErrors(reference, reference.Prepare(FaultResponse.Alert, givenModes).Test(reference.Residuals).Levels))];
        Summarise(errors);
        return errors;
    }

    private void Summarise(List<LevelError> errors)
    {
        Assert.NotEmpty(errors);
        foreach (IGrouping<string, LevelError> level in errors.GroupBy(error => error.Level))
        {
            output.WriteLine($"{level.Key}: {level.Min(e => e.Meters):F4} to {level.Max(e => e.Meters):F4} m; "
                + $"{level.Min(e => e.Share):P2} to {level.Max(e => e.Share):P2}, median {Median(level.Select(e => e.Share)):P2}");
        }
    }

    private sealed record LevelError(string Id, string Level, double Meters, double Share);
}
