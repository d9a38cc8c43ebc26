using Receiver.Gnss;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Tests;

/// <summary>The evidence for the ground error model: range errors at the true position against the sigma that it gives them.</summary>
public class GroundModelTests(ITestOutputHelper output)
{
    [Fact]
    public void The_ground_model_covers_the_range_errors_at_every_signal_strength()
    {
        List<Sample> still = [.. Recording.Static.SelectMany(name => Samples(name))], walking = Samples("x20p_walk");
        foreach ((string motion, List<Sample> samples) in new[] { ("static", still), ("walking", walking) })
        {
            foreach (IGrouping<int, Sample> bin in samples.GroupBy(sample => (int)Math.Clamp(sample.DbHz / 5, 5, 9) * 5).OrderBy(bin => bin.Key))
            {
                output.WriteLine($"{motion} from {bin.Key} dB-Hz: {bin.Count()} ranges, RMS {Rms(bin, sample => sample.Meters):F2} m, "
                    + $"{Rms(bin, sample => sample.Sigmas):F2} sigma, largest {bin.Max(sample => Math.Abs(sample.Sigmas)):F1} sigma");
                Assert.InRange(Rms(bin, sample => sample.Sigmas), 0, motion == "static" ? 1 : 2);
                Assert.InRange(bin.Max(sample => Math.Abs(sample.Sigmas)), 0, 4.5);
            }
        }
    }

    /// <summary>Every carrier is broken every 20 epochs, each satellite in its turn. The walk has enough slips of its own.</summary>
    [Theory]
    [InlineData("esbc_2020177_obs")]
    [InlineData("nagoya_rover")]
    [InlineData("str24_msm4")]
    [InlineData("f9p_l5_simulator")]
    [InlineData("f9p_hiroshima")]
    [InlineData("x20p_walk")]
    public void Just_after_a_slip_the_errors_are_within_their_sigmas(string name)
    {
        List<Sample> fresh = [.. Samples(name, slipsEvery: name == "x20p_walk" ? 0 : 20).Where(sample => sample.SmoothedSeconds < 2)];
        output.WriteLine(
            $"{fresh.Count} ranges, RMS {Rms(fresh, sample => sample.Meters):F2} m, {Rms(fresh, sample => sample.Sigmas):F2} sigma, "
            + $"largest {fresh.Max(sample => Math.Abs(sample.Sigmas)):F1} sigma");
        Assert.InRange(Rms(fresh, sample => sample.Sigmas), 0, 1);
        Assert.InRange(fresh.Max(sample => Math.Abs(sample.Sigmas)), 0, 4.5);
    }

    private static double Rms(IEnumerable<Sample> samples, Func<Sample, double> value) =>
        Math.Sqrt(samples.Average(sample => Math.Pow(value(sample), 2)));

    /// <summary>GPS and Galileo only: the other constellations' orbit and clock errors would hide the local ones.</summary>
    private static List<Sample> Samples(string name, int slipsEvery = 0)
    {
        List<Sample> samples = [];
        void Slip(ObservationEpoch epoch, int number)
        {
            foreach (ref Observation observation in epoch.Observations)
            {
                observation.Slipped |= slipsEvery > 0 && (number + observation.Satellite.Number) % slipsEvery == 0;
            }
        }

        new Recording(name).Play(Replay.Rnp with { Constellations = "GE" }, Slip, afterEpoch: replay =>
        {
            if (replay.Outcomes[^1] is not { Position: not null, Truth: { } truth })
            {
                return;
            }

            SkyView view = replay.Monitor.Solver.View;
            var ranges = replay.Monitor.Ranges.Ranges.ToArray().Zip(view.Sightings.ToArray()).Where(pair => pair.Second.Row >= 0).Select(pair => (
                pair.First.Satellite.Constellation,
                pair.First.SmoothedSeconds,
                DbHz: pair.First.CarrierToNoiseDbHz,
                Meters: view.Residuals[pair.Second.Row] + pair.Second.Direction.Dot(truth - view.Point),
                Weight: Math.Pow(view.Rows[pair.Second.Row].AccuracySigmaMeters, -2)));
            foreach (var sameClock in ranges.GroupBy(range => range.Constellation).Where(group => group.Count() >= 3))
            {
                // Taking out the clock also takes out each range's own share of it, which is put back here.
                double total = sameClock.Sum(range => range.Weight), clock = sameClock.Sum(range => range.Weight * range.Meters) / total;
                samples.AddRange(from range in sameClock
                                 let meters = (range.Meters - clock) / Math.Sqrt(1 - (range.Weight / total))
                                 select new Sample(range.DbHz, range.SmoothedSeconds, meters, meters * Math.Sqrt(range.Weight)));
            }
        });
        return samples;
    }

    private sealed record Sample(double DbHz, double SmoothedSeconds, double Meters, double Sigmas);
}
