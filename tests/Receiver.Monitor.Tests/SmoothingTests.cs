using CsCheck;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Ranging;
using Receiver.Simulation;

namespace Receiver.Monitor.Tests;

/// <summary>What the carrier smoothing does with a receiver's own faults, with fades, and at high rates.</summary>
public class SmoothingTests(ITestOutputHelper output)
{
    private static readonly MonitorOptions Airborne = Replay.Rnp with { Environment = AntennaEnvironment.Airborne };
    private static readonly SimulationSettings Weak = new() { Constellations = "GE", StrengthOffsetDb = -10 };

    [Fact]
    public void A_code_clock_that_steps_or_drifts_against_the_carriers_moves_the_position_by_no_more_than_noise() =>
        Gen.Select(Gen.Double[-100, 100], Gen.Double[-2, 2], Gen.Int[1, 1000], Gen.Bool).Check(12, sample =>
        {
            (double step, double drift, int seed, bool secondBandOnly) = sample;
            SimulationSettings settings = Weak with { Seed = seed };
            List<Outcome> Run(double scale) => Replay.Simulate(settings, 160, Airborne, (epoch, number) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    bool moves = !secondBandOnly || !observation.Signal.Band().IsUpper();
                    observation.PseudorangeMeters += moves ? scale * ((number >= 110 ? step : 0) + (drift * number)) : 0;

                    // Filters of different ages are what would turn a common error into a position.
                    observation.Slipped |= number == 60 + (3 * observation.Satellite.Number);
                }
            });

            Assert.All(Run(1).Zip(Run(0)), pair =>
            {
                Assert.Equal(EpochStatus.Ok, pair.First.Status);
                Assert.InRange((pair.First.Error - pair.Second.Error).Length, 0, 0.05 * pair.Second.Vpl!.Value);
            });
        });

    [Fact]
    public void Once_a_common_change_is_significant_it_is_taken_out_whole() =>
        Gen.Select(Gen.Double[20, 100], Gen.Int[1, 1000]).Check(4, sample =>
        {
            List<Outcome> Run(double step) =>
                Replay.Simulate(Weak with { Seed = sample.Item2, NoiseScale = 0 }, 130, Airborne, (epoch, number) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.PseudorangeMeters += number >= 110 ? step : 0;
                    observation.Slipped |= number == 60 + (3 * observation.Satellite.Number);
                }
            });

            Assert.All(Run(sample.Item1).Zip(Run(0)), pair => Assert.InRange((pair.First.Error - pair.Second.Error).Length, 0, 0.02));
        });

    [Theory]
    [InlineData(1, 0.5, 0.68)]
    [InlineData(20, 0.55, 0.95)]
    [InlineData(40, 0.99, 1.01)]
    public void The_ionosphere_is_kept_across_a_gap_for_as_long_as_it_is_worth_it(int gapSeconds, double leastShare, double mostShare)
    {
        // The sigma after the gap, against that of a satellite which is seen for the first time then.
        double SigmaAfterGap(int from)
        {
            List<Outcome> outcomes = Replay.Simulate(Weak, 201, Replay.Rnp, (epoch, number) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.HasPseudorange &= observation.Satellite.Constellation != Constellation.Galileo || number < from
                        || number == 200;
                }
            });
            return outcomes[^1].Satellites.Where(satellite => satellite.Id[0] == 'E').Min(satellite => satellite.SigmaMeters)!.Value;
        }

        Assert.InRange(SigmaAfterGap(from: 200 - gapSeconds) / SigmaAfterGap(from: 0), leastShare, mostShare);
    }

    [Fact]
    public void Carriers_that_all_run_the_wrong_way_smooth_nothing()
    {
        var replay = new Replay(Replay.Rnp)
        {
            Tamper = (epoch, _) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.CarrierCycles = -observation.CarrierCycles;
                }
            },
        };
        Assert.All(replay.Run(SimulatedReceiver.Record(Weak, 20)), outcome => Assert.Equal(EpochStatus.Ok, outcome.Status));
        Assert.All(replay.Monitor.Ranges.Ranges.ToArray(), range => Assert.Equal(0, range.SmoothedSeconds));
    }

    [Theory]
    [InlineData(AntennaEnvironment.Ground)]
    [InlineData(AntennaEnvironment.Airborne)]
    public void A_fade_widens_the_levels_for_as_long_as_the_ranges_hold_it(AntennaEnvironment environment)
    {
        MonitorOptions options = Replay.Rnp with { Environment = environment, Algorithm = IntegrityAlgorithm.Tuned };
        double[] Levels(float fadeDb) => [.. Replay.Simulate(
            new SimulationSettings { Constellations = "GE" }, 900, options, (epoch, number) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.CarrierToNoiseDbHz -= number is >= 150 and < 210 ? fadeDb : 0;
                }
            }).Select(outcome => outcome.Vpl!.Value)];

        double[] ratios = [.. Levels(18).Zip(Levels(0), (faded, clear) => faded / clear)];
        Assert.Equal(1, ratios[149]);
        Assert.InRange(ratios[209], 1.5, 10);
        Assert.InRange(ratios[230], 0.85 * ratios[209], ratios[209]);
        Assert.InRange(ratios[^1], 0.95, 1.05);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void The_carried_variance_covers_the_noise_that_a_filter_really_holds(double stepSeconds)
    {
        const int Trials = 1500, Epochs = 40;
        double[] squares = new double[Epochs];
        var random = new SeededNoise(5);
        for (int trial = 0; trial < Trials; trial++)
        {
            CarrierSmoother smoother = default;
            for (int epoch = 0; epoch < Epochs; epoch++)
            {
                double dbHz = epoch is >= 20 and < 23 ? 25 : 45;
                double sigma = CarriedNoise.UnsmoothedFactor * Math.Sqrt(CarriedNoise.Settled(dbHz).Thermal);
                var step = new EpochStep(epoch + 1, stepSeconds, epoch * stepSeconds);
                smoother.Take(step,
                    new() { CodeMeters = sigma * random.Gaussian(), Thermal = CarriedNoise.Settled(dbHz).Thermal, SigmaMeters = 1e3 });
                smoother.Update(commonMeters: 0);
                squares[epoch] += smoother.Meters * smoother.Meters / smoother.Noise.Thermal / Trials;
            }
        }

        Assert.InRange(squares.Max(), 0.9, 1.12);
    }

    [Fact]
    public void At_25_Hz_smoothed_noise_passes_a_threshold_no_more_often_than_the_budget_counts()
    {
        // White noise is the worst case. The budget is for an hour with any alert in it, so one excursion counts once.
        const int Rate = 25, Seconds = 400_000;
        const double Threshold = 3;
        double sigma = Math.Sqrt(1 / ((2 * CarrierSmoother.TimeConstantSeconds * Rate) - 1));
        var random = new SeededNoise(7);
        CarrierSmoother smoother = default;
        (long alerts, double lastAlertSeconds) = (0, 0);
        for (long epoch = 1; epoch <= (long)Rate * Seconds; epoch++)
        {
            smoother.Take(new(epoch, 1.0 / Rate, 0), new() { CodeMeters = Math.Sqrt(3) * random.Between(-1, 1), SigmaMeters = 1e3 });
            smoother.Update(commonMeters: 0);
            if (smoother.AgeSeconds > 500 && Math.Abs(smoother.Meters) > Threshold * sigma)
            {
                alerts += smoother.AgeSeconds - lastAlertSeconds > CarrierSmoother.TimeConstantSeconds ? 1 : 0;
                lastAlertSeconds = smoother.AgeSeconds;
            }
        }

        // Crossings grow with the square of the threshold against the tail, and the engine's thresholds reach 7 sigmas.
        double perSecond = RiskBudgets.Rnp.ContinuitySamples / 3600, budgeted = Seconds * perSecond * 2 * Integrity.Numerics.Normal.Tail(Threshold);
        output.WriteLine($"{alerts} excursions against {budgeted:F0} budgeted");
        Assert.InRange(alerts * Math.Pow(7 / Threshold, 2), 0.05 * budgeted, budgeted);
    }

    [Theory]
    [InlineData(0.2, false, true)]
    [InlineData(0.2, true, false)]
    [InlineData(1, false, false)]
    public void Fast_epochs_without_carriers_get_a_warning(double stepSeconds, bool hasCarriers, bool warns)
    {
        var replay = new Replay(Replay.Rnp)
        {
            Tamper = (epoch, _) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.HasCarrier = hasCarriers;
                }
            },
        };
        replay.Run(SimulatedReceiver.Record(Weak with { IntervalSeconds = stepSeconds }, 200));
        Assert.Equal(warns ? [MonitorWarnings.FastAndUnsmoothed] : [], replay.Monitor.Warnings.SoFar);
    }
}
