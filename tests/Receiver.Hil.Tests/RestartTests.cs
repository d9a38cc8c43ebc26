using Receiver.Gnss;
using Receiver.Hil.Campaign;
using Receiver.Hil.Streams;
using Receiver.Monitor;
using Receiver.Monitor.Caching;

namespace Receiver.Hil.Tests;

/// <summary>What a monitor that is killed finds in its cache.</summary>
public sealed class RestartTests
{
    [Theory]
    [InlineData("ubx", "kept", EpochStatus.Ok)]
    [InlineData("ubx", "lost", EpochStatus.NoFix)]
    [InlineData("msm7", "kept", EpochStatus.Ok)]
    [InlineData("msm7", "lost", EpochStatus.NoFix)]
    public void Levels_come_before_the_pages(string format, string cache, EpochStatus status)
    {
        // RTCM needs one ephemeris for its week.
        Dictionary<double, Seen> run =
            Play($"seconds=70 format={format}", $"restart:start=20,cache={cache}", "no-pages:sats=G+C+R+E01+E02+E03+E04+E05+E06,start=20",
                "absent:sats=E,start=20");
        Assert.Equal(status, run[format == "ubx" ? 20 : 69].Status);
    }

    [Fact]
    public void A_cached_satellite_carries_a_larger_prior_until_its_health_is_heard_again()
    {
        Dictionary<double, Seen> run = Play(
            "seconds=1400 rate=0.2 constellations=G,E", "restart:start=20,duration=1180", "no-pages:sats=all,start=20,duration=1240");
        Assert.Equal(1e-5, run[15].Priors["G06"]);
        Assert.Equal(1e-5 + (5e-4 * 20 / 60), run[1200].Priors["G06"], tolerance: 1e-5);
        Assert.Equal(1e-5 + (5e-4 * 21 / 60), run[1255].Priors["G06"], tolerance: 1e-5);
        Assert.Equal(1e-5, run[1395].Priors["G06"]);
    }

    [Fact]
    public void A_cache_from_later_counts_its_age_too()
    {
        var set = new Ephemeris { CachedSecondsOfWeek = 1800 };
        Assert.Equal(5e-4, CachedPrior.Of(set, new GpsTime(2300, GpsTime.SecondsPerWeek - 1800)), tolerance: 1e-12);
    }

    [Theory]
    [InlineData("G06", "alert")]
    [InlineData("G06", "cnav-alert")]
    [InlineData("E06", "no-accuracy")]
    [InlineData("C21", "hs")]
    public void A_satellite_that_warned_just_before_is_not_taken_from_the_cache(string satellite, string alarm)
    {
        Dictionary<double, Seen> run = Play("seconds=25", $"alarm:sats={satellite},kind={alarm},start=17,duration=3",
            "restart:start=19,duration=3", "no-pages:sats=all,start=19");
        Assert.Contains(satellite, run[16].Priors.Keys);
        Assert.Equal((EpochStatus.Ok, false), (run[22].Status, run[22].Priors.ContainsKey(satellite)));
    }

    [Fact]
    public void An_alarm_after_the_restart_counts_against_a_cached_set()
    {
        Dictionary<double, Seen> run =
            Play("seconds=25", "restart:start=19", "no-pages:sats=all,start=19", "alarm:sats=G06,kind=alert,start=21");
        Assert.Equal((true, false), (run[20].Priors.ContainsKey("G06"), run[21].Priors.ContainsKey("G06")));
    }

    [Theory]
    [InlineData("kept", EpochStatus.Alert)]
    [InlineData("lost", EpochStatus.Ok)]
    public void Evidence_of_spoofing_outlives_a_restart(string cache, EpochStatus status)
    {
        Dictionary<double, Seen> run = Play(
            "seconds=70 constellations=G,E track=line:speed=20", "spoofer:sats=all,jam=3,meters=200,start=15",
            $"restart:start=19,cache={cache}");
        Assert.Equal((EpochStatus.Alert, status), (run[18].Status, run[69].Status));
        Assert.Equal(cache == "kept", run.All(epoch => epoch.Key < 19 || epoch.Value.Interference == InterferenceState.Spoofing));
    }

    [Theory]
    [InlineData("step:sats=G06,meters=300", "kept", "G06")]
    [InlineData("step:sats=G06+E06,meters=300", "kept", "E06 G06")]
    [InlineData("constellation:sats=E,meters=300", "kept", "E")]
    [InlineData("step:sats=G06,meters=300", "lost", "")]
    public void An_exclusion_is_still_held_after_a_restart(string fault, string cache, string held)
    {
        Dictionary<double, Seen> run = Play("seconds=65", $"{fault},start=15,duration=2", $"restart:start=18,cache={cache}");
        Assert.StartsWith(held, run[17].Excluded);
        Assert.Equal(held.Length > 0 ? run[17].Excluded : "", run[64].Excluded);
    }

    [Fact]
    public void A_hold_goes_on_with_the_time_that_it_had_left()
    {
        // It was last saved with the first refresh, at 610 s.
        Dictionary<double, Seen> run =
            Play("seconds=800 rate=0.2 constellations=G,E", "step:sats=G06,meters=300,start=10,duration=100",
                "restart:start=620,duration=50");
        Assert.Equal(("G06", ""), (run[750].Excluded, run[795].Excluded));
    }

    [Fact]
    public void An_hour_takes_few_writes()
    {
        var counter = new Counter();
        var monitor = new IntegrityMonitor(Playback.Rnp with { Overbound = Overbound.Gaussian, Constellations = "GE" }, _ => { });
        monitor.Cache = new CacheKeeper(monitor, counter);
        foreach (Burst burst in PlanOf("seconds=3600 rate=0.1 constellations=G,E", []).ToScenario().Bursts())
        {
            monitor.Feed(burst.Bytes);
        }

        Assert.InRange(counter.Writes, 6, 12);
    }

    [Fact]
    public void A_satellite_that_flaps_costs_at_most_a_write_a_minute()
    {
        var counter = new Counter();
        var monitor = new IntegrityMonitor(Playback.Rnp with { Overbound = Overbound.Gaussian }, _ => { });
        var satellite = SatelliteId.Parse("G06");
        monitor.Cache = new CacheKeeper(monitor, counter);
        foreach ((int index, Burst burst) in PlanOf("seconds=3600 rate=0.1 constellations=G", []).ToScenario().Bursts().Index())
        {
            monitor.Decoder.Ephemerides.SetWarning(satellite, SatelliteWarning.CnavOnL2, index % 2 == 1);
            monitor.Feed(burst.Bytes);
        }

        Assert.InRange(counter.Writes, 30, 80);
    }

    private static RunPlan PlanOf(string sky, string[] faults) =>
        new("test", Playback.Rnp, [.. sky.Split(' ').Select(entry => entry.Split('=', 2)).Select(entry => (entry[0], entry[1]))])
        {
            Events = faults,
        };

    private static Dictionary<double, Seen> Play(string sky, params string[] faults)
    {
        Rig.Scenario scenario = PlanOf(sky, faults).ToScenario();
        Dictionary<double, Seen> seen = [];
        RestartingRun? run = null;
        using (run = new RestartingRun(
            Playback.Rnp, null, report => seen[RunJudge.SecondsOf(report, scenario)] = Seen.Of(report, run!.Monitor)))
        {
            foreach (Burst burst in scenario.Bursts())
            {
                run.Feed(burst);
            }
        }

        return seen;
    }

    /// <param name="Priors">The fault probability that the engine was given for each satellite.</param>
    private sealed record Seen(EpochStatus Status, InterferenceState Interference, string Excluded, Dictionary<string, double> Priors)
    {
        public static Seen Of(EpochReport report, IntegrityMonitor monitor) => new(
            report.Status,
            report.Interference,
            string.Join(' ', report.Satellites.ToArray().Where(one => one.Use == SatelliteUse.Excluded).Select(one => one.Id)),
            monitor.Solver.View.Satellites.ToArray().Zip(monitor.Solver.View.Rows.ToArray())
                .ToDictionary(row => row.First.Name, row => row.Second.Fault.Probability));
    }

    private sealed class Counter : ISnapshotStore
    {
        public int Writes { get; private set; }

        public Snapshot? Found => null;

        public void Save(Snapshot snapshot) => Writes++;

        public void NoteOutdated() => Assert.Fail("nothing was found");
    }
}
