using Receiver.Files;
using Receiver.Gnss;
using Receiver.Hil.Faults;
using Receiver.Hil.Lines;
using Receiver.Hil.Streams;
using Receiver.Monitor;
using Receiver.Simulation;
using static Receiver.Hil.Tests.Rigs;

namespace Receiver.Hil.Tests;

public class InjectTests
{
    private static readonly byte[] Simulated = SimulatedReceiver.Record(new SimulationSettings { Constellations = "GE" }, 10);

    [Theory]
    [InlineData("ubx/f9p_hiroshima.ubx")]
    [InlineData("rtcm/hiroshima_msm7.rtcm3")]
    [InlineData("rtcm/legacy_1004_1012.rtcm3")]
    [InlineData("rtcm/gmsd_msm7_2012.rtcm3")]
    public void A_step_in_a_real_log_changes_its_satellite_and_nothing_else(string name)
    {
        byte[] log = File.ReadAllBytes(Needs.Shared($"data/{name}"));
        var original = Decode([log]);
        SatelliteId target = original[20].Observations[0].Satellite;
        var faulty = Decode(Inject(log, $"step:sats={target},meters=300,start=10"));

        Assert.Equal(original.Select(epoch => epoch.Time.SecondsOfWeek), faulty.Select(epoch => epoch.Time.SecondsOfWeek));
        foreach ((int second, var (before, after)) in original.Zip(faulty).Index())
        {
            Assert.Equal(before.Observations.Select(cell => (cell.Satellite, cell.Signal, cell.HasPseudorange)),
                after.Observations.Select(cell => (cell.Satellite, cell.Signal, cell.HasPseudorange)));
            Assert.All(before.Observations.Zip(after.Observations).Where(pair => pair.First.HasPseudorange), pair =>
                Assert.Equal(second >= 10 && pair.First.Satellite == target ? 300 : 0,
                    pair.Second.PseudorangeMeters - pair.First.PseudorangeMeters, 0.001));
        }
    }

    [Theory]
    [InlineData("ubx/f9p_l5_simulator.ubx", 'G', 500)]
    [InlineData("rtcm/hiroshima_msm7.rtcm3", 'E', 45)]
    [InlineData("rtcm/hiroshima_msm7.rtcm3", 'R', 45)]
    public void A_bad_ephemeris_in_a_real_log_is_excluded_while_it_lasts(string name, char letter, int epoch)
    {
        byte[] log = File.ReadAllBytes(Needs.Shared($"data/{name}"));
        List<(string[] Used, string[] Excluded)> Run(IEnumerable<byte[]> pieces)
        {
            List<(string[], string[])> records = [];
            string[] Named(EpochReport report, SatelliteUse use) =>
                [.. report.Satellites.ToArray().Where(satellite => satellite.Use == use).Select(satellite => satellite.Id)];
            RunMonitor(pieces, report => records.Add((Named(report, SatelliteUse.Used), Named(report, SatelliteUse.Excluded))));
            return records;
        }

        string target = Run([log])[epoch].Used.First(id => id[0] == letter);

        Assert.Equal([target], Run(Inject(log, $"ephemeris:sats={target},meters=20000,start={epoch - 5}"))[epoch + 5].Excluded);
    }

    [Fact]
    public void An_RTCM_log_keeps_its_MSM_level_and_so_its_line_load()
    {
        byte[] log = SimulatedReceiver.Record(new SimulationSettings { Format = StreamFormat.Msm4 }, 5);

        Assert.Equal(log.Length, Inject(log, "step:sats=G01,meters=50").Sum(burst => burst.Length));
    }

    [Fact]
    public void A_clock_jump_moves_the_tag_and_every_range_together()
    {
        var (before, after) = (Decode([Simulated]), Decode(Inject(Simulated, "clock-jump:ms=-1,start=5")));

        Assert.Equal(-0.001, after[7].Time - before[7].Time, 1e-9);
        Assert.Equal([5], after.Index().Where(entry => entry.Item.ClockReset).Select(entry => entry.Index));
        Assert.All(before[7].Observations.Zip(after[7].Observations),
            pair => Assert.Equal(-299792.458, pair.Second.PseudorangeMeters - pair.First.PseudorangeMeters, 1e-6));
    }

    [Fact]
    public void Slips_move_one_carrier_without_raising_its_flag()
    {
        var (before, after) = (Decode([Simulated]), Decode(Inject(Simulated, "slips:sats=G01,cycles=7,start=5")));

        Assert.Equal([7, 0, 0],
            before[5].Observations.Zip(after[5].Observations, (first, second) => Math.Round(second.CarrierCycles - first.CarrierCycles, 3))
                .Take(3));
        Assert.DoesNotContain(after[5].Observations, cell => cell.Slipped);
    }

    [Theory]
    [InlineData("outage")]
    [InlineData("garbage")]
    [InlineData("unplug")]
    public void A_dead_line_loses_exactly_its_epochs(string kind) =>
        Assert.Equal([0, 1, 2, 7, 8, 9],
            Decode(Inject(Simulated, $"{kind}:start=3,duration=4")).Select(epoch => epoch.Time - new SimulationSettings().Start));

    [Theory]
    [InlineData("step:sats=C20,meters=9")]
    [InlineData("outage:start=60")]
    public void A_fault_that_never_takes_effect_is_an_error(string fault) =>
        Assert.Contains("never takes effect", Assert.Throws<InputException>(() => Inject(Simulated, fault)).Message);

    [Fact]
    public void Replay_keeps_every_byte_and_paces_by_epochs_and_baud_rate()
    {
        Burst[] bursts = [.. LogSplitter.Split(Simulated.Chunk(777), "log")];
        var fast = Pacer.Schedule(bursts, 460800).ToList();

        Assert.Equal(Simulated, fast.SelectMany(piece => piece.Bytes));
        Assert.Equal(9 + (bursts[9].Bytes.Length / 46080.0), fast[^1].DueSeconds, 1e-9);
        Assert.Equal(Simulated.Length / 960.0, Pacer.Schedule(bursts, 9600).Last().DueSeconds, 1e-6);
    }
}
