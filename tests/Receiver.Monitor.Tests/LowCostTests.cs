using CsCheck;
using Receiver.Gnss;
using Receiver.Simulation;

namespace Receiver.Monitor.Tests;

/// <summary>What low-cost receivers do: false locks, brief failures and reflections.</summary>
public class LowCostTests(ITestOutputHelper output)
{
    private static readonly SimulationSettings TwoConstellations = new() { Constellations = "GE", Signals = SignalPlan.L1L5 };

    public static TheoryData<string> CleanRecordings => [.. Recording.Static, .. Recording.Stations];

    [Theory]
    [InlineData(Operation.Lpv200)]
    [InlineData(Operation.Rnp01)]
    [InlineData(Operation.Rnp03)]
    public void Several_false_locks_at_once_never_reach_the_solution(Operation operation)
    {
        var replay = new Replay(Replay.Rnp with { Operation = operation }) { TruthAt = _ => new(4315616.673, 606520.369, 4642130.466) };
        List<Outcome> outcomes = replay.Run(File.ReadAllBytes(Needs.Shared("data/faults/false_lock.ubx")));
        Assert.All(outcomes, outcome => Assert.InRange(outcome.Error.Length, 0, 5));
        Assert.Equal(2, outcomes[^1].Satellites.Count(IsScreened));
    }

    [Fact]
    public void A_second_code_that_is_weak_and_off_or_far_off_is_rejected_and_no_other() =>
        Gen.Select(Gen.Int[1, 1000], Gen.Int[1, 3], Gen.Bool, Gen.Double[0, 1], Gen.Bool).Check(20, sample =>
        {
            (int seed, int count, bool isWeak, double size, bool isLong) = sample;
            double meters = (isLong ? 1 : -1) * double.Lerp(isWeak ? 15 : 45, 140, size);
            SatelliteId[] victims = [];
            Outcome last = Replay.Simulate(TwoConstellations with { Seed = seed }, 3, tamper: (epoch, _) =>
            {
                victims = [.. epoch.Satellites[..count], .. epoch.Satellites[^count..]];
                foreach (ref Observation observation in epoch.Observations)
                {
                    if (victims.Contains(observation.Satellite) && !observation.Signal.Band().IsUpper())
                    {
                        observation.PseudorangeMeters += meters;
                        observation.CarrierToNoiseDbHz -= isWeak ? 18 : 0;
                    }
                }
            })[^1];
            Assert.Equal(victims.Select(victim => victim.Name), last.Satellites.Where(IsScreened).Select(satellite => satellite.Id));
        });

    [Fact]
    public void A_band_that_is_jammed_or_delayed_as_a_whole_loses_no_satellite()
    {
        Outcome last = Replay.Simulate(TwoConstellations, 3, tamper: (epoch, _) =>
        {
            foreach (ref Observation observation in epoch.Observations)
            {
                observation.CarrierToNoiseDbHz -= observation.Signal.Band().IsUpper() ? 0 : 16;
                observation.PseudorangeMeters += observation.Signal.Band().IsUpper() ? 0 : 400;
            }
        })[^1];
        Assert.All(last.Satellites, satellite => Assert.Equal(SatelliteUse.Used, satellite.Use));
    }

    [Theory]
    [MemberData(nameof(CleanRecordings))]
    public void A_clean_recording_loses_under_one_range_in_a_hundred_to_the_screens(string name)
    {
        SatelliteReport[] ranges = [.. new Recording(name).Play(Replay.Rnp).Outcomes.SelectMany(outcome => outcome.Satellites)
            .Where(satellite => satellite.Reason is null || IsScreened(satellite))];
        output.WriteLine($"{ranges.Count(IsScreened)} of {ranges.Length}");
        Assert.InRange(ranges.Count(IsScreened), 0, 0.01 * ranges.Length);
    }

    [Theory]
    [InlineData(1.2, 1, null, 15, 25)]
    [InlineData(1.2, 2, null, 70, 90)]
    [InlineData(1.2, 1, 120, 118, 122)]
    [InlineData(3, 1, null, 598, 602)]
    public void A_brief_marginal_failure_is_held_briefly_unless_it_repeats_or_a_hold_is_given(
        double timesThreshold, int failures, int? givenSeconds, int leastSeconds, int mostSeconds)
    {
        const int First = 120, Apart = 40;
        MonitorOptions options = givenSeconds is { } seconds ? Replay.Rnp with { ExclusionHold = TimeSpan.FromSeconds(seconds) }
            : Replay.Rnp;
        SatelliteReport victim = Replay.Simulate(TwoConstellations, First)[^1].Satellites.MaxBy(satellite => satellite.ElevationDegrees);
        int last = First + (Apart * (failures - 1));
        List<Outcome> outcomes = Replay.Simulate(TwoConstellations, last + mostSeconds + 5, options, (epoch, number) => Replay.AddFault(
            epoch, victim.Id, number == First || number == last ? timesThreshold * victim.ThresholdMeters!.Value : 0));
        Assert.InRange(outcomes[last..].Count(outcome => outcome.Excluded == victim.Id), leastSeconds, mostSeconds);
        Assert.Equal(EpochStatus.Ok, outcomes[^1].Status);
    }

    [Fact]
    public void Among_tall_buildings_a_disagreement_is_put_down_to_reflections()
    {
        string?[] reasons = [.. new Recording("city").Play(Replay.Rnp).Outcomes.Select(outcome => outcome.Reason)];
        int reflected = reasons.Count(reason => reason == Unavailable.Reflections);
        output.WriteLine($"{reflected} of {reasons.Length}");
        Assert.True(reflected > 100 && reasons.Count(reason => reason == Unavailable.ConstellationsDisagree) < reflected / 10);
    }

    private static bool IsScreened(SatelliteReport satellite) =>
        satellite.Reason is Rejection.SignalsDisagree or Rejection.WeakSecondSignal;
}
