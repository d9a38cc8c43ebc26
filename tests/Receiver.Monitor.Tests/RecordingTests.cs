using Receiver.Gnss;

namespace Receiver.Monitor.Tests;

/// <summary>The pipeline on real recordings whose truth is known.</summary>
public class RecordingTests(ITestOutputHelper output)
{
    public static MatrixTheoryData<string, Overbound> StaticRecordings => new(Recording.Static, Enum.GetValues<Overbound>());

    public static MatrixTheoryData<string, Operation> StationRecordings => new(Recording.Stations, [Operation.Lpv200, Operation.Rnp01]);

    public static MatrixTheoryData<string, Overbound, Operation> AllWithTruth =>
        new([.. Recording.Static, "x20p_walk"], Enum.GetValues<Overbound>(), [Operation.Lpv200, Operation.Rnp01]);

    [Theory]
    [MemberData(nameof(AllWithTruth))]
    public void No_protected_epoch_has_an_error_above_its_level(string name, Overbound overbound, Operation operation)
    {
        List<Outcome> outcomes = new Recording(name).Play(Replay.Rnp with { Overbound = overbound, Operation = operation }).Outcomes;
        output.WriteLine($"{outcomes.Count(outcome => outcome.IsProtected)} protected; largest error over level {outcomes.Max(outcome => outcome.ErrorOverLevel):F2}");
        Assert.Contains(outcomes, outcome => outcome is { Position: not null, Truth: not null });
        Assert.All(outcomes, outcome => Assert.InRange(outcome.ErrorOverLevel, 0, 1));
        Assert.All(outcomes.SelectMany(outcome => outcome.Satellites),
            satellite => Assert.Equal(satellite.Use == SatelliteUse.Rejected, satellite.Reason is not null));
    }

    [Theory]
    [MemberData(nameof(StationRecordings))]
    public void A_permanent_station_is_protected_throughout_and_never_misled(string name, Operation operation)
    {
        List<Outcome> outcomes = new Recording(name).Play(Replay.Rnp with { Operation = operation }).Outcomes;
        output.WriteLine($"{outcomes.Count} epochs; largest error over level {outcomes.Max(outcome => outcome.ErrorOverLevel):F2}");
        Assert.All(outcomes, outcome => Assert.True(outcome is { Status: EpochStatus.Ok, Truth: not null, ErrorOverLevel: < 1 }));
    }

    [Theory]
    [InlineData(Operation.Lpv200)]
    [InlineData(Operation.Rnp01)]
    public void With_its_health_flag_cleared_the_real_fault_of_G27_is_excluded_in_every_epoch(Operation operation)
    {
        var recording = new Recording("tlse_2024001_obs");
        var faulty = SatelliteId.Parse("G27");
        Assert.All(recording.Play(Replay.Rnp).Outcomes, outcome => Assert.Equal("unhealthy", outcome[faulty.Name].Reason));

        Replay replay = null!;
        replay = new Replay(Replay.Rnp with { Operation = operation })
        {
            TruthAt = recording.TruthAt,
            Tamper = (_, _) =>
            {
                EphemerisStore store = replay.Monitor.Decoder.Ephemerides;
                store.Add(store.Latest(faulty, NavigationMessage.GpsLnav)!.Kepler with { Health = 0 });
            },
        };
        Assert.All(replay.RunRinex(recording.FilePath, recording.NavigationFiles),
            outcome => Assert.True(outcome is { Status: EpochStatus.Excluded, Excluded: "G27", Error.Length: < 5 }, $"{outcome}"));
    }

    [Theory]
    [MemberData(nameof(StaticRecordings))]
    public void A_static_receiver_is_protected_and_about_as_accurate_as_RTKLIB(string name, Overbound overbound)
    {
        var recording = new Recording(name);
        List<Outcome> settled = Recording.AfterEphemerides(recording.Play(Replay.Rnp with { Overbound = overbound }).Outcomes);
        List<Outcome> protectedOnes = [.. settled.Where(outcome => outcome.IsProtected)];
        double rms = Math.Sqrt(protectedOnes.Average(outcome => outcome.Error.Dot(outcome.Error)));
        int exclusions = settled.Count(outcome => outcome.Excluded != "");
        output.WriteLine($"{protectedOnes.Count} of {settled.Count} protected, {exclusions} with an exclusion, {rms:F2} m against {recording.RtklibRmsMeters:F2} m");
        Assert.True(protectedOnes.Count >= 0.99 * settled.Count);
        Assert.True(exclusions <= 0.05 * settled.Count);

        // The two shortest recordings have 10 and 21 epochs, and truths that nobody surveyed.
        bool mustMatch = overbound == Overbound.Pgo && name is not ("f9p_hiroshima" or "gpsd_msm5_mixed");
        Assert.InRange(rms, 0, (mustMatch ? 1 : 1.5) * recording.RtklibRmsMeters);
        Assert.InRange(protectedOnes.Select(outcome => Speed(outcome.Velocity)).Order().ElementAt(protectedOnes.Count / 2), 0, 0.05);
    }

    [Theory]
    [InlineData("esbc_2020177_obs", 0.75)]
    [InlineData("f9p_l5_simulator", 0.75)]
    [InlineData("hiroshima_msm7", 1)]
    [InlineData("gpsd_msm5_mixed", 1)]
    [InlineData("f9p_hiroshima", 1)]
    [InlineData("str24_msm4", 1)]
    [InlineData("str24_msm4_week_rollover", 1)]
    public void The_heavy_tailed_bound_lowers_the_vertical_level_of_GPS_with_Galileo(string name, double largestShare)
    {
        double MedianVpl(Overbound overbound)
        {
            var options = new MonitorOptions { Constellations = "GE", Overbound = overbound, Forecast = false };
            double[] levels = [.. Recording.AfterEphemerides(new Recording(name).Play(options).Outcomes)
                .Select(outcome => outcome.Vpl).OfType<double>().Order()];
            return levels[levels.Length / 2];
        }

        (double pgo, double gaussian) = (MedianVpl(Overbound.Pgo), MedianVpl(Overbound.Gaussian));
        output.WriteLine($"median VPL {pgo:F1} m against {gaussian:F1} m: {1 - (pgo / gaussian):P0} lower");
        Assert.True(pgo < largestShare * gaussian);
    }

    [Fact]
    public void Over_a_day_a_region_has_levels_a_third_lower_than_a_box()
    {
        (double Hpl, double Vpl) Medians(MonitorOptions options) => new Recording("esbc_2020177_obs").Play(options).Outcomes is var day
            ? (day.Select(each => each.Hpl!.Value).Order().ElementAt(day.Count / 2),
                day.Select(each => each.Vpl!.Value).Order().ElementAt(day.Count / 2))
            : default;

        ((double hpl, double vpl), (double boxHpl, _)) =
            (Medians(Replay.Rnp), Medians(Replay.Rnp with { Algorithm = Integrity.IntegrityAlgorithm.Tuned }));
        Assert.InRange(hpl, 5, Math.Min(12, 0.7 * boxHpl));
        Assert.InRange(vpl, 10, 23);
    }

    [Theory]
    [InlineData("str24_msm4_week_rollover")]
    [InlineData("gmsd_msm7_2012")]
    public void A_week_rollover_loses_no_epoch(string name)
    {
        var recording = new Recording(name);
        List<Outcome> outcomes = recording.Play(Replay.Rnp).Outcomes;
        Assert.Equal(recording.Epochs, outcomes.Count);
        Assert.Contains(outcomes[1..], outcome => outcome.TimeOfWeek == 0);
        Assert.All(outcomes.Zip(outcomes[1..]), pair => Assert.Equal((pair.First.TimeOfWeek + 1) % GpsTime.SecondsPerWeek, pair.Second.TimeOfWeek));
        Assert.All(outcomes.SkipWhile(outcome => !outcome.IsProtected), outcome => Assert.Equal(EpochStatus.Ok, outcome.Status));
    }

    [Theory]
    [InlineData(Overbound.Pgo)]
    [InlineData(Overbound.Gaussian)]
    public void The_real_360_metre_fault_on_C36_does_not_move_the_position(Overbound overbound)
    {
        List<Outcome> outcomes = new Recording("f9p_hiroshima").Play(Replay.Rnp with { Overbound = overbound }).Outcomes;
        int faulty = outcomes.FindIndex(outcome => Math.Abs(outcome.TimeOfWeek!.Value - 215114) < 0.5);
        Assert.Equal((EpochStatus.Ok, "signals disagree"), (outcomes[faulty].Status, outcomes[faulty]["C36"].Reason));
        Assert.InRange((outcomes[faulty].Position!.Value - outcomes[faulty - 1].Position!.Value).Length, 0, 0.3);
    }

    [Theory]
    [InlineData("gpsd_msm5_mixed", "G:L1/L2C")]
    [InlineData("gpsd_msm5_mixed", "G:L1/L5")]
    [InlineData("gpsd_msm5_mixed", "E:E1/E5a")]
    [InlineData("gpsd_msm5_mixed", "E:E1/E5b")]
    [InlineData("hiroshima_msm7", "C:B1I/B2I")]
    [InlineData("hiroshima_msm7", "C:B1I/B3I")]
    public void Each_pair_gets_its_own_clock_and_group_delay(string name, string pair)
    {
        // A BeiDou delay left out, or taken for the wrong pair, is up to 40 m.
        Replay replay = new Recording(name).Play(Replay.Rnp with { Pairs = [pair] });
        double[] residuals = [.. replay.Outcomes[^1].Satellites.Where(satellite => satellite.Id[0] == pair[0])
            .Select(satellite => satellite.ResidualMeters).OfType<double>()];
        Assert.Contains(replay.Summary.Notes(), note => note.Contains(pair, StringComparison.Ordinal));
        Assert.True(residuals.Length >= 4);
        Assert.InRange(Math.Sqrt(residuals.Average(meters => meters * meters)), 0, pair[0] == 'E' ? 1.5 : 3);
    }

    [Fact]
    public void Galileos_own_message_for_the_pair_decides_even_where_the_other_is_fine()
    {
        // Here F/NAV gives no accuracy prediction, while I/NAV does.
        var recording = new Recording("hiroshima_msm7");
        Assert.Contains(recording.Play(Replay.Rnp).Summary.Notes(), note => note.Contains("E:E1/E5b", StringComparison.Ordinal));
        Assert.All(
            recording.Play(Replay.Rnp with { Pairs = ["E:E1/E5a"] }).Outcomes[^1].Satellites.Where(satellite => satellite.Id[0] == 'E'),
            satellite => Assert.Equal("no accuracy prediction", satellite.Reason));
    }

    [Fact]
    public void The_GLONASS_group_delay_has_the_sign_that_the_recordings_show()
    {
        // With the sign reversed, what is left of each range would still grow by 3.1 m for each metre of delay.
        List<(double Delay, double Residual)> points = [];
        foreach (string name in (string[])["str24_msm4", "str24_msm4_week_rollover", "hiroshima_msm7", "gpsd_msm5_mixed", "legacy_1004_1012"])
        {
            Replay replay = new Recording(name).Play(Replay.Rnp);
            var glonass = replay.Outcomes[^1].Satellites.Where(satellite => satellite is { Id: ['R', ..], ResidualMeters: not null })
                .Select(satellite => (
                Delay: Physics.SpeedOfLight * replay.Monitor.Decoder.Ephemerides.Latest(SatelliteId.Parse(satellite.Id),
                    NavigationMessage.Glonass)!.GroupDelay1Seconds,
                Residual: satellite.ResidualMeters!.Value)).ToList();
            points.AddRange(glonass.Select(point => (point.Delay - glonass.Average(each => each.Delay), point.Residual)));
        }

        double slope = points.Sum(point => point.Delay * point.Residual) / points.Sum(point => point.Delay * point.Delay);
        output.WriteLine($"{points.Count} satellites; slope {slope:F2}");
        Assert.InRange(slope, -0.75, 0.75);
    }

    [Theory]
    [InlineData("l1only_coldstart", "one frequency")]
    [InlineData("f9t_no_sfrbx", "no ephemerides")]
    [InlineData("f9p_base_mixed_no_eph", "no ephemerides")]
    [InlineData("legacy_and_msm7_no_eph", "no ephemerides")]
    public void A_log_that_gives_no_position_says_what_is_missing(string name, string missing)
    {
        string? why = new Recording(name).Play(new MonitorOptions()).Summary.WhyNoPosition();
        Assert.Contains(missing, why);
        Assert.DoesNotContain("Also", why);
    }

    [Fact]
    public void A_sky_with_no_redundancy_is_never_protected()
    {
        List<Outcome> outcomes = new Recording("f9p_uk").Play(Replay.Rnp).Outcomes;
        Assert.Contains(outcomes, outcome => outcome.Status == EpochStatus.Unmonitored);
        Assert.DoesNotContain(outcomes, outcome => outcome.IsProtected || outcome.Hpl is not null);
    }

    private static double Speed(Velocity? velocity) =>
        velocity is var (east, north, up) ? new Vector3D(east, north, up).Length : double.PositiveInfinity;
}
