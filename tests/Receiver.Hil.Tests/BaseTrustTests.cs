using CsCheck;
using Receiver.Monitor;
using Receiver.Monitor.Differential;
using Receiver.Reporting;
using static System.FormattableString;
using static Receiver.Hil.Tests.Playback;

namespace Receiver.Hil.Tests;

/// <summary>A wrong base widens the level or is dropped, and a sound change of base costs seconds.</summary>
public class BaseTrustTests
{
    private const string Pair = "constellations=G,E,C baseline=3000", OneBand = "absent:sats=all,band=second,at=base";

    [Fact]
    public void A_base_stated_5_to_200_metres_off_never_misleads() =>
        Gen.Select(Gen.Double[Math.Log(5), Math.Log(200)], Gen.Int[0, 359], Gen.Int[-90, 90], Gen.Int[1, 9999]).Check(12, sample =>
        {
            (double size, int heading, int climb, int seed) = sample;
            AssertSound(new Playback(
                Rnp, $"seconds=140 rate=0.2 base-rate=0.2 seed={seed} {Pair}",
                Invariant($"base-position:meters={Math.Exp(size):F1},heading={heading},climb={climb}")));
        });

    [Theory]
    [InlineData(null, 8, true)]
    [InlineData(2.0, 8, true)]
    [InlineData(11.0, 11, false)]
    [InlineData(0.0, 0, false)]
    public void The_levels_gain_the_larger_of_the_offset_and_the_accuracy_and_only_an_explicit_0_turns_that_off(
        double? accuracy, double added, bool warns)
    {
        MonitorOptions options = Rnp with { Base = accuracy is { } meters ? new() { AccuracyMeters = meters } : new() };
        const string Sky = $"seconds=120 rate=0.2 noise=0 {Pair}";
        var run = new Playback(options, Sky, "base-position:meters=8");
        var right = new Playback(Rnp, Sky);

        Assert.Equal(added, run.Margin!.Value.HorizontalMeters - right.Margin!.Value.HorizontalMeters, 0.1);
        Assert.Equal(added, run.Margin.Value.VerticalMeters - right.Margin.Value.VerticalMeters, 0.1);
        Assert.Equal(warns ? [BaseWords.Offset] : [], run.Warnings);
    }

    /// <summary>The ranges are exact here. The simulated ionosphere moves a single-frequency position by under 2 m, and lifts it.</summary>
    [Theory]
    [InlineData(false, 0, 2.9, 3.1)]
    [InlineData(false, 90, 2.9, 5.1)]
    [InlineData(false, -90, 2.9, 5.1)]
    [InlineData(true, 0, 3, 7)]
    [InlineData(true, 90, 5, 30)]
    [InlineData(true, -90, 5, 25)]
    public void The_largest_offset_that_goes_unseen_is_the_one_that_the_manual_states(bool isSingle, int climb, double unseen, double seen)
    {
        Playback Off(double meters) => new(
            Rnp, $"seconds=15 noise=0 {Pair}",
            [Invariant($"base-position:meters={meters},climb={climb}"), .. isSingle ? [OneBand] : (string[])[]]);

        Assert.Empty(Off(unseen).Warnings);
        Playback run = Off(seen);
        Assert.Contains(BaseWords.Offset, run.Warnings);
        AssertSound(run);
    }

    [Theory]
    [InlineData(90)]
    [InlineData(-90)]
    public void With_one_frequency_at_both_ends_a_height_35_metres_off_is_in_the_level(int climb)
    {
        var run = new Playback(Rnp, $"seconds=130 rate=0.2 signals=l1 {Pair}", OneBand, $"base-position:meters=35,climb={climb}");
        Assert.All(run.Moments, moment => Assert.Equal(PositionMode.Differential, moment.Mode));
        AssertSound(run);
    }

    [Fact]
    public void With_one_frequency_a_position_that_is_restated_under_the_same_antenna_widens_the_level_until_it_is_taken_back()
    {
        var run = new Playback(
            Rnp, $"seconds=400 rate=0.2 signals=l1 {Pair}", OneBand, "base-position:meters=11,climb=-90,start=150,duration=150");
        AssertSound(run);
        Assert.InRange(run.At(290).Hpl!.Value - run.At(145).Hpl!.Value, 9, 13);
        Assert.InRange(run.At(395).Hpl!.Value / run.At(145).Hpl!.Value, 0.9, 1.1);
    }

    [Theory]
    [InlineData(false, "", 200)]
    [InlineData(true, "", 200)]
    [InlineData(false, ",stated=9", 130)]
    [InlineData(true, ",stated=9", 130)]
    public void Another_antenna_is_not_used_until_it_has_stated_its_position(bool isSingle, string stated, int backSeconds)
    {
        var run = new Playback(
            Rnp, $"seconds=150 {Pair}", [$"other-antenna:meters=15,climb=-60,start=111{stated}", .. isSingle ? [OneBand] : (string[])[]]);
        AssertSound(run);
        Assert.All(run.Moments, moment =>
            Assert.Equal(moment.Seconds < 111 || moment.Seconds >= backSeconds ? BaseState.Trusted : BaseState.Moved, moment.Base));
    }

    [Theory]
    [InlineData("base-position:meters=0.06,start=20")]
    [InlineData("restless:meters=0.4")]
    [InlineData("restless:meters=1.5")]
    [InlineData("station:number=7,start=20")]
    [InlineData("other-antenna:meters=900,stated=0,start=20")]
    [InlineData("other-antenna:meters=300,stated=0,start=30", "outage:at=base,start=22,duration=8", "virtual")]
    [InlineData("base-position:meters=15,start=20", "other-antenna:meters=15,start=28")]
    [InlineData("base-position:meters=900,start=20", "other-antenna:meters=900,start=24")]
    [InlineData("false-position:sats=all,at=base,meters=1.2,start=20,duration=5")]
    [InlineData("other-antenna:meters=40,start=20,duration=5")]
    public void A_sound_change_of_base_costs_seconds(params string[] faults)
    {
        var run = new Playback(Rnp, $"seconds=60 {Pair}", faults);
        AssertSound(run);
        Assert.All(run.Moments[40..], moment => Assert.Equal(PositionMode.Differential, moment.Mode));
        Assert.InRange(run.Moments.Count(moment => moment.Mode == PositionMode.Standalone), 0, 20);
    }

    [Fact]
    public void Under_a_given_position_the_stated_one_is_ignored()
    {
        const string Sky = $"seconds=30 {Pair}";
        Gnss.Vector3D position = new Simulation.SimulationSettings().BaseAt(3000).Track.PositionAt(0);
        MonitorOptions options = Rnp with { Base = new() { PositionMeters = (position.X, position.Y, position.Z) } };
        var run = new Playback(options, Sky, "restless:meters=5000");

        Assert.Empty(run.Warnings);
        Assert.Equal(new Playback(options, Sky).Moments.Select(moment => moment.Hpl), run.Moments.Select(moment => moment.Hpl));
    }

    [Fact]
    public void A_base_that_is_dropped_is_no_jump_of_the_position()
    {
        var run = new Playback(
            Rnp with { Base = new() { AccuracyMeters = 0 }, Algorithm = Integrity.IntegrityAlgorithm.Tuned },
            "seconds=120 rate=2 constellations=G,E,C baseline=2000", "base-position:meters=45,climb=90", OneBand);
        Assert.Equal([PositionMode.Differential, PositionMode.Standalone], run.Moments.Select(moment => moment.Mode).Distinct());
        Assert.All(run.Moments, moment => Assert.Equal((EpochStatus.Ok, InterferenceState.None), (moment.Status, moment.Interference)));
    }

    [Theory]
    [InlineData(3, 200)]
    [InlineData(8, 107)]
    [InlineData(21, 300)]
    public void A_drag_that_only_the_corrected_ranges_show_withholds_the_standalone_levels_too(int seed, int heading)
    {
        var run = new Playback(
            Rnp, $"seconds=1200 rate=0.1 base-rate=0.1 constellations=G,E seed={seed} place=-28,91,100 baseline=2000",
            $"spoofer:sats=G,rate=0.03,heading={heading},start=150,at=rover");
        Assert.All(run.Moments, moment => Assert.True(moment.Ratio < 1, $"{moment}"));
        Assert.Equal(EpochStatus.Alert, run.Moments[^1].Status);
    }

    [Theory]
    [InlineData("rover")]
    [InlineData("base")]
    public void A_split_does_not_end_when_the_true_constellations_are_lost(string end)
    {
        var run = new Playback(
            Rnp, $"seconds=900 rate=0.1 base-rate=0.1 seed=3 {Pair}",
            "spoofer:sats=G,rate=0.03,heading=200,start=150,at=rover", $"absent:sats=E+C,start=500,at={end}");
        Assert.All(run.Moments[30..], moment => Assert.True(moment.Status == EpochStatus.Alert, $"{moment}"));
    }

    [Fact]
    public void A_base_that_is_heard_ahead_of_the_rover_is_checked_before_it_is_used()
    {
        var run = new Playback(
            Rnp, $"seconds=150 base-rate=0.2 {Pair}", baseLead: seconds => seconds > 60 ? 3 : 0, "other-antenna:meters=15,start=130");
        AssertSound(run);
        Assert.Equal((BaseState.Trusted, BaseState.Moved), (run.At(125).Base, run.At(130).Base));
    }

    [Fact]
    public void An_offset_that_two_frequencies_have_shown_stays_in_the_level_when_the_base_loses_one()
    {
        var run = new Playback(Rnp, $"seconds=200 {Pair}", "base-position:meters=17,climb=-90", $"{OneBand},start=10");
        AssertSound(run);
        Assert.InRange(run.Margin!.Value.VerticalMeters, 17, 30);
    }

    [Theory]
    [InlineData("base-position:meters=17,climb=-90", $"{OneBand},start=50", "station:number=7,start=150")]
    [InlineData("base-position:meters=17,climb=-90", $"{OneBand},start=50", "restless:meters=1.5,start=150")]
    [InlineData("base-position:meters=17,climb=-90,start=150", $"{OneBand},start=150")]
    [InlineData("other-antenna:meters=17,climb=90,start=130", $"{OneBand},start=150", "station:number=7,start=180")]
    [InlineData("other-antenna:meters=17,climb=-90,start=130", $"{OneBand},start=150", "station:number=7,start=180")]
    [InlineData(OneBand, "base-position:meters=40,climb=-90,start=100,duration=80", "base-position:meters=17,climb=-90,start=180")]
    public void What_was_known_of_a_base_outlasts_its_second_frequency_and_a_new_statement(params string[] faults) =>
        AssertSound(new Playback(Rnp, $"seconds=300 rate=0.2 base-rate=0.2 {Pair}", faults));

    [Theory]
    [InlineData("base-position:meters=17,climb=-90,duration=100", $"{OneBand},start=50")]
    [InlineData("other-antenna:meters=900,stated=0,start=100", $"{OneBand},start=100")]
    public void A_right_statement_after_the_second_frequency_has_gone_adds_nothing(params string[] faults)
    {
        const string Sky = $"seconds=300 rate=0.2 base-rate=0.2 {Pair}";
        Playback run = new(Rnp, Sky, faults), right = new(Rnp, Sky, [.. faults.Where(fault => !fault.Contains("base-position"))]);
        AssertSound(run);
        Assert.Equal(PositionMode.Differential, run.Moments[^1].Mode);
        Assert.Equal(right.Moments[^1].Hpl!.Value, run.Moments[^1].Hpl!.Value, 0.5);
        Assert.DoesNotContain(BaseWords.Offset, right.Warnings);
    }

    [Theory]
    [InlineData(40, 700, true)]
    [InlineData(11, 2000, false)]
    [InlineData(2, 2000, false)]
    public void A_base_that_was_long_away_is_used_again_once_its_own_ranges_put_it_back(int meters, int awaySeconds, bool returns)
    {
        var run = new Playback(
            Rnp, $"seconds=850 rate=0.1 base-rate=0.1 {Pair}",
            $"false-position:sats=all,at=base,meters={meters},start=100,duration={awaySeconds}");
        AssertSound(run);
        Assert.All(run.Moments[10..80], moment => Assert.Equal(BaseState.Moved, moment.Base));
        Assert.Equal(returns ? BaseState.Trusted : BaseState.Moved, run.Moments[^1].Base);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_one_frequency_a_virtual_station_counts_as_10_km_away(bool saysSo)
    {
        var run = new Playback(
            Rnp, "seconds=200 rate=0.2 signals=l1 constellations=G,E,C baseline=5",
            ["front:meters=4.9,width=360", .. saysSo ? ["virtual"] : (string[])[]]);
        Assert.Equal(saysSo, run.Moments.All(moment => moment is { Mode: PositionMode.Differential, Ratio: < 1 }));
    }

    [Fact]
    public void A_front_from_any_side_never_misleads() =>
        Gen.Select(Gen.Int[0, 359], Gen.Int[60, 360], Gen.Int[-500, 500], Gen.Bool, Gen.Int[1, 9999]).Check(16, sample =>
        {
            (int heading, int width, int gradient, bool isSingle, int seed) = sample;
            var run = new Playback(
                Rnp,
                $"seconds=150 rate=0.2 base-rate=0.2 constellations=G,E,C seed={seed} baseline=9000 signals={(isSingle ? "l1" : "l1l2")}",
                Invariant($"front:meters={gradient * 0.009:F2},heading={heading},width={width}"));
            Assert.All(run.Moments, moment => Assert.True(moment.Ratio < 1, $"{moment}"));
        });

    [Theory]
    [InlineData("turns:sats=E+C,every=5")]
    [InlineData("turns:sats=G,every=3", "turns:sats=E,every=3,turn=1", "turns:sats=C,every=3,turn=2")]
    [InlineData("turns:sats=G06+G07+E04+E09,every=4")]
    [InlineData("lost-frames:share=0.15,start=1")]
    [InlineData("second-link:epochs=1")]
    [InlineData("second-link:epochs=7")]
    [InlineData("moving-base:meters=40,rate=2")]
    [InlineData("moving-base:meters=40,rate=2", "station:number=12")]
    public void Corrections_that_come_in_turns_twice_or_among_others_give_the_levels_of_a_whole_stream(params string[] faults)
    {
        // The base's clock runs at up to 7 m/s here, so a correction that was not carried by it would be far off.
        const string Sky = $"seconds=125 {Pair}";
        Playback whole = new(Rnp, Sky), run = new(Rnp, Sky, faults);
        Assert.All(run.Moments[12..],
            moment => Assert.True(moment is { Status: EpochStatus.Ok, Base: BaseState.Trusted, Ratio: < 0.3 }, $"{moment}"));
        Assert.InRange(run.Moments[^1].Hpl!.Value / whole.Moments[^1].Hpl!.Value, 0.98, 1.05);
    }

    [Fact]
    public void A_satellite_that_the_base_no_longer_sends_keeps_its_correction_for_30_seconds()
    {
        var run = new Playback(Rnp, $"seconds=60 noise=0 {Pair}", "absent:sats=G06,at=base,start=20");
        Assert.All(run.Moments, moment =>
        {
            Assert.Equal(moment.Seconds < 50 ? null : "no correction", moment.Satellites.Single(satellite => satellite.Id == "G06").Reason);
            Assert.InRange(moment.Ratio, 0, 0.01);
        });
    }

    [Theory]
    [InlineData(90)]
    [InlineData(9)]
    public void A_few_bad_second_codes_cost_those_satellites_and_not_the_base(int meters)
    {
        var run = new Playback(
            Rnp with { ExclusionHold = TimeSpan.Zero }, "seconds=130 rate=0.5 constellations=G,E,C baseline=250",
            $"code-step:sats=G08+C22,band=second,meters={meters},start=40");
        Assert.DoesNotContain(run.Moments, moment => moment.Base == BaseState.SteepGradient);
        Assert.Contains(run.Moments[^1].Satellites, satellite => satellite.Reason == "ionosphere differs from the base's");
    }

    [Fact]
    public void A_difference_of_the_ionosphere_under_the_whole_sky_drops_the_base() =>
        Assert.Equal(
            BaseState.SteepGradient, new Playback(Rnp, $"seconds=130 rate=0.2 {Pair}", "front:meters=5,width=360").Moments[^1].Base);

    [Theory]
    [InlineData("ubx")]
    [InlineData("msm4")]
    public void A_rover_without_ephemerides_uses_the_bases(string format) => Assert.All(
        new Playback(Rnp, $"seconds=5 format={format} {Pair}", "no-pages:sats=all").Moments,
        moment => Assert.True(moment is { Status: EpochStatus.Ok, Mode: PositionMode.Differential, Ratio: < 0.3 }, $"{moment}"));

    [Theory]
    [InlineData("alarm:sats=G06,kind=health,at=base,start=10")]
    [InlineData("alarm:sats=G06,kind=alert,at=rover,start=10")]
    [InlineData("alarm:sats=G06,kind=alert,at=rover,start=10,duration=3", "no-pages:sats=G06,start=13")]
    public void An_alarm_at_either_end_counts_and_the_other_never_lifts_it(params string[] faults)
    {
        var run = new Playback(Rnp, $"seconds=80 {Pair}", faults);
        Assert.All(
            run.Moments[12..], moment => Assert.Equal("unhealthy", moment.Satellites.Single(satellite => satellite.Id == "G06").Reason));
    }

    [Theory]
    [InlineData("ubx")]
    [InlineData("msm4")]
    public void The_rovers_own_observations_are_refused_as_an_echo(string format, params string[] faults)
    {
        var run = new Playback(Rnp, $"seconds=40 format={format} track=line:speed=0.03 {Pair}", ["echo", .. faults]);
        Assert.All(run.Moments, moment => Assert.Equal(PositionMode.Standalone, moment.Mode));
        Assert.Equal([BaseState.Echo.Obstacle()!], run.Warnings);
    }

    [Fact]
    public void An_echo_is_known_when_it_comes_late() => The_rovers_own_observations_are_refused_as_an_echo("ubx", "late:seconds=7");

    [Fact]
    public void Two_receivers_on_one_antenna_are_a_pair() =>
        Assert.All(new Playback(Rnp, "seconds=40 baseline=0").Moments, moment => Assert.Equal(PositionMode.Differential, moment.Mode));

    private static void AssertSound(Playback run) => Assert.All(
        run.Moments, moment =>
            Assert.True(moment is { Status: EpochStatus.Ok, Interference: InterferenceState.None, Ratio: < 1 }, $"{moment}"));
}
