using CsCheck;
using Receiver.Monitor;
using static System.FormattableString;
using static Receiver.Hil.Tests.Playback;

namespace Receiver.Hil.Tests;

/// <summary>A slow drag of all GPS is beyond the fault rates of the RNP operations, yet a region stretches with it.</summary>
public class DragTests(ITestOutputHelper output)
{
    private static readonly string[] Skies = ["G,E", "G,C", "G,R", "G,E,C,R"];

    [Fact]
    public void Over_a_hundred_skies_a_drag_seldom_misleads_where_GPS_is_checked()
    {
        (int checkedEpochs, int misleading, int uncheckedEpochs, int misleadingUnchecked) = (0, 0, 0, 0);
        Gen.Select(Gen.Int[-70, 70], Gen.Int[-180, 180], Gen.Int[1, 9999], Gen.Double[-2, 0], Gen.Int[0, 3].Select(index => Skies[index]))
            .Check(100, sample =>
            {
                // Each drag goes 120 m in 120 epochs, and the errors are as wide as the bounds claim.
                (int latitude, int longitude, int seed, double exponent, string constellations) = sample;
                double rate = Math.Round(Math.Pow(10, exponent), 3), epochRate = Math.Max(rate, 0.04);
                var run = new Playback(
                    Rnp,
                    Invariant($"seconds={Math.Round(120 / rate)} rate={epochRate} constellations={constellations} errors=ground ")
                        + $"place={latitude},{longitude},100 start=2025-06-02T{seed % 24:00}:10:00 seed={seed}",
                    Invariant($"spoofer:sats=G,rate={rate},heading={seed % 360},start={Math.Round(10 / rate)}"));
                checkedEpochs += run.Moments.Count(moment => moment.GpsChecked == true);
                misleading += run.Moments.Count(moment => moment is { GpsChecked: true, Ratio: > 1 });
                uncheckedEpochs += run.Moments.Count(moment => moment.GpsChecked == false);
                misleadingUnchecked += run.Moments.Count(moment => moment is { GpsChecked: false, Ratio: > 1 });
            });
        output.WriteLine($"{misleading} of {checkedEpochs} checked epochs mislead, and {misleadingUnchecked} of {uncheckedEpochs} others");
        Assert.InRange(checkedEpochs, 2000, int.MaxValue);
        Assert.InRange(misleading, 0, 0.002 * checkedEpochs);
    }

    [Theory]
    [InlineData(Integrity.IntegrityAlgorithm.Region, false)]
    [InlineData(Integrity.IntegrityAlgorithm.Tuned, true)]
    public void A_drag_too_slow_for_the_guard_misleads_a_box_but_no_region(Integrity.IntegrityAlgorithm algorithm, bool misleads)
    {
        var run = new Playback(Rnp with { Algorithm = algorithm }, "seconds=2200 rate=0.2 constellations=G,R",
            "spoofer:sats=G,rate=0.03,start=120");
        Assert.Equal(misleads, run.Moments.Any(moment => moment.Ratio > 1));
        Assert.DoesNotContain(run.Moments, moment => moment is { Ratio: > 1, GpsChecked: true });
    }

    [Theory]
    [InlineData(Operation.Rnp01, "G", false)]
    [InlineData(Operation.Rnp01, "G,E", true)]
    [InlineData(Operation.Rnp01, "E,C", true)]
    [InlineData(Operation.Lpv200, "G,E", true)]
    [InlineData(Operation.Lpv200, "G", null)]
    public void The_record_says_whether_GPS_is_checked(Operation operation, string constellations, bool? isChecked) => Assert.Equal(
        isChecked, new Playback(Rnp with { Operation = operation }, $"seconds=2 constellations={constellations}").Moments[^1].GpsChecked);
}
