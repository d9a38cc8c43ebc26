using Receiver.Hil.Campaign;
using Receiver.Hil.Vehicle;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Carrier;
using Receiver.Simulation;

namespace Receiver.Hil.Tests;

public sealed class CarrierTests(ITestOutputHelper output)
{
    private const string Near = "constellations=G,E,C baseline=300 carrier-multipath=1.5 track=circle:radius=100,speed=10";

    private static readonly MonitorOptions Options = Playback.Rnp with { Base = new() { AccuracyMeters = 0 }, Carrier = true };

    [Theory]
    [InlineData("rate=1 seconds=45", 0, 0.25)]
    [InlineData("rate=10 seconds=16 format=msm7", 2, 0.4)]
    [InlineData("rate=5 seconds=16 base-format=ubx signals=l1l5", 1, 0.3)]
    [InlineData("rate=1 seconds=30 base-rate=0.5 base-format=msm4", 0, 0.3)]
    [InlineData("rate=1 seconds=30 signals=l1 sky=crowded", 0, 1)]
    public void A_moving_rover_holds_its_integers_with_a_base_that_is_slower_and_late(string sky, double lateSeconds, double hpl)
    {
        var run = new Playback(Options, $"{Near} {sky}", _ => -lateSeconds);
        Moment[] settled = [.. run.Moments.Where(moment => moment.Seconds >= 12)];

        Assert.All(settled, moment =>
            Assert.True(moment is { Mode: PositionMode.Carrier, Status: EpochStatus.Ok, Ratio: <= 1 }, $"{moment}"));
        Assert.InRange(settled.Max(moment => moment.Hpl)!.Value, 0.03, hpl);
    }

    [Theory]
    [InlineData("carrier-step:sats={0},cycles=1,band=first,start=12")]
    [InlineData("carrier-step:sats={0},cycles=-1,band=both,start=12,at=base")]
    [InlineData("half-cycle:sats={0},start=12,duration=2")]
    [InlineData("absent:sats={0},start=12,duration=2")]
    public void A_carrier_that_breaks_is_left_out_until_the_next_proof(string fault)
    {
        string victim = Highest()[0];
        var run = new Playback(Options, $"{Near} seconds=40", string.Format(null, fault, victim));
        bool Uses(double seconds) => run.At(seconds).Satellites.Any(one => one.Id == victim && one.Use == SatelliteUse.Used);

        Assert.All(run.Moments[10..], moment => Assert.True(moment is { Mode: PositionMode.Carrier, Ratio: <= 1 }, $"{moment}"));
        Assert.Equal((true, false, false, true), (Uses(11), Uses(12), Uses(20), Uses(39)));
    }

    [Fact]
    public void Two_slips_at_once_drop_all_integers_until_they_are_proved_anew()
    {
        var run = new Playback(Options, $"{Near} seconds=25",
            $"carrier-step:sats={string.Join('+', Highest()[..2])},cycles=1,band=first,start=12");

        Assert.Equal((PositionMode.Differential, CarrierState.Slipped), (run.At(12).Mode, run.At(12).Carrier));
        Assert.Equal(PositionMode.Carrier, run.At(24).Mode);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Fact]
    public void A_satellite_that_is_half_a_cycle_off_is_left_out_of_the_next_attempt()
    {
        string victim = Highest()[0];
        var run = new Playback(Options, $"{Near} seconds=20", $"carrier-step:sats={victim},cycles=0.5,band=first");

        Assert.Contains(run.Moments, moment => moment.Carrier is CarrierState.Misfit or CarrierState.RivalsTooNear);
        Assert.Equal(PositionMode.Carrier, run.At(19).Mode);
        Assert.Equal(Rejection.NoInteger, run.At(19).Satellites.Single(one => one.Id == victim).Reason);
    }

    [Fact]
    public void A_carrier_that_drifts_too_slowly_for_a_slip_is_excluded_by_the_engine()
    {
        string victim = Highest()[0];
        var run = new Playback(Options, $"{Near} seconds=40", $"ramp:sats={victim},rate=0.01,start=8");

        Assert.Contains(run.Moments, moment => moment.Mode == PositionMode.Carrier && moment.Excluded == victim);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Theory]
    [InlineData(0.15, CarrierState.InForce)]
    [InlineData(0.6, CarrierState.InForce)]
    [InlineData(1.8, CarrierState.BaseMoved)]
    public void A_bump_of_the_base_drops_the_integers_and_stays_in_the_level(double meters, object last)
    {
        var run = new Playback(Options, $"{Near} seconds=25", $"false-position:sats=all,at=base,meters={meters},start=12");

        Assert.NotEqual(PositionMode.Carrier, run.At(12).Mode);
        Assert.Equal(last, run.At(24).Carrier);
        Assert.InRange(run.At(24).Hpl!.Value, meters, 100);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Theory]
    [InlineData("seconds=45", "meters=0.15,start=20", "outage:at=base,start=10,duration=25")]
    [InlineData("seconds=45", "meters=0.3,climb=90,start=20", "outage:at=base,start=10,duration=25")]
    [InlineData("seconds=45", "meters=0.15,start=20", "outage:at=rover,start=10,duration=25")]
    [InlineData("seconds=25", "meters=0.4,start=12", "station:number=7,start=14")]
    [InlineData("seconds=30", "meters=0.2,start=17", "turns:sats=E+C,every=5")]
    public void A_bump_in_a_gap_or_before_a_new_station_number_stays_in_the_level(string sky, string bump, string fault)
    {
        var run = new Playback(Options, $"{Near.Replace("=300", "=50")} {sky}", $"false-position:sats=all,at=base,{bump}", fault);

        Assert.Equal(PositionMode.Carrier, run.Moments[^1].Mode);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Fact]
    public void A_push_is_seen_though_each_epoch_of_a_quick_base_holds_little_of_it()
    {
        var run = new Playback(Options, $"{Near} seconds=11 rate=10 base-rate=10", "false-position:sats=all,at=base,rate=0.15,start=8");

        Assert.Equal(PositionMode.Carrier, run.At(8).Mode);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Theory]
    [InlineData("speed=60", 10)]
    [InlineData("speed=1,climb=30", -20)]
    public void The_level_covers_the_way_of_a_fast_rover_whose_clock_is_off(string motion, int milliseconds)
    {
        var run = new Playback(
            Options, $"constellations=G,E,C baseline=50 seconds=15 track=line:{motion}", $"clock-jump:ms={milliseconds},start=2");

        Assert.Equal(PositionMode.Carrier, run.Moments[^1].Mode);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0.5, 1);
    }

    [Theory]
    [InlineData("signals=l1l2")]
    [InlineData("signals=l1 sky=crowded")]
    public void A_front_that_grows_after_the_proof_stays_within_the_level(string signals)
    {
        var run = new Playback(Options, $"{Near} {signals} seconds=45", "front:rate=0.004,start=8");

        Assert.Equal(PositionMode.Carrier, run.At(20).Mode);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Theory]
    [InlineData(IntegrityAlgorithm.Region, "G11")]
    [InlineData(IntegrityAlgorithm.Region, "G11+G06")]
    [InlineData(IntegrityAlgorithm.Tuned, "G11+G06")]
    public void A_second_carrier_that_drifts_cannot_cancel_the_margin_for_a_front(IntegrityAlgorithm algorithm, string victims)
    {
        var run = new Playback(
            Options with { Algorithm = algorithm }, "constellations=G,E,C baseline=600 seconds=380",
            "front:rate=0.001,width=360,start=130", $"one-frequency:sats={victims},band=second,rate=-0.002,start=200");

        Assert.Equal(PositionMode.Carrier, run.At(365).Mode);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0.3, 1);
    }

    [Theory]
    [InlineData("constellations=G,E", null, CarrierState.NoBase)]
    [InlineData("constellations=G,E baseline=12000", null, CarrierState.TooFar)]
    [InlineData("constellations=G,E baseline=10", "half-cycle:sats=all,at=base", CarrierState.NoBaseCarriers)]
    [InlineData("constellations=G,E baseline=10", "half-cycle:sats=all", CarrierState.NoRoverCarriers)]
    [InlineData("constellations=G,E baseline=10", "late:seconds=11", CarrierState.BaseTooLate)]
    [InlineData("constellations=G,E baseline=10 strength=-20", null, CarrierState.TooFewCarriers)]
    public void What_keeps_the_carriers_out_is_named_and_the_other_lanes_go_on(string sky, string? fault, object state)
    {
        var run = new Playback(Options, $"{sky} seconds=25", fault is null ? [] : [fault]);

        Assert.Equal((EpochStatus.Ok, state), (run.At(24).Status, (object)run.At(24).Carrier));
    }

    [Fact]
    public void Integers_that_cannot_be_proved_again_are_dropped_within_the_exposure()
    {
        var run = new Playback(Options with { Operation = Operation.Lpv200 }, $"{Near} seconds=170", "fade:sats=all,db=17,start=8");

        Assert.Equal(PositionMode.Carrier, run.At(145).Mode);
        Assert.All(run.Moments[156..], moment => Assert.NotEqual(PositionMode.Carrier, moment.Mode));
    }

    [Fact]
    public void The_gate_withdraws_a_fix_that_is_half_a_metre_wrong_from_its_first_epoch_and_passes_a_right_one()
    {
        GatedRun Play(int seconds, params string[] faults) => RunJudge.Play(new RunPlan(
            "gate",
            Options with { Position = PositionSource.Receiver, HorizontalAlertLimitMeters = 0.4 },
            [.. $"{Near} rate=5 fix=fixed seconds={seconds}".Split(' ').Select(entry => entry.Split('=', 2))
                .Select(entry => (entry[0], entry[1]))])
        { Events = faults, Autopilot = Autopilot.Px4 }).Gate!;

        GatedRun start = Play(10), right = Play(44), wrong = Play(20, "wrong-fix:meters=0.5,heading=40,start=10");
        output.WriteLine($"{right.Passed - start.Passed} of 170 passed");

        Assert.InRange(start.Passed, 1, 50);
        Assert.InRange(right.Passed - start.Passed, 0.95 * 170, 170);
        Assert.Equal(start.Passed, wrong.Passed);
    }

    [Fact]
    public void The_aimed_campaign_passes_and_fails_once_the_proof_is_a_ratio_test()
    {
        RunPlan[] plans = [.. Enumerable.Range(0, 100).AsParallel().AsOrdered().Select(run => CarrierDraw.PlanOf(seed: 1, run))];
        CampaignResult sound = new CampaignResult().Play(plans.Length, run => plans[run]);
        CampaignResult cut = new CampaignResult().Play(
            plans.Length, run => plans[run] with { Break = monitor => monitor.Carrier!.Prover.Proof = new RatioTest() });
        output.WriteLine($"proved in {sound.CarrierRuns}; cut down: {cut.WrongIntegerRuns} wrong, {cut.MisleadingRuns} misleading");

        Assert.True(sound.Passed);
        Assert.InRange(sound.CarrierRuns, 30, 100);
        Assert.False(cut.Passed);
        Assert.InRange(cut.WrongIntegerRuns, 2, 100);
    }

    [Fact]
    public void Proving_and_holding_allocate_nothing()
    {
        var sky = new SimulationSettings { Constellations = "GEC", Site = Site.Rover, CarrierMultipathMeters = 0.001 };
        sky = sky with { RangeFaultMeters = (satellite, seconds) => seconds > 12 ? satellite.Number * 0.1 : 0 };
        (SimulatedReceiver rover, SimulatedReceiver station) = (new(sky), new(sky.BaseAt(100) with { RangeFaultMeters = null }));
        (byte[] Base, byte[] Rover)[] epochs =
            [.. Enumerable.Range(0, 25).Select(_ => (station.NextEpoch().ToArray(), rover.NextEpoch().ToArray()))];
        (long bytes, int proved) = (0, 0);
        for (int round = 0; round < 2; round++)
        {
            var monitor = new IntegrityMonitor(Options with { Forecast = true }, report =>
                proved += report.Mode == PositionMode.Carrier ? 1 : 0);
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach ((byte[] corrections, byte[] own) in epochs)
            {
                monitor.FeedBase(corrections);
                monitor.Feed(own);
            }

            bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(proved, 10, 48);
        Assert.Equal(0, bytes);
    }

    private static string[] Highest() =>
    [
        .. new Playback(Options, $"{Near} seconds=8").At(7).Satellites
            .Where(one => one.Use == SatelliteUse.Used).OrderByDescending(one => one.ElevationDegrees).Select(one => one.Id),
    ];

    /// <summary>The usual test of RTK: in all-in-view, the second best integers lie three times as far as the best.</summary>
    private sealed class RatioTest : IIntegerProof
    {
        public CarrierState Step(DoubleDifferences floats, int step, double leastNoiseShare)
        {
            if (floats.FindBest(noiseShare: 1) is not null || !floats.Load(omitted: 0, noiseShare: 1))
            {
                return CarrierState.SearchLimit;
            }

            return floats.Search.CountRivals(gap: 2 * floats.Search.Distance) == 0 ? CarrierState.InForce : CarrierState.RivalsTooNear;
        }
    }
}
