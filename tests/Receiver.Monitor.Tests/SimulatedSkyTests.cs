using Receiver.Gnss;
using Receiver.Simulation;
using static Receiver.Monitor.Tests.Replay;

namespace Receiver.Monitor.Tests;

/// <summary>Scenarios on the simulated receiver, which need no outside files.</summary>
public class SimulatedSkyTests
{
    private static readonly SimulationSettings TwoConstellations = new() { Constellations = "GE" };

    [Theory]
    [InlineData(90, 0, 2800)]
    [InlineData(-90, 123, 2800)]
    [InlineData(0, 180, 0)]
    [InlineData(-17, -179.99999, -400)]
    [InlineData(35, 139, 20_000)]
    public void Exact_ranges_give_the_exact_position_anywhere(double latitude, double longitude, double height)
    {
        var settings = new SimulationSettings { Track = Track.Fixed(Geodetic.FromDegrees(latitude, longitude, height)), NoiseScale = 0 };
        Assert.All(Simulate(settings, 5), outcome => Assert.True(outcome is { Status: EpochStatus.Ok, Error.Length: < 0.1 }, $"{outcome.Error}"));
    }

    [Theory]
    [InlineData(89.99, 0, 0, true)]
    [InlineData(10, 179.98, 90, false)]
    public void A_fast_flight_over_the_pole_or_the_date_line_stays_protected(double latitude, double longitude, double heading, bool hasDoppler)
    {
        var track = Track.Straight(Geodetic.FromDegrees(latitude, longitude, 12_000), heading, 300, 5);
        List<Outcome> outcomes = Simulate(new SimulationSettings { Track = track, Format = hasDoppler ? StreamFormat.Ubx : StreamFormat.Msm4 },
            30)[2..];
        Assert.All(outcomes, outcome =>
        {
            Velocity velocity = outcome.Velocity!.Value;
            Assert.True(outcome is { Status: EpochStatus.Ok, Error.Length: < 10 });
            Assert.Equal(300, double.Hypot(velocity.EastMetersPerSecond, velocity.NorthMetersPerSecond), 2.0);
            Assert.Equal(5, velocity.UpMetersPerSecond, 0.6);
        });
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_leap_second_loses_no_epoch_and_no_constellation(bool ubx)
    {
        var settings = new SimulationSettings
        {
            Start = GpsTime.FromUtc(new DateTime(2016, 12, 31, 23, 59, 0)),
            Format = ubx ? StreamFormat.Ubx : StreamFormat.Msm7,
        };
        List<Outcome> outcomes = Simulate(settings, 180);
        Assert.Equal(180, outcomes.Count);
        Assert.All(outcomes[2..], outcome => Assert.True(outcome is { Status: EpochStatus.Ok, Error.Length: < 10 }));
        Assert.Contains(outcomes[^1].Satellites, satellite => satellite is { Id: ['R', ..], Use: SatelliteUse.Used });
    }

    [Fact]
    public void A_month_passes_without_an_alert_or_a_misleading_epoch()
    {
        List<Outcome> outcomes = Simulate(new SimulationSettings { IntervalSeconds = 600 }, 31 * 144);
        Assert.Equal(4, outcomes[^1].Week - outcomes[0].Week);
        Assert.All(outcomes, outcome => Assert.True(outcome is { Status: EpochStatus.Ok, ErrorOverLevel: < 0.5 }));
    }

    [Fact]
    public void Satellites_past_the_limit_of_64_are_left_out_with_a_reason()
    {
        Outcome outcome = Enumerable.Range(0, 36)
            .Select(step =>
                new SimulationSettings { CrowdedSky = true, MaskDegrees = 0, Track = Track.Fixed(Geodetic.FromDegrees(10, 10 * step, 0)) })
            .Select(settings => Simulate(settings, 1, Replay.Rnp with { ElevationMaskDegrees = 0 })[0])
            .First(each => each.Satellites.Length > 64);
        Assert.Equal((EpochStatus.Ok, 64), (outcome.Status, outcome.Satellites.Count(satellite => satellite.Use == SatelliteUse.Used)));
        Assert.Contains(outcome.Satellites, satellite => satellite.Reason == "over 64 satellites");
    }

    [Fact]
    public void An_excluded_satellite_returns_only_after_passing_for_the_whole_hold_time()
    {
        string victim = Highest('G');
        List<Outcome> outcomes = Simulate(
            TwoConstellations with { RangeFaultMeters = (satellite, seconds) => satellite.Name == victim && seconds is (>= 10 and < 20) or 50 ? 100 : 0 },
            130,
            Replay.Rnp with { ExclusionHold = TimeSpan.FromSeconds(60) });
        Assert.Equal(Enumerable.Range(10, 101), outcomes.Index().Where(entry => entry.Item.Excluded == victim).Select(entry => entry.Index));
        Assert.Equal(EpochStatus.Ok, outcomes[^1].Status);
        Assert.Equal(100, outcomes[15][victim].ResidualMeters!.Value, 10.0);
        Assert.InRange(outcomes[15][victim].ThresholdMeters!.Value, 5, 60);
    }

    [Fact]
    public void An_absence_pauses_the_hold_and_does_not_start_it_anew()
    {
        var victim = SatelliteId.Parse(Highest('G'));
        List<Outcome> outcomes = Simulate(
            TwoConstellations with { RangeFaultMeters = (satellite, seconds) => satellite == victim && seconds == 5 ? 200 : 0 },
            60,
            Replay.Rnp with { ExclusionHold = TimeSpan.FromSeconds(30) },
            (epoch, number) => epoch[victim, Signal.Gps2L].HasPseudorange = number % 10 != 0);
        Assert.Equal(5 + 30 + 3, outcomes.FindLastIndex(outcome => outcome.Excluded == victim.Name));
    }

    [Theory]
    [InlineData(164)]
    [InlineData(-2346)]
    public void A_receivers_delay_between_its_bands_rejects_no_satellite_and_hides_no_faulty_one(double meters)
    {
        var victim = SatelliteId.Parse(Highest('G'));
        Outcome outcome = Simulate(TwoConstellations, 1, tamper: (epoch, _) =>
        {
            foreach (ref Observation observation in epoch.Observations)
            {
                observation.PseudorangeMeters += observation.Signal.Band().IsUpper() || observation.Satellite == victim ? 0 : meters;
            }
        })[0];
        Assert.True(outcome is { Status: EpochStatus.Ok, Error.Length: < 10 });
        Assert.Equal([victim.Name], outcome.Satellites.Where(satellite => satellite.Reason == "signals disagree").Select(satellite => satellite.Id));
    }

    [Fact]
    public void An_exclusion_also_ends_when_epochs_are_a_minute_apart()
    {
        string victim = Highest('G');
        List<Outcome> outcomes = Simulate(
            TwoConstellations with { IntervalSeconds = 60, RangeFaultMeters = (satellite, seconds) => satellite.Name == victim && seconds == 120 ? 100 : 0 }, 15);
        Assert.Equal(Enumerable.Range(2, 11), outcomes.Index().Where(entry => entry.Item.Excluded == victim).Select(entry => entry.Index));
    }

    [Fact]
    public void The_forecast_covers_the_level_that_an_exclusion_then_leaves()
    {
        string victim = Highest('G');
        List<Outcome> outcomes = Simulate(
            TwoConstellations with { RangeFaultMeters = (satellite, seconds) => satellite.Name == victim && seconds >= 110 ? 100 : 0 },
            111,
            Replay.Rnp with { Forecast = true, Overbound = Overbound.Gaussian });
        Assert.InRange(outcomes[^1].Vpl!.Value, outcomes[^2].Vpl!.Value, 1.02 * outcomes[^2].VplAfterExclusion!.Value);
        Assert.Null(outcomes[^1].VplAfterExclusion);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void A_millisecond_step_of_the_receivers_clock_is_no_fault(bool carrierSteps, bool flagged)
    {
        List<Outcome> outcomes = Simulate(TwoConstellations, 20, tamper: (epoch, number) =>
        {
            epoch.ClockReset = flagged && number == 10;
            if (number >= 10)
            {
                epoch.Time -= 0.001;
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.PseudorangeMeters -= Physics.MetersPerMillisecond;
                    observation.CarrierCycles -= carrierSteps ? observation.FrequencyHz / 1000 : 0;
                }
            }
        });
        Assert.All(outcomes, outcome => Assert.True(outcome is { Status: EpochStatus.Ok, Error.Length: < 10 }));
        Assert.Equal(0.999, outcomes[^1].TimeOfWeek!.Value % 1, 1e-6);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(77, 60)]
    [InlineData(-1e6, 0)]
    public void An_unflagged_cycle_slip_restarts_the_smoothing(double firstCycles, double secondCycles)
    {
        var victim = SatelliteId.Parse(Highest('G'));
        double smoothedSeconds = 0;
        var replay = new Replay(Replay.Rnp)
        {
            Tamper = (epoch, number) =>
            {
                foreach (ref Observation observation in epoch.Observations)
                {
                    observation.CarrierCycles += observation.Satellite != victim || number < 30
                        ? 0
                        : observation.Signal == Signal.Gps1C ? firstCycles : secondCycles;
                }
            },
            AfterEpoch = replay =>
                smoothedSeconds = replay.Monitor.Ranges.Ranges.ToArray().Single(range => range.Satellite == victim).SmoothedSeconds,
        };
        Assert.All(replay.Run(SimulatedReceiver.Record(TwoConstellations, 40)), outcome => Assert.Equal(EpochStatus.Ok, outcome.Status));
        Assert.Equal(9, smoothedSeconds, 1e-6);
    }

    [Fact]
    public void Signals_that_differ_by_a_millisecond_are_not_combined()
    {
        var victim = SatelliteId.Parse(Highest('G'));
        Outcome outcome = Simulate(
            TwoConstellations, 1, tamper: (epoch, _) => epoch[victim, Signal.Gps1C].PseudorangeMeters += Physics.MetersPerMillisecond)[0];
        Assert.Equal((EpochStatus.Ok, "signals disagree"), (outcome.Status, outcome[victim.Name].Reason));
    }

    [Fact]
    public void Banned_masked_and_unselected_satellites_each_have_their_reason()
    {
        string banned = Highest('E');
        MonitorOptions options =
            Replay.Rnp with { BannedSatellites = [banned.ToLowerInvariant()], ElevationMaskDegrees = 20, Constellations = "G,E,R" };
        Outcome outcome = Simulate(new SimulationSettings(), 1, options)[0];
        Assert.All(outcome.Satellites, satellite => Assert.Equal(
            satellite.Id == banned
                ? "banned"
                : satellite.Id[0] == 'C' ? "constellation not selected" : satellite.ElevationDegrees < 20 ? "below mask" : null,
            satellite.Reason));
        Assert.Equal(4, outcome.Satellites.DistinctBy(satellite => satellite.Reason).Count());
    }

    [Fact]
    public void GPS_L5_is_used_where_it_is_the_only_pair_and_the_summary_says_so()
    {
        var replay = new Replay(Replay.Rnp);
        Outcome outcome = replay.Run(SimulatedReceiver.Record(new SimulationSettings { Signals = SignalPlan.L1L5 }, 2))[^1];
        Assert.Equal("CEG",
            string.Concat(outcome.Satellites.Where(satellite => satellite.Use == SatelliteUse.Used).Select(satellite => satellite.Id[0]).Distinct()));
        Assert.Contains(replay.Summary.Notes(), note => note.StartsWith("GPS L5 is not broadcast as healthy", StringComparison.Ordinal));
    }

    [Fact]
    public void GPS_alone_serves_horizontal_guidance_only()
    {
        var gps = new SimulationSettings { Constellations = "G" };
        Outcome vertical = Simulate(gps, 1, new MonitorOptions())[0];
        Assert.Equal(EpochStatus.Unmonitored, vertical.Status);
        Assert.Contains("rnp0.1", vertical.Reason);
        Assert.Equal(EpochStatus.Ok, Simulate(gps, 1)[0].Status);
    }

    [Theory]
    [InlineData(1, null, "HPL over the alert limit")]
    [InlineData(1000, 1.0, "VPL over the alert limit")]
    [InlineData(1000, 1000.0, null)]
    public void An_epoch_is_available_only_within_its_limits(double horizontal, double? vertical, string? reason) => Assert.Equal(
        reason, Simulate(TwoConstellations, 1,
            Replay.Rnp with { HorizontalAlertLimitMeters = horizontal, VerticalAlertLimitMeters = vertical })[0].Reason);

    private static string Highest(char constellation) =>
        Simulate(TwoConstellations, 1)[0].Satellites.Where(satellite => satellite.Id[0] == constellation)
            .MaxBy(satellite => satellite.ElevationDegrees).Id;
}
