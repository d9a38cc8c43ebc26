using CsCheck;
using Receiver.Monitor;
using static System.FormattableString;
using static Receiver.Hil.Tests.Playback;

namespace Receiver.Hil.Tests;

/// <summary>The guard against simulated jammers and spoofers, and against what only looks like them.</summary>
public class InterferenceTests(ITestOutputHelper output)
{
    private const string Sky = "constellations=G,E";

    private static readonly Gen<string> AnySky = Gen.Select(Gen.Int[-70, 70], Gen.Int[-180, 180], Gen.Int[0, 23], Gen.Int[1, 9999])
        .Select((latitude, longitude, hour, seed) => $"place={latitude},{longitude},100 start=2025-06-02T{hour:00}:10:00 seed={seed}");

    [Theory]
    [InlineData(Operation.Rnp01, AntennaEnvironment.Ground)]
    [InlineData(Operation.Rnp01, AntennaEnvironment.Airborne)]
    [InlineData(Operation.Lpv200, AntennaEnvironment.Ground)]
    public void A_spoofer_of_GPS_alone_is_alerted_in_time_and_Galileo_is_not_excluded(Operation operation, AntennaEnvironment environment) =>
        Gen.Select(AnySky, Gen.Double[0, 1], Gen.Int[0, 359]).Check(16, sample =>
        {
            (string sky, double share, int heading) = sample;
            double rate = Math.Round(Math.Pow(10, share * share), 2);
            var run = new Playback(
                Rnp with { Operation = operation, Environment = environment }, Invariant($"seconds={110 + Math.Ceiling(200 / rate)} {Sky} {sky}"),
                Invariant($"spoofer:sats=G,rate={rate},heading={heading},start=100"));
            Moment[] over = [.. run.Moments.Where(moment => moment.Ratio > 1)];
            output.WriteLine($"{rate} m/s: worst {run.Moments.Max(moment => moment.Ratio):F2} for {over.Length} s; "
                + $"alert after {run.Moments.Find(moment => moment.Status == EpochStatus.Alert)?.Seconds - 100} s, "
                + $"spoofing after {run.Moments.Find(moment => moment.Interference == InterferenceState.Spoofing)?.Seconds - 100} s");
            Assert.Empty(over);
            Assert.All(run.Moments, moment => Assert.DoesNotContain("E", moment.Excluded));
            Assert.Equal(EpochStatus.Alert, run.Moments[^1].Status);
        });

    [Fact]
    public void Under_a_thin_sky_a_drag_of_GPS_never_misleads() => Gen.Select(AnySky, Gen.Int[18, 26], Gen.Int[0, 359]).Check(24, sample =>
    {
        (string sky, int mask, int heading) = sample;
        var run = new Playback(Rnp with { ElevationMaskDegrees = mask }, $"seconds=220 {Sky} {sky}", $"spoofer:sats=G,rate=1,heading={heading},start=100");
        Assert.All(run.Moments, moment => Assert.True(moment.Ratio <= 1 && !moment.Excluded.Contains('E'), $"{moment}"));
    });

    [Theory]
    [InlineData("seed=69 place=27,-151,100", 15, "spoofer:sats=G,meters=30,heading=309,start=150")]
    [InlineData("seed=17 place=6,42,100", 25, "spoofer:sats=G,meters=60,heading=89,start=150")]
    [InlineData("seed=56 place=48,116,100 rate=2 format=msm4 strength=-8 start=2025-06-02T12:07:49", 30, "spoofer:sats=G,rate=1,heading=172,start=150", "slips:sats=G,cycles=3")]
    public void A_spoofer_of_GPS_that_breaks_the_carriers_is_alerted_too(string sky, int mask, params string[] faults)
    {
        var run = new Playback(Rnp with { ElevationMaskDegrees = mask }, $"seconds=300 {Sky} {sky}", faults);
        Assert.All(run.Moments, moment => Assert.InRange(moment.Ratio, 0, 1));
        Assert.Equal(EpochStatus.Alert, run.Moments[^1].Status);
    }

    [Theory]
    [InlineData("G,E", 5, 500)]
    [InlineData("G,E", 30, 130)]
    [InlineData("G,E,C", 5, 500)]
    public void A_standalone_solution_of_GPS_alone_does_not_take_over_when_the_base_shows_GPS_spoofed(string constellations, int mask, int baseStops)
    {
        var run = new Playback(
            Rnp with { ElevationMaskDegrees = mask }, $"seconds=300 constellations={constellations} baseline=1000",
            $"absent:sats={constellations[2..].Replace(',', '+')},band=second,at=rover", "spoofer:sats=G,rate=1,start=100,at=rover", $"outage:at=base,start={baseStops}");
        Assert.Equal(PositionMode.Differential, run.At(99).Mode);
        Assert.All(run.Moments, moment => Assert.InRange(moment.Ratio, 0, 1));
    }

    /// <summary>Galileo has four satellites in these, so that it fits any position, and two of them fit many.</summary>
    [Theory]
    [InlineData("str24_msm4", 1, 90)]
    [InlineData("str24_msm4", 10, 90)]
    [InlineData("str24_msm4_week_rollover", 1, 30)]
    public void In_a_real_log_a_drag_of_GPS_is_alerted_within_20_metres_and_to_the_end(string name, int rate, int heading)
    {
        EpochStatus[] statuses = PlayReal(name, Rnp, $"spoofer:sats=G,rate={rate},heading={heading},start=400");
        Assert.All(statuses[100..400], status => Assert.Equal(EpochStatus.Ok, status));
        Assert.All(statuses[(400 + (20 / rate))..], status => Assert.Equal(EpochStatus.Alert, status));
    }

    [Theory]
    [InlineData(3600, EpochStatus.Ok, "spoofer:sats=G,rate=1,start=400,duration=40")]
    [InlineData(3600, EpochStatus.Alert, "spoofer:sats=G,rate=1,start=400", "absent:sats=E,start=440")]
    [InlineData(100, EpochStatus.Ok, "spoofer:sats=G,rate=1,start=400", "absent:sats=E,start=440")]
    public void A_disagreement_ends_by_agreement_or_after_the_hold_and_not_by_absence(int holdSeconds, EpochStatus later, params string[] faults)
    {
        EpochStatus[] statuses = PlayReal("str24_msm4_week_rollover", Rnp with { SpoofingHold = TimeSpan.FromSeconds(holdSeconds) }, faults);
        Assert.All(statuses[420..460], status => Assert.Equal(EpochStatus.Alert, status));
        Assert.Equal(later, statuses[600]);
    }

    [Fact]
    public void Doppler_that_returns_in_a_tight_turn_is_no_spoofing() => Assert.All(Enumerable.Range(1, 6), turns => Assert.All(
        new Playback(Rnp, $"seconds=200 rate=0.1 {Sky} track=circle:radius={turns * 150},speed=90", "doppler:sats=all,scale=4,start=50,duration=50").Moments,
        moment => Assert.Equal(InterferenceState.None, moment.Interference)));

    [Theory]
    [InlineData("G,E,C", "E", "meters=500")]
    [InlineData("G,E,C,R", "G", "meters=500")]
    [InlineData("G,E,C,R", "G", "rate=1")]
    public void Two_constellations_may_outvote_a_third(string constellations, string spoofed, string path)
    {
        var run = new Playback(Rnp, $"seconds=100 constellations={constellations}", $"spoofer:sats={spoofed},{path},start=40");
        Moment last = run.Moments[^1];
        Assert.All(run.Moments, moment => Assert.InRange(moment.Ratio, 0, 1));
        Assert.Equal((EpochStatus.Excluded, InterferenceState.None), (last.Status, last.Interference));
        Assert.All(last.Satellites, satellite => Assert.Equal(satellite.Id.StartsWith(spoofed, StringComparison.Ordinal), satellite.Use == SatelliteUse.Excluded));
    }

    [Fact]
    public void A_constellation_that_fails_its_own_tests_is_still_excluded_by_one_other()
    {
        Moment last = new Playback(Rnp, $"seconds=12 {Sky}", "constellation:sats=E,meters=300,start=5").Moments[^1];
        Assert.Equal((EpochStatus.Excluded, InterferenceState.None), (last.Status, last.Interference));
    }

    [Theory]
    [InlineData("ubx", "meters=200")]
    [InlineData("ubx", "meters=200,climb=90")]
    [InlineData("ubx", "meters=200,jam=10")]
    [InlineData("ubx", "meters=70,clock=3000")]
    [InlineData("msm4", "meters=200")]
    [InlineData("ubx", "nav=altered")]
    [InlineData("msm7", "nav=altered,jam=60,rate=1")]
    public void A_takeover_of_all_constellations_is_alerted_within_a_minute_and_stays_so(string format, string spoofer)
    {
        var run = new Playback(Rnp, $"seconds=260 {Sky} format={format} track=circle:radius=500,speed=10", $"spoofer:sats=all,{spoofer},start=110");
        double takeover = run.Moments.First(moment => moment is { Seconds: >= 110, Status: not EpochStatus.NoFix }).Seconds;
        Assert.All(run.Moments.Where(moment => moment.Seconds < 110), moment => Assert.Equal(InterferenceState.None, moment.Interference));
        Assert.All(run.Moments.Where(moment => moment.Seconds >= takeover + (spoofer.Contains("altered") ? 60 : 2)), moment =>
            Assert.True(moment is { Status: EpochStatus.Alert, Interference: InterferenceState.Spoofing, Hpl: null, Reason: ['s', 'p', ..] }, $"{moment}"));
    }

    [Theory]
    [InlineData("rate=2")]
    [InlineData("meters=200,jam=20")]
    public void What_the_manual_says_goes_unnoticed_does(string spoofer)
    {
        Moment last = new Playback(Rnp, $"seconds=80 {Sky}", $"spoofer:sats=all,{spoofer},start=10").Moments[^1];
        Assert.True(last is { Status: EpochStatus.Ok, Interference: InterferenceState.None, Ratio: > 1 });
    }

    [Fact]
    public void The_hold_ends_after_its_time_and_warn_only_reports()
    {
        const string Spoofer = "spoofer:sats=all,meters=300,start=10";
        var held = new Playback(Rnp with { SpoofingHold = TimeSpan.FromSeconds(20) }, $"seconds=40 {Sky}", Spoofer);
        var warned = new Playback(Rnp with { OnSpoofing = SpoofingResponse.Warn }, $"seconds=40 {Sky}", Spoofer);
        Assert.All(held.Moments, moment => Assert.Equal(moment.Seconds is >= 10 and < 30, moment.Status == EpochStatus.Alert));
        Assert.All(warned.Moments, moment => Assert.Equal((EpochStatus.Ok, moment.Seconds >= 10), (moment.Status, moment.Interference == InterferenceState.Spoofing)));
    }

    [Theory]
    [InlineData("line:speed=35", "outage:start=20,duration=90")]
    [InlineData("circle:radius=100,speed=50", "outage:start=20,duration=12")]
    [InlineData("circle:radius=30,speed=30", "absent:sats=all,start=20,duration=3")]
    [InlineData("line:speed=300", "clock-jump:ms=7,start=20")]
    [InlineData("fixed", "step:sats=all,meters=12345,start=20")]
    [InlineData("fixed", "code-step:sats=all,meters=5000,start=20")]
    [InlineData("fixed", "ephemeris:sats=G06+G07,meters=3,start=20")]
    [InlineData("fixed", "early-tags:seconds=3,start=20,duration=2")]
    public void Tunnels_clock_steps_and_a_reused_issue_are_no_spoofing(string track, string fault) => Assert.All(["ubx", "msm4"], format =>
    {
        var run = new Playback(Rnp, $"seconds=130 {Sky} track={track} format={format}", fault);
        Assert.All(run.Moments, moment => Assert.Equal(InterferenceState.None, moment.Interference));
        Assert.Equal(EpochStatus.Ok, run.Moments[^1].Status);
    });

    [Theory]
    [InlineData("jammer:db=12", true)]
    [InlineData("jammer:db=12,band=second", true)]
    [InlineData("jammer:db=3", false)]
    [InlineData("fade:sats=G,db=20", false)]
    public void Jamming_is_a_warning_while_all_signals_of_a_band_are_down(string fault, bool isJamming)
    {
        var run = new Playback(Rnp, $"seconds=150 {Sky}", $"{fault},start=10,duration=120");
        Assert.All(run.Moments, moment => Assert.Equal(
            (EpochStatus.Ok, isJamming && moment.Seconds is >= 10 and < 130), (moment.Status, moment.Interference == InterferenceState.Jamming)));
    }

    private static EpochStatus[] PlayReal(string name, MonitorOptions options, params string[] faults)
    {
        List<EpochStatus> statuses = [];
        var monitor = new IntegrityMonitor(options with { Constellations = "G,E" }, report => statuses.Add(report.Status));
        Rigs.Inject(File.ReadAllBytes(Needs.Shared($"data/rtcm/{name}.rtcm3")), faults).ForEach(piece => monitor.Feed(piece));
        return [.. statuses];
    }
}
