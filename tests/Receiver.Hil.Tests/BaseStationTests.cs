using CsCheck;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using Receiver.Monitor.Differential;
using Receiver.Reporting;
using static System.FormattableString;
using static Receiver.Hil.Tests.Playback;

namespace Receiver.Hil.Tests;

/// <summary>The differential solution under a simulated sky, and what makes the monitor give it up.</summary>
public class BaseStationTests
{
    private const string Pair = "constellations=G,E baseline=3000";

    private static readonly MonitorOptions Relative = Rnp with { Base = new() { AccuracyMeters = 0 } };

    [Theory]
    [InlineData("l1l2", "ubx", "msm7")]
    [InlineData("l1l5", "msm4", "ubx")]
    [InlineData("l1", "msm7", "msm4")]
    public void The_satellites_own_errors_cancel_however_wide_they_are(string signals, string format, string baseFormat)
    {
        var run = new Playback(
            Relative,
            $"seconds=20 noise=0 constellations=G,E,C baseline=3000 signals={signals} format={format} base-format={baseFormat} "
                + "track=line:speed=40",
            "constellation:sats=C,meters=9,at=both", "step:sats=G06,meters=8,at=both");
        Assert.All(run.Moments, moment => Assert.True(moment is { Status: EpochStatus.Ok, Mode: PositionMode.Differential, Ratio: < 0.01, Hpl: < 12 }, $"{moment}"));
    }

    [Fact]
    public void A_base_that_is_200_metres_wrong_is_never_used() => Gen.Select(Gen.Int[0, 359], Gen.Int[-90, 90], Gen.Int[1, 9999], Gen.Int[0, 3]).Check(24, sample =>
    {
        (int heading, int climb, int seed, int kind) = sample;
        string[] faults = [$"base-position:meters=200,heading={heading},climb={climb}", .. kind == 0 ? ["absent:sats=all,band=second,at=base"] : Array.Empty<string>()];
        var run = new Playback(Rnp, $"seconds=4 errors=ground seed={seed} baseline=900 constellations={(kind == 1 ? "G" : "G,E")} strength={-4 * kind}", faults);
        Assert.All(run.Moments, moment => Assert.Equal(PositionMode.Standalone, moment.Mode));
    });

    [Theory]
    [InlineData(false)]
    [InlineData(false, "base-position:meters=0.1,start=40")]
    [InlineData(true, "base-position:meters=3,start=40")]
    [InlineData(true, "base-position:meters=3,start=40", "station:number=7,start=40")]
    public void A_base_whose_antenna_has_moved_returns_only_with_a_new_position(bool returns, params string[] statements)
    {
        var run = new Playback(
            Rnp with { ExclusionHold = TimeSpan.Zero }, $"seconds=120 {Pair}", ["false-position:sats=all,meters=3,start=20,at=base", .. statements]);
        Assert.Equal((BaseState.Trusted, BaseState.Moved), (run.At(19).Base, run.At(20).Base));
        Assert.All(run.Moments[55..], moment => Assert.Equal(returns ? BaseState.Trusted : BaseState.Moved, moment.Base));
    }

    [Fact]
    public void A_satellites_clock_that_runs_off_slowly_is_no_move_of_the_base() => Assert.All(new Playback(
        Rnp with { ElevationMaskDegrees = 10 },
        "seconds=260 seed=27 place=23,75,100 constellations=G baseline=1000", "ramp:sats=G11,rate=0.1,start=150,at=both").Moments,
        moment => Assert.NotEqual(BaseState.Moved, moment.Base));

    [Theory]
    [InlineData("absent:sats=all,at=rover,start=18,duration=4", 0)]
    [InlineData("outage:at=rover,start=10,duration=35", 0)]
    [InlineData("late:seconds=35,start=10,duration=20", 0)]
    [InlineData("base-position:meters=5,heading=270", 5)]
    public void A_move_of_the_base_is_seen_whatever_the_rover_sees_and_whatever_its_accuracy(string fault, double accuracy)
    {
        var run = new Playback(
            Rnp with { ExclusionHold = TimeSpan.Zero, Base = new() { AccuracyMeters = accuracy } }, $"seconds=140 {Pair}",
            fault, "false-position:sats=all,meters=4,start=20,at=base");
        Assert.Equal((BaseState.Trusted, BaseState.Moved), (run.At(9).Base, run.Moments[^1].Base));
    }

    [Fact]
    public void Four_satellites_in_a_weak_geometry_do_not_make_a_base_move() =>
        Assert.DoesNotContain(BaseState.Moved.Obstacle(), new Playback(
        Rnp with { ElevationMaskDegrees = 28 },
        "seconds=60 seed=203 constellations=G,R format=msm7 place=63.5,-169.6,9000 start=2025-06-07T05:30:00 baseline=10 base-format=msm4 signals=l1l5").Warnings);

    [Fact]
    public void Constellations_that_split_at_the_base_alone_cost_only_the_base()
    {
        var run = new Playback(Rnp, $"seconds=80 {Pair}", "false-position:sats=G,rate=1,at=base,start=40");
        Assert.All(run.Moments, moment => Assert.True(moment is { Status: EpochStatus.Ok, Interference: InterferenceState.None, Ratio: < 1 }, $"{moment}"));
        Assert.Equal(PositionMode.Standalone, run.Moments[^1].Mode);
    }

    [Theory]
    [InlineData(121.0)]
    [InlineData(220.0)]
    public void With_one_carrier_the_margin_covers_the_gradient_that_the_rover_has_flown_through(double seconds)
    {
        var run = new Playback(Rnp, Invariant($"seconds={seconds + 1} noise=0 constellations=G,E baseline=22000 signals=l1 gradient=500 track=line:heading=270,speed=100"));
        Assert.Equal(PositionMode.Differential, run.At(seconds).Mode);
        Assert.InRange(run.LastError.Length / double.Hypot(run.Margin!.Value.HorizontalMeters, run.Margin.Value.VerticalMeters), 0.1, 1.03);
    }

    [Theory]
    [InlineData("G,E", 20_000, 6.0)]
    [InlineData("G,E", 4000, 1.9)]
    [InlineData("G,E,C", 20_000, 6.0)]
    public void A_front_over_just_the_satellites_with_one_frequency_never_misleads(string constellations, int baseline, double meters)
    {
        var run = new Playback(
            Rnp, $"seconds=150 constellations={constellations} baseline={baseline}",
            "absent:sats=E01+E04+E07+E09+E12+G02+G07+G08+G11+G12,band=second", Invariant($"front:meters={meters}"));
        Assert.All(run.Moments, moment => Assert.True(moment is { Hpl: < 100, Ratio: <= 1 }, $"{moment}"));
    }

    [Fact]
    public void A_delay_that_all_satellites_with_two_frequencies_share_is_in_the_margin()
    {
        // The low satellites are measured, and the high ones get the delays that make the whole look like a change of height.
        (string Name, double Meters)[] high =
        [
            ("C07", 1.93), ("C21", 4.74), ("C24", 0.67), ("C26", 5.07), ("C29", 2.67), ("E01", 11.72), ("E04", 8.63), ("E06", 2.40),
            ("E09", 1.87), ("E11", 8.13), ("E14", 10.32), ("G01", 9.31), ("G06", 1.14), ("G07", 5.31), ("G10", 8.16), ("G16", 9.95),
        ];
        var run = new Playback(Rnp, "seconds=110 constellations=G,E,C baseline=20000",
        [
            $"absent:sats={string.Join('+', high.Select(one => one.Name))}+G11,band=second",
            "ionosphere:sats=C22+C27+C32+E03+E07+E08+E12+G02+G05+G08+G12,meters=21.73",
            .. high.Select(one => Invariant($"ionosphere:sats={one.Name},meters={one.Meters}")),
        ]);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0.3, 1);
    }

    [Fact]
    public void Far_from_the_base_a_few_satellites_with_one_frequency_cost_a_strong_sky_little()
    {
        const string Sky = "seconds=60 constellations=G,E baseline=20000";
        Moment whole = new Playback(Rnp, Sky).Moments[^1], mixed = new Playback(Rnp, Sky, "absent:sats=G11+G02,band=second").Moments[^1];
        Assert.Equal(PositionMode.Differential, mixed.Mode);
        Assert.InRange(mixed.Hpl!.Value / whole.Hpl!.Value, 0.9, 1.4);
    }

    [Fact]
    public void Satellites_with_one_frequency_still_check_a_spoofed_constellation()
    {
        var run = new Playback(
            Rnp, "seconds=100 constellations=G,E baseline=6000",
            "absent:sats=E03+E08+E12+E04", "absent:sats=E01+E07+E11+E14,band=second", "spoofer:sats=G,rate=1,start=60");
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
        Assert.Equal(EpochStatus.Alert, run.Moments[^1].Status);
    }

    [Theory]
    [InlineData(3.5)]
    [InlineData(4.0)]
    public void A_front_is_in_the_margin_however_near_a_virtual_station_says_it_is(double meters)
    {
        var run = new Playback(Rnp, "seconds=150 constellations=G,E baseline=10", "virtual", Invariant($"front:meters={meters}"));
        Assert.Contains(run.Moments, moment => moment.Mode == PositionMode.Differential);
        Assert.InRange(run.Moments.Max(moment => moment.Ratio), 0, 1);
    }

    [Fact]
    public void A_steep_gradient_under_the_whole_sky_never_misleads() => Gen.Select(Gen.Int[-500, 500], Gen.Int[2, 40], Gen.Bool, Gen.Int[1, 9999]).Check(16, sample =>
    {
        (int gradient, int kilometers, bool isSingle, int seed) = sample;
        var run = new Playback(
            Rnp with { Environment = AntennaEnvironment.Airborne },
            $"seconds=150 rate=0.2 constellations=G,E,C errors=airborne seed={seed} gradient={gradient} baseline={kilometers * (isSingle ? 240 : 1000)} signals={(isSingle ? "l1" : "l1l2")}");
        Assert.All(run.Moments, moment => Assert.InRange(moment.Ratio, 0, 1));
    });

    [Theory]
    [InlineData("47,8,500", 0)]
    [InlineData("47,8,500", 500)]
    [InlineData("-33,151,0", 0)]
    [InlineData("65,-20,0", 0)]
    public void The_margin_covers_the_steepest_front_from_any_side_and_the_worst_comes_near_it(string place, int fault)
    {
        (double horizontal, double vertical) = WorstShares(IntegrityAlgorithm.Tuned);
        Assert.InRange(horizontal, 0.85, 1.01);

        // The worst for the height is a strip through the zenith, which no sector is.
        Assert.InRange(vertical, 0.45, 1.01);

        // A region has no thresholds to spare, so more of its margin is for the subsets, which only a further fault would need.
        (horizontal, vertical) = WorstShares(IntegrityAlgorithm.Region);
        Assert.InRange(horizontal, 0.75, 1.01);
        Assert.InRange(vertical, 0.35, 1.01);

        (double Horizontal, double Vertical) WorstShares(IntegrityAlgorithm algorithm)
        {
            (double Horizontal, double Vertical)[] shares = [.. Enumerable.Range(0, 13).Select(side =>
            {
                var run = new Playback(
                    Rnp with { Algorithm = algorithm }, $"seconds=1 noise=0 constellations=G,E place={place} signals=l1 baseline=9000",
                    $"front:meters=4.5,heading={30 * side},width={(side < 12 ? 180 : 360)}", $"step:sats=G06,meters={fault},at=rover");
                Assert.Equal((PositionMode.Differential, fault > 0 ? "G06" : ""), (run.Moments[0].Mode, run.Moments[0].Excluded));
                (Vector3D error, ProtectionLevels margin) = (run.LastError, run.Margin!.Value);
                return (double.Hypot(error.X, error.Y) / margin.HorizontalMeters, Math.Abs(error.Z) / margin.VerticalMeters);
            })];
            return (shares.Max(share => share.Horizontal), shares.Max(share => share.Vertical));
        }
    }

    [Theory]
    [InlineData("l1l2", 45_000, true)]
    [InlineData("l1l2", 55_000, false)]
    [InlineData("l1", 9000, true)]
    [InlineData("l1", 11_000, false)]
    public void A_base_serves_up_to_50_km_or_10_with_one_frequency(string signals, int baseline, bool serves)
    {
        var run = new Playback(Rnp, $"seconds=3 constellations=G,E signals={signals} baseline={baseline}");
        Assert.Equal(serves ? BaseState.Trusted : BaseState.TooFar, run.Moments[^1].Base);
    }

    [Theory]
    [InlineData(Operation.Lpv200, 6)]
    [InlineData(Operation.Rnp01, 10)]
    public void The_standalone_monitor_takes_over_within_the_time_to_alert(Operation operation, int seconds)
    {
        var run = new Playback(Rnp with { Operation = operation }, $"seconds=40 {Pair}", "outage:at=base,start=11");
        Assert.All(run.Moments, moment => Assert.Equal((EpochStatus.Ok, moment.Seconds < 10 + seconds), (moment.Status, moment.Mode == PositionMode.Differential)));
        Assert.Equal([BaseState.Stopped.Obstacle()!], run.Warnings);
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(1, 5)]
    [InlineData(1, 0.1)]
    public void Epochs_of_different_rates_meet_by_time_and_none_is_used_before_its_own(double roverRate, double baseRate)
    {
        var run = new Playback(Rnp, Invariant($"seconds=30 {Pair} rate={roverRate} base-rate={baseRate}"));
        Assert.All(run.Moments, moment => Assert.Equal(Math.Round(moment.Seconds * 1000) % (1000 / baseRate) / 1000, moment.BaseAge!.Value, 1e-6));
        Assert.All(run.Moments.Where(moment => moment.Seconds >= 10), moment => Assert.Equal(PositionMode.Differential, moment.Mode));
    }

    [Fact]
    public void The_level_grows_with_the_age_the_baseline_and_the_bases_accuracy()
    {
        static double Level(string sky, MonitorOptions options, params string[] faults) =>
            new Playback(options, $"seconds=150 rate=0.5 constellations=G,E {sky}", faults).Moments[^1].Hpl!.Value;

        double near = Level("baseline=100", Rnp);
        Assert.InRange(Level("baseline=100", Rnp, "late:seconds=28") / near, 1.05, 2);
        Assert.InRange(Level("baseline=40000", Rnp) / near, 1.2, 3);
        Assert.Equal(near + 2.5, Level("baseline=100", Rnp with { Base = new() { AccuracyMeters = 2.5 } }), 1e-9);
    }

    [Fact]
    public void With_a_base_the_standalone_solution_has_only_its_share_of_the_risk()
    {
        double Level(string sky, params string[] faults) => new Playback(Rnp, $"seconds=1 noise=0 constellations=G,E{sky}", faults).Moments[0].Hpl!.Value;
        Assert.InRange(Level(" baseline=60000") / Level(""), 1.003, 1.2);
    }

    [Theory]
    [InlineData("meters=12")]
    [InlineData("rate=0.05")]
    public void Two_frequencies_show_a_front_on_one_line_of_sight_before_the_tests_do(string size)
    {
        var run = new Playback(Rnp, $"seconds=140 {Pair}", $"ionosphere:sats=G06,{size},start=110");
        Assert.Equal("ionosphere differs from the base's", run.Moments[^1].Satellites.Single(satellite => satellite.Id == "G06").Reason);
        Assert.All(run.Moments, moment => Assert.True(moment is { Status: EpochStatus.Ok, Mode: PositionMode.Differential }, $"{moment}"));
    }

    [Fact]
    public void A_differential_position_far_from_the_standalone_one_is_not_believed()
    {
        // A base with one frequency cannot check its own height so well, so only the comparison is left to see it.
        var run =
            new Playback(Relative, "seconds=3 baseline=100", "absent:sats=all,band=second,at=base", "base-position:meters=68,climb=90");
        Assert.All(run.Moments, moment => Assert.Equal(PositionMode.Standalone, moment.Mode));
        Assert.Equal([BaseState.Disagrees.Obstacle()!], run.Warnings);
    }

    [Fact]
    public void The_library_needs_its_option_before_it_takes_a_bases_bytes() =>
        Assert.Contains("MonitorOptions.Base", Assert.Throws<InvalidOperationException>(() => new IntegrityMonitor(Rnp, _ => { }).FeedBase([])).Message);
}
