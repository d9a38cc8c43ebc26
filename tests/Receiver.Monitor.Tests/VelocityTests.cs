using CsCheck;
using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Monitor.Tests;

public class VelocityTests
{
    private static readonly double[] WrongScales = [-1, 0, 0.19, 4];

    [Theory]
    [InlineData("good_gps", true)]
    [InlineData("doppler_sign", false)]
    [InlineData("doppler_times_4", false)]
    public void Real_Doppler_of_the_wrong_sign_or_scale_gives_no_velocity(string name, bool isRight)
    {
        Outcome outcome = new Replay(Replay.Rnp).RunRinex(Needs.Shared($"data/faults/{name}.obs"), [Needs.Shared("data/faults/gps.nav")]).Single();
        Assert.Equal((EpochStatus.Ok, isRight), (outcome.Status, outcome.Velocity is not null));
        Assert.InRange(Speed(outcome), 0, 0.05);
    }

    [Fact]
    public void Wrong_Doppler_on_any_satellites_leaves_the_true_velocity_or_none() =>
        Gen.Select(Gen.Int[0, 3].Select(index => WrongScales[index]), Gen.Int[1, 6], Gen.Bool.Select(alone => alone ? "G" : "GE"), Gen.Int[1, 1000]).Check(40, sample =>
        {
            (double scale, int every, string constellations, int seed) = sample;
            List<Outcome> outcomes = Replay.Simulate(new SimulationSettings { Constellations = constellations, Seed = seed }, 3, tamper: (epoch, _) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.DopplerHz *= observation.Satellite.Number % every == 0 ? scale : 1;
                }
            });
            Assert.All(outcomes, outcome => Assert.InRange(Speed(outcome), 0, 0.1));
            Assert.NotNull(outcomes[^1].Velocity);
        });

    private static double Speed(Outcome outcome) => outcome.Velocity is var (east, north, up) ? new Vector3D(east, north, up).Length : 0;
}
