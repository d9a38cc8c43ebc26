using System.Text.Json;
using MathNet.Numerics.Distributions;
using Receiver.Ground.Continuity;

namespace Receiver.Ground.Tests;

public sealed class ContinuityTests
{
    [Fact]
    public void En_route_the_figures_are_those_of_zhais_chapter_6()
    {
        JsonElement result = GroundProgram.Json("continuity");
        Assert.Equal(540, result.Number("beta"));
        Assert.Equal(5.85, result.Number("threshold_one_sample"), 0.05);
        Assert.Equal(6.7, result.Number("threshold_restored"), 0.05);
        Assert.InRange(result.Number("false_alert_over_exposure"), 1e-5, 4e-5);
        Assert.True(result.GetProperty("exclusion_needed").GetBoolean());
    }

    /// <summary>Zhai's Figure 3.2a crosses the budget at about 35, 25 and 15 satellites.</summary>
    [Theory]
    [InlineData(2, 34)]
    [InlineData(3, 24)]
    [InlineData(4, 14)]
    public void An_approach_needs_exclusion_from_the_published_number_of_satellites(int constellations, int most)
    {
        double Loss(int satellites) => ContinuityBudget.Approach.LossFrom((satellites, new(1e-5, 1)), (constellations, new(1e-4, 1)));
        Assert.InRange(ContinuityBudget.Approach.Fault, Loss(most), Loss(most + 1));
    }

    [Fact]
    public void The_crossing_formula_bounds_a_simulated_process_and_is_near_it()
    {
        const int Trials = 20_000, Samples = 100;
        const double Correlation = 0.9, Threshold = 3.3;
        var noise = new Normal(0, 1, new Random(4));
        int alerts = Enumerable.Range(0, Trials).Count(_ =>
        {
            double value = noise.Sample();
            for (int i = 1; i < Samples && Math.Abs(value) <= Threshold; i++)
            {
                value = (Correlation * value) + (Math.Sqrt(1 - (Correlation * Correlation)) * noise.Sample());
            }

            return Math.Abs(value) > Threshold;
        });
        Assert.InRange(new TimeCorrelation(1, Math.Acos(Correlation), Samples).OverExposure(Threshold) * Trials / alerts, 1, 1.6);
    }
}
