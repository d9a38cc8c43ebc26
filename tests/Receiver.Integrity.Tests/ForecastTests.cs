using System.Globalization;
using Receiver.Integrity.Tests.Reference;

namespace Receiver.Integrity.Tests;

public class ForecastTests(ITestOutputHelper output)
{
    [Fact]
    public void In_large_skies_the_probed_forecast_is_nearly_always_the_worst_of_all_candidates()
    {
        int skies = int.Parse(Environment.GetEnvironmentVariable("ARAIM_FORECAST_SKIES") ?? "150", CultureInfo.InvariantCulture);
        IntegrityEngine[] engines = [new(RiskBudgets.Lpv200), new(RiskBudgets.Rnp)];
        List<double> shortfalls = [];
        for (int seed = 0; seed < skies; seed++)
        {
            IntegrityEngine engine = engines[seed % 2];
            SatelliteGeometry[] satellites = MixedSky(seed);
            engine.Prepare(satellites, [new(seed % 4 == 1 ? 1e-8 : 1e-4, 1), .. RandomSky.Constellations[1..]]);
            ProtectionLevels?[] all = [.. Enumerable.Range(0, satellites.Length).Select(i => engine.CandidateSolutions.Get(1UL << i).Levels)];
            ProtectionLevels? forecast = engine.Forecast();
            Assert.Equal(all.Contains(null), forecast is null);
            if (forecast is (double horizontal, double vertical))
            {
                shortfalls.Add(Math.Max(
                    Math.Abs(1 - (horizontal / all.Max(levels => levels!.Value.HorizontalMeters))), Math.Abs(
                        1 - (vertical / all.Max(levels => levels!.Value.VerticalMeters)))));
            }
        }

        output.WriteLine($"{shortfalls.Count(share => share > 0)} of {shortfalls.Count} forecasts differ, by {shortfalls.Max():P1} at most");
        Assert.InRange(shortfalls.Count(share => share > 0), 0, skies / 100);
        Assert.InRange(shortfalls.Max(), 0, 0.06);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void As_a_sky_turns_and_its_noise_flickers_the_forecast_follows_the_worst_candidate(int seed)
    {
        var random = new Random(seed);
        SatelliteGeometry[] start = RandomSky.Satellites(random, 14 + (2 * seed), 2).WithOverbounds(random);
        var engine = new IntegrityEngine(RiskBudgets.Rnp);
        for (int second = 0; second < 150; second++)
        {
            SatelliteGeometry[] satellites = [.. start.Select((satellite, i) => satellite with
            {
                AzimuthDegrees = satellite.AzimuthDegrees + (0.008 * second * ((i % 3) - 1)),
                LocalSigmaMeters = satellite.LocalSigmaMeters * (1 + (0.05 * random.NextDouble())),
            })];
            engine.Prepare(satellites, RandomSky.Constellations);
            ProtectionLevels[] all = [.. Enumerable.Range(0, satellites.Length).Select(i => engine.CandidateSolutions.Get(1UL << i).Levels!.Value)];
            ProtectionLevels worst = new(all.Max(levels => levels.HorizontalMeters), all.Max(levels => levels.VerticalMeters));
            Assert.Equal(worst, engine.Forecast());
        }
    }

    /// <summary>The third constellation is as wide and as often faulty as GLONASS. None, two or all are heavy-tailed.</summary>
    private static SatelliteGeometry[] MixedSky(int seed)
    {
        var random = new Random(seed);
        SatelliteGeometry[] gaussian = [.. RandomSky.Satellites(random, random.Next(13, 40), random.Next(2, 5), random.Next(2) == 0 ? 4e-5 : 1e-5)
            .Select(satellite => satellite.Constellation == 2
                ? satellite with { Fault = new(1e-4, 3), IntegritySigmaMeters = 9, AccuracySigmaMeters = 8 }
                : satellite)];
        return [.. gaussian.WithOverbounds(random).Select((satellite, i) => satellite.Constellation < seed % 3 * 2 ? satellite : gaussian[i])];
    }
}
