using System.Buffers;
using CsCheck;
using Receiver.Gnss;
using Receiver.Monitor.Ranging;
using Receiver.Simulation;

namespace Receiver.Monitor.Tests;

/// <summary>Every level rests on this: a subset that leaves out a faulty satellite holds nothing of its fault.</summary>
public class IsolationTests
{
    private const int Epochs = 90, FaultEpoch = 45;

    private static readonly Gen<Trial> Trials = Gen.Select(
        Gen.Int[1, 10_000], Gen.Int[0, 99], Gen.Double[-1, 1], Gen.Enum<Harm>(), Gen.Int[1, 12], Gen.Bool,
        (seed, victim, size, harm, carriers, hasBase) =>
            new Trial(seed, victim, Math.CopySign(Math.Pow(200, Math.Abs(size)), size), harm, carriers, hasBase));

    private enum Harm
    {
        Clock,
        BothCodes,
        FirstCode,
        SecondCode,
        CodeRamp,
        Carriers,
    }

    [Fact]
    public void No_fault_of_one_satellite_changes_the_range_or_the_bound_of_another() => Trials.Check(40, trial =>
    {
        List<SatelliteRange[]> clean = Play(trial with { Meters = 0 }, out SatelliteId victim), faulty = Play(trial, out _);
        Assert.Contains(clean[^1], range => range is { Rejection: null, SmoothedSeconds: > 0 });
        foreach ((SatelliteRange before, SatelliteRange after) in clean.Zip(faulty).SelectMany(epoch => epoch.First.Zip(epoch.Second)))
        {
            if (before.Satellite != victim && before.Rejection is null)
            {
                Assert.Equal((before.Satellite, null, before.Noise), (after.Satellite, after.Rejection, after.Noise));
                Assert.Equal(before.RangeMeters, after.RangeMeters, tolerance: 1e-6);
            }
        }
    });

    [Fact]
    public void A_step_on_a_rejected_satellite_does_not_move_a_position_that_has_few_carriers()
    {
        byte[] log = File.ReadAllBytes(Needs.Shared("data/faults/few_carriers.ubx"));
        List<Outcome> whole = new Replay(Replay.Rnp).Run(log), banned = new Replay(Replay.Rnp with { BannedSatellites = ["G06"] }).Run(log);
        Assert.Equal("unhealthy", whole[^1]["G06"].Reason);
        Assert.All(whole.Zip(banned), pair => Assert.InRange((pair.First.Position - pair.Second.Position)!.Value.Length, 0, 1e-3));
    }

    /// <returns>Each epoch's ranges as the solutions get them: the standalone ones, and then the corrected ones.</returns>
    private static List<SatelliteRange[]> Play(Trial trial, out SatelliteId victim)
    {
        var settings = new SimulationSettings { Seed = trial.Seed, Constellations = "GE", Site = Site.Rover };
        var (rover, station) = (new SimulatedReceiver(settings), new SimulatedReceiver(settings.BaseAt(500)));
        List<SatelliteRange[]> ranges = [];
        IntegrityMonitor? monitor = null;
        monitor = new IntegrityMonitor(Replay.Rnp with { Base = trial.HasBase ? new() : null }, _ => ranges.Add(
            [.. monitor!.Ranges.Ranges, .. monitor.Base is { } both ? both.Ranges.Ranges.ToArray() : []]));
        victim = default;
        for (int number = 0; number < Epochs; number++)
        {
            ReadOnlySpan<byte> sent = rover.NextEpoch();
            var bytes = new ArrayBufferWriter<byte>();
            RawxWriter.Write(bytes, rover.Epoch);
            monitor.Feed(sent[..^bytes.WrittenCount]);
            if (trial.HasBase)
            {
                monitor.FeedBase(station.NextEpoch());
            }

            victim = number == 0 ? rover.Epoch.Satellites[trial.Victim % rover.Epoch.Satellites.Length] : victim;
            Spoil(rover.Epoch, trial, victim, number - FaultEpoch);
            bytes.ResetWrittenCount();
            RawxWriter.Write(bytes, rover.Epoch);
            monitor.Feed(bytes.WrittenSpan);
        }

        return ranges;
    }

    /// <summary>Only so many of each constellation have a carrier, the victim among them, and those slip at different times.</summary>
    private static void Spoil(ObservationEpoch epoch, Trial trial, SatelliteId victim, int secondsOfFault)
    {
        foreach (ref Observation observation in epoch.Observations)
        {
            bool isVictim = observation.Satellite == victim, isFirst = observation.Signal.Band().IsUpper();
            observation.HasCarrier = isVictim || observation.Satellite.Number % 12 < trial.Carriers;
            observation.LockSeconds = secondsOfFault == (2 * observation.Satellite.Number) - 30 ? 0 : observation.LockSeconds;
            double meters = isVictim && secondsOfFault >= 0 ? trial.Meters : 0;
            observation.CarrierCycles += trial.Harm is Harm.Clock or Harm.Carriers ? meters / observation.WavelengthMeters : 0;
            observation.PseudorangeMeters += trial.Harm switch
            {
                Harm.Clock or Harm.BothCodes => meters,
                Harm.FirstCode => isFirst ? meters : 0,
                Harm.SecondCode => isFirst ? 0 : meters,
                Harm.CodeRamp => meters * secondsOfFault / 100,
                _ => 0,
            };
        }
    }

    private sealed record Trial(int Seed, int Victim, double Meters, Harm Harm, int Carriers, bool HasBase);
}
