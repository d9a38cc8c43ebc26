using Receiver.Integrity;
using Receiver.Monitor;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>Draws the place, the vehicle, the receiver and the settings of a run.</summary>
internal static class SkyDraw
{
    private const int FewestEpochs = 60, MostEpochs = 240;

    private const double SingleRoverShare = 0.2, OtherAlgorithmShare = 0.25;

    /// <summary>Smoothing has settled by then, and the differential levels are at their lowest.</summary>
    private const double LeastSecondsWithBase = 130;

    public static RunPlan Draw(string name, Dice dice, bool withBase)
    {
        var options = new MonitorOptions
        {
            Operation = dice.Pick(Operation.Lpv200, Operation.Rnp01),
            Environment = dice.Pick(AntennaEnvironment.Ground, AntennaEnvironment.Airborne),
            Overbound = dice.Chance(0.8) ? Overbound.Pgo : Overbound.Gaussian,
            Forecast = false,
        };
        if (dice.Chance(OtherAlgorithmShare))
        {
            bool isTuned = options.Algorithm == IntegrityAlgorithm.Tuned;
            options = options with { Algorithm = isTuned ? IntegrityAlgorithm.Region : IntegrityAlgorithm.Tuned };
        }

        double rate = withBase
            ? dice.Pick(0.2, 0.2, 0.2, 0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1, dice.Pick(2, 2, 5, 10))
            : dice.Pick(0.2, 0.2, 0.5, 0.5, 0.5, 1, 1, 1, 2, 5, 10, 25);
        double seconds = Math.Max((FewestEpochs + dice.Below(MostEpochs - FewestEpochs)) / rate, withBase ? LeastSecondsWithBase : 0);
        var start = new DateTime(2022, 1, 1).AddSeconds(dice.Below(6 * 365 * 86_400));
        double latitude = Math.Round(double.RadiansToDegrees(Math.Asin(dice.Between(-1, 1))), 3);
        string signals = withBase && dice.Chance(SingleRoverShare) ? "l1" : dice.Pick("l1l2", "l1l2", "l1l5", "l1l2-b2i");
        return new RunPlan(name, options,
        [
            ("seconds", Invariant($"{seconds}")),
            ("rate", Invariant($"{rate}")),
            ("start", Invariant($"{start:s}")),
            ("place", Invariant($"{latitude},{dice.Between(-180, 180)},{dice.Between(0, dice.Pick(500, 12_000))}")),
            ("track", Track(dice)),
            ("format", dice.Pick("ubx", "ubx", "msm4", "msm7")),
            ("constellations", Constellations(dice, options.Operation, signals)),
            ("signals", signals),
            ("strength", Invariant($"{dice.Between(dice.Pick(-3, -12), 2)}")),
            ("errors", options.Environment == AntennaEnvironment.Ground ? "ground" : "airborne"),
            ("seed", Invariant($"{dice.Below(int.MaxValue)}")),
        ]);
    }

    /// <summary>
    /// Each of these skies should give levels, so a run without any is a failure. Only horizontal guidance can be had from GPS
    /// alone. GLONASS has no L5 and no corrections, and RTCM lacks the group delay of BeiDou's B2a.
    /// </summary>
    private static string Constellations(Dice dice, Operation operation, string signals) =>
        operation == Operation.Rnp01 && dice.Chance(0.1) ? "G"
        : signals.StartsWith("l1l2", StringComparison.Ordinal) && dice.Chance(0.2) ? dice.Pick("G,C", "G,R", "E,C,R")
        : dice.Pick("G,E", "G,E", "G,E", "G,E,C", "G,E,C", "G,E,C,R", "G,E,C,R", "G,E,R");

    private static string Track(Dice dice) => dice.Below(3) switch
    {
        0 => "fixed",
        1 => Invariant($"line:heading={dice.Between(0, 360)},speed={dice.Between(0, dice.Pick(30, 300))},climb={dice.Between(0, 5)}"),
        _ => Invariant($"circle:radius={dice.Between(100, 3000)},speed={dice.Between(1, 50)}"),
    };
}
