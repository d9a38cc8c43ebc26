namespace Receiver.Monitor.Tests;

/// <summary>Faults added to real recordings.</summary>
public class InjectedFaultTests
{
    private const int Onset = 200;

    public static MatrixTheoryData<double, Overbound> Steps => new([20, -50, 1000, 299_792.458], Enum.GetValues<Overbound>());

    public static MatrixTheoryData<double, Overbound> Ramps => new([0.05, -0.5, 30], Enum.GetValues<Overbound>());

    [Theory]
    [MemberData(nameof(Steps))]
    public void A_step_never_misleads_and_the_right_satellite_is_excluded(double meters, Overbound overbound) =>
        AssertExcluded(overbound, _ => meters);

    [Theory]
    [MemberData(nameof(Ramps))]
    public void A_ramp_never_misleads_and_the_right_satellite_is_excluded(double metersPerSecond, Overbound overbound) =>
        AssertExcluded(overbound, seconds => metersPerSecond * seconds);

    [Theory]
    [InlineData("G14", 299_792.458, "E05", -100)]
    [InlineData("G18", 80, "G32", 120)]
    [InlineData("C08", 5000, "R02", 2e5)]
    public void Two_faulty_satellites_are_both_excluded(string first, double firstMeters, string second, double secondMeters)
    {
        List<Outcome> outcomes = Play("str24_msm4", Replay.Rnp, (epoch, _) =>
        {
            Replay.AddFault(epoch, first, firstMeters);
            Replay.AddFault(epoch, second, secondMeters);
        });
        Assert.All(outcomes, outcome => Assert.Equal(string.Join(' ', new[] { first, second }.Order()), outcome.Excluded));
        Assert.All(outcomes, outcome => Assert.InRange(outcome.Error.Length, 0, 10));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1e5)]
    public void A_constellation_that_is_wrong_throughout_is_excluded_whole(double meters)
    {
        List<Outcome> outcomes = Play("str24_msm4", Replay.Rnp, (epoch, _) =>
        {
            for (int number = 1; number <= 14; number++)
            {
                Replay.AddFault(epoch, $"C{number:00}", meters * (number * 7 % 11));
            }
        });
        Assert.All(outcomes, outcome => Assert.Equal(EpochStatus.Excluded, outcome.Status));
        Assert.All(outcomes[^1].Satellites.Where(satellite => satellite.Reason is null),
            satellite => Assert.Equal(satellite.Id[0] == 'C', satellite.Use == SatelliteUse.Excluded));
    }

    [Fact]
    public void Faults_in_three_constellations_raise_an_alert_without_levels()
    {
        List<Outcome> outcomes = Play(
            "str24_msm4", Replay.Rnp, (epoch, _) => Array.ForEach(["G14", "E05", "C08"], id => Replay.AddFault(epoch, id, 400)));
        Assert.All(outcomes, outcome => Assert.Equal((EpochStatus.Alert, null, null), (outcome.Status, outcome.Hpl, outcome.Vpl)));
    }

    [Fact]
    public void A_gross_fault_that_is_there_from_the_first_epoch_is_excluded()
    {
        List<Outcome> outcomes = new Recording("esbc_2020177_obs")
            .Play(Replay.Rnp, (epoch, _) => Replay.AddFault(epoch, "G05", 299_792.458)).Outcomes;
        Assert.Equal("G05", outcomes[0].Excluded);
        Assert.All(outcomes, outcome => Assert.True(outcome is { IsProtected: true, Excluded: "G05" or "", Error.Length: < 8 }));
    }

    private static void AssertExcluded(Overbound overbound, Func<int, double> faultMeters)
    {
        // A fault below the satellite's threshold is covered by the levels and need not be found.
        foreach ((string name, string satellite) in new[] { ("str24_msm4", "G14"), ("f9p_l5_simulator", "G07") })
        {
            List<Outcome> outcomes = Play(
                name, Replay.Rnp with { Overbound = overbound }, (epoch, seconds) => Replay.AddFault(epoch, satellite, faultMeters(seconds)));
            Assert.All(outcomes, (outcome, seconds) =>
            {
                // Horizontal guidance must be able to do without Galileo, which takes five GPS satellites after the exclusion.
                bool canExclude = outcome.Satellites.Count(each => each is { Id: ['G', ..], Reason: null }) > 5;
                Assert.True(outcome.IsProtected || (!canExclude && outcome.Status == EpochStatus.Alert) || (!canExclude && outcome.Excluded == satellite));
                Assert.True(!outcome.IsProtected || outcome.Excluded == satellite
                    || (outcome.Excluded == "" && Math.Abs(faultMeters(seconds)) < outcome[satellite].ThresholdMeters + 3));
            });
            Assert.True(faultMeters(0) == 20 || outcomes[^1].Excluded == satellite);
        }
    }

    /// <summary>The epochs from the fault's onset, none of which may mislead.</summary>
    private static List<Outcome> Play(string name, MonitorOptions options, Action<Gnss.ObservationEpoch, int> fault)
    {
        int tracked = 0, onset = 0;
        List<Outcome> outcomes = new Recording(name).Play(options, (epoch, number) =>
        {
            tracked += epoch.Satellites.IsEmpty ? 0 : 1;
            onset = tracked == Onset ? number : onset;
            if (tracked >= Onset)
            {
                fault(epoch, tracked - Onset);
            }
        }).Outcomes;
        outcomes = outcomes[onset..(outcomes.FindLastIndex(outcome => outcome.Position is not null) + 1)];
        Assert.All(outcomes, outcome => Assert.InRange(outcome.ErrorOverLevel, 0, 1));
        return outcomes;
    }
}
