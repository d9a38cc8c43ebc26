using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

public class ForecastTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
    [InlineData(IntegrityAlgorithm.Region)]
    public void The_forecast_is_the_worst_that_a_real_exclusion_gives(IntegrityAlgorithm algorithm)
    {
        IntegrityEngine[] engines = [new(RiskBudgets.Lpv200, FaultResponse.Exclude, algorithm), new(RiskBudgets.Rnp, FaultResponse.Exclude, algorithm)];
        HashSet<bool> hadForecast = [];
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            IntegrityEngine engine = engines[seed % 2];
            SatelliteGeometry[] satellites = RandomSky.Satellites(random, random.Next(8, 30), random.Next(2, 5), 4e-5).WithOverbounds(random);
            engine.Prepare(satellites, RandomSky.Constellations);
            ProtectionLevels? forecast = engine.Forecast();
            Verdict[] all = [.. satellites.Select((_, i) => engine.Test(new double[satellites.Length], held: 1UL << i))];
            ProtectionLevels? worst = all.Any(verdict => verdict.Status != VerdictStatus.Excluded)
                ? null
                : new(all.Max(verdict => verdict.Levels!.Value.HorizontalMeters), all.Max(verdict => verdict.Levels!.Value.VerticalMeters));
            Assert.Equal(worst, forecast);
            hadForecast.Add(forecast is not null);
        }

        Assert.Equal(2, hadForecast.Count);
    }

    [Fact]
    public void A_region_that_follows_a_large_sky_finds_nearly_the_worst_candidate_among_a_few()
    {
        var shares = new List<double>();
        var engine = new IntegrityEngine(RiskBudgets.Rnp, new EngineOptions { Algorithm = IntegrityAlgorithm.Region, FollowsSky = true });
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            SatelliteGeometry[] satellites = RandomSky.Satellites(random, random.Next(17, 40), random.Next(2, 5));
            satellites = seed % 3 == 0 ? satellites : [.. satellites.WithOverbounds(random).Select(WeightedAsInFlight)];
            engine.Prepare(satellites, RandomSky.Constellations);
            ProtectionLevels? forecast = engine.Forecast();
            ProtectionLevels?[] all = [.. satellites.Select((_, i) => engine.CandidateSolutions.Get(1UL << i).Levels)];
            Assert.Equal(all.Contains(null), forecast is null);
            shares.AddRange(forecast is var (horizontal, vertical)
                ? [horizontal / all.Max(each => each!.Value.HorizontalMeters), vertical / all.Max(each => each!.Value.VerticalMeters)]
                : []);
        }

        output.WriteLine($"{shares.Count(share => share < 0.99)} of {shares.Count} are over 1 % low; the lowest is {shares.Min():F3}");
        Assert.All(shares, share => Assert.InRange(share, 0.8, 1.01));
        Assert.InRange(shares.Count(share => share < 0.99), 0, 0.03 * shares.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(8)]
    public void As_a_sky_turns_and_its_noise_flickers_a_forecast_is_reused_but_stays_near_the_worst_candidate(int seed)
    {
        var random = new Random(seed);
        SatelliteGeometry[] start = RandomSky.Satellites(random, 14 + (2 * seed), 2).WithOverbounds(random);
        var engine = new IntegrityEngine(RiskBudgets.Rnp, new EngineOptions { FollowsSky = true });
        HashSet<ProtectionLevels> forecasts = [];
        for (int second = 0; second < 150; second++)
        {
            SatelliteGeometry[] satellites = [.. start.Turned(second)
                .Select(satellite => satellite with { LocalSigmaMeters = satellite.LocalSigmaMeters * (1 + (0.04 * random.NextDouble())) })];
            engine.Prepare(satellites, RandomSky.Constellations);
            ProtectionLevels forecast = engine.Forecast()!.Value;
            ProtectionLevels[] all = [.. satellites.Select((_, i) => engine.CandidateSolutions.Get(1UL << i).Levels!.Value)];
            Assert.InRange(forecast.HorizontalMeters / all.Max(levels => levels.HorizontalMeters), 0.97, 1.03);
            Assert.InRange(forecast.VerticalMeters / all.Max(levels => levels.VerticalMeters), 0.97, 1.03);
            forecasts.Add(forecast);
        }

        Assert.InRange(forecasts.Count, 2, 15);
    }

    private static SatelliteGeometry WeightedAsInFlight(SatelliteGeometry satellite) => satellite with
    {
        IntegritySigmaMeters = double.Hypot(
            satellite.LocalSigmaMeters, Math.Sqrt(satellite.Overbound!.NarrowVariance + (0.3 * satellite.Overbound.VarianceJump))),
    };
}
