using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

public class ForecastTests
{
    [Theory]
    [InlineData(IntegrityAlgorithm.Tuned)]
    [InlineData(IntegrityAlgorithm.Baseline)]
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
}
