using System.Buffers;
using System.Text;
using Receiver.Files;
using Receiver.Hil.Fuzzing;
using Receiver.Monitor;
using Receiver.Protocols;
using Receiver.Protocols.Framing;
using Receiver.Protocols.Rinex;
using Receiver.Simulation;

namespace Receiver.Hil.Tests;

public class FuzzTests
{
    [Theory]
    [InlineData("frames", 30_000)]
    [InlineData("rinex", 1000)]
    [InlineData("rinex2", 1000)]
    [InlineData("packed", 3000)]
    [InlineData("hatanaka", 1000)]
    [InlineData("navigation", 1000)]
    [InlineData("isd", 600)]
    [InlineData("scenario", 1000)]
    public void Mutated_input_finds_nothing_and_reaches_both_outcomes(string target, int count)
    {
        // The JIT runtime allocates once for the statics of each library class that is new to it, so the same inputs go first.
        _ = FuzzCommand.Run(target, target == "frames" ? count : 1, seed: 7);
        FuzzTally tally = FuzzCommand.Run(target, count, seed: 7);

        Assert.Empty(tally.Findings);
        Assert.Equal(count, tally.Inputs);
        Assert.InRange(Math.Min(tally.Accepted - tally.Warned, tally.Refused + tally.Warned), 20, count);
    }

    [Fact]
    public void The_native_program_allocates_nothing_from_its_first_frame()
    {
        ChildProcess result = ChildProcess.Run(Needs.Published("araim-hil"), "fuzz", "frames", "--frames", "100000", "--seed", "11");

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        Assert.StartsWith("frames: 100000 mutated frames", result.Output);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_mutator_repairs_checksums_and_parity_so_that_damage_reaches_the_fields(bool ubx)
    {
        var mutator = new FrameMutator(new SeededNoise(1));
        var framer = new Framer(new StreamStatistics());
        var mutated = new ArrayBufferWriter<byte>();
        int count = 0;
        for (int seed = 1; seed <= 10; seed++)
        {
            framer.Append(SimulatedReceiver.Record(
                new SimulationSettings { Seed = seed, Format = ubx ? StreamFormat.Ubx : StreamFormat.Msm7, Signals = SignalPlan.L1L5 },
                2));
            for (; framer.TryRead(out Frame frame); count++)
            {
                mutator.Mutate(frame, mutated);
            }
        }

        var decoder = new StreamDecoder(_ => { });
        decoder.Write(mutated.WrittenSpan);
        decoder.Finish();

        Assert.InRange(decoder.Statistics.Frames, 0.85 * count, count);
        Assert.InRange(decoder.Statistics.ErrorsOf(StreamError.BadParity), 0, 0.15 * count);
        Assert.NotEqual(0, decoder.Statistics.ErrorsOf(StreamError.ImplausibleEphemeris));
    }

    [Fact]
    public void The_check_on_reports_can_fail()
    {
        var report =
            new EpochReport { Status = EpochStatus.Ok, Position = default(Position), HplMeters = 1, VplMeters = double.PositiveInfinity };

        Assert.Equal("a value is not finite", FrameFuzzer.ProblemOf(report));
        report.VplMeters = null;
        Assert.Equal("levels and status disagree", FrameFuzzer.ProblemOf(report));
    }

    [Fact]
    public void The_plain_and_compact_seeds_hold_the_same_observations()
    {
        var seeds = new RinexSeeds();
        using var plainFile = TextFile.FromBytes(Encoding.ASCII.GetBytes(seeds.Observations));
        using var compactFile = TextFile.FromBytes(Encoding.ASCII.GetBytes(seeds.CompactObservations));
        (var plain, var compact) = (new RinexObservationReader(plainFile), new RinexObservationReader(compactFile));
        while (plain.TryRead() && compact.TryRead())
        {
            Assert.Equal(plain.Epoch.Observations.ToArray(), compact.Epoch.Observations.ToArray());
        }

        Assert.Equal((4, 4), (plain.EpochCount, compact.EpochCount));
    }
}
