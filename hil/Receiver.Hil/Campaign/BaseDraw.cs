using Receiver.Hil.Faults;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>Gives a run a base station, and draws what can go wrong with one.</summary>
internal static class BaseDraw
{
    private const double SingleBaseShare = 0.15;

    /// <summary>The sigma of the gradient that the bounds claim, and the steepest that they cover, in millimetres a kilometre.</summary>
    private const double GradientSigma = 8, SteepestGradient = 500;

    /// <summary>The manual's limits on an offset that can go unseen, with room for the errors of the base's own position.</summary>
    private const double UnseenDualMeters = 5, UnseenSingleMeters = 35;

    private const string SingleBase = "absent:sats=all,band=second,at=base";

    public static RunPlan AddTo(RunPlan plan, Dice dice)
    {
        bool isSingleRover = plan.Value("signals") == "l1", isSingleBase = dice.Chance(SingleBaseShare), isSteep = dice.Chance(0.08);
        double baseline = Math.Round(Math.Abs(dice.Size(isSteep ? 2000 : 10, isSingleRover || isSingleBase ? 9000 : 45_000)));
        return plan with
        {
            Options = plan.Options with { Base = new() },
            Events = isSingleBase ? [SingleBase] : [],
            Sky =
            [
                .. plan.Sky,
                ("baseline", Invariant($"{baseline}")),
                ("base-rate", Invariant($"{dice.Pick(0.1, 0.2, 0.5, 0.5, 1, 1, 2)}")),
                ("base-format", dice.Pick("msm4", "msm7", "msm7", "ubx")),
                ("gradient", Invariant($"{(isSteep ? dice.Size(100, SteepestGradient) : Math.Round(GradientSigma * dice.Gaussian(), 2))}")),
            ],
        };
    }

    /// <summary>Adds one thing that goes wrong with the base or its link. It may cost the base or widen the levels, and no more.</summary>
    public static RunPlan WithTrouble(RunPlan plan, Dice dice, string start, string duration)
    {
        string direction = Invariant($"heading={dice.Between(0, 360)},climb={dice.Between(-90, 90)}");
        double meters = Math.Abs(dice.Size(0.05, dice.Pick(30, 200, 5000)));
        string later = Invariant($"start={Math.Abs(dice.Size(11, 100))}");
        string[] misplacements =
        [
            Invariant($"base-position:meters={meters},{direction},{dice.Pick(start, "start=0")}"),
            Invariant($"base-position:meters={Math.Abs(dice.Size(3, 200))},{direction}"),
            Invariant($"false-position:sats=all,at=base,meters={meters},{direction},{later}{duration}"),
            Invariant($"other-antenna:meters={meters},{direction},{later}{dice.Pick("", ",stated=0", ",stated=9")}"),
            Invariant($"restless:meters={Math.Abs(dice.Size(0.05, 1))}"),
        ];
        string[] troubles = dice.Below(20) switch
        {
            < 8 => [dice.Pick(misplacements)],
            8 => [Invariant($"station:number={1 + dice.Below(4000)},{start}")],
            9 => [Invariant($"late:seconds={Math.Abs(dice.Size(0.5, 45))},{start}{duration}")],
            10 => [$"outage:at=base,{start}{duration}"],
            11 => [Invariant(
                $"turns:sats={dice.Pick("G", "E", "E+C", "G01+G02+G03+G04+G05+G06+G07+G08")},every={2 + dice.Below(4)},{start}")],
            12 => [Invariant($"lost-frames:share={dice.Between(0.02, 0.3)}")],
            13 => [Invariant($"second-link:epochs={dice.Below(3)},{start}")],
            14 => [Invariant($"moving-base:meters={Math.Abs(dice.Size(50, 2000))},{direction},rate={dice.Between(0, 5)},{start}")],
            15 => ["echo"],
            16 => ["virtual", .. plan.Value("signals") == "l1" ? [Front(dice, 10e3, start)] : (string[])[]],
            _ => [Front(dice, double.Parse(plan.Value("baseline"), null), start)],
        };
        double unseenMeters =
            plan.Events.Any(fault => fault.Contains("band=second", StringComparison.Ordinal) && Fault.Parse(fault).StrikesBase)
            ? UnseenSingleMeters
            : UnseenDualMeters;
        bool mayGoUnseen = misplacements.SkipLast(1).Contains(troubles[0])
            && new NamedValues(troubles[0]).Number("meters", 0, 1e4) < unseenMeters;
        return plan with
        {
            // A front takes the place of the gradient, or the two together would be steeper than any that the bounds cover.
            Sky = [.. plan.Sky.Where(entry => entry.Key != "gradient" || !troubles[^1].StartsWith("front:", StringComparison.Ordinal))],
            Events = [.. plan.Events, .. troubles],
            MayLackLevels = plan.Value("signals") == "l1",
            IsBeyondPriors = plan.IsBeyondPriors || mayGoUnseen,
        };
    }

    /// <summary>It is there from the start, or arrives at once.</summary>
    private static string Front(Dice dice, double baselineMeters, string start)
    {
        double meters = Math.Round(dice.Size(SteepestGradient / 10, SteepestGradient) * 1e-6 * baselineMeters, 3);
        return Invariant(
            $"front:meters={meters},heading={dice.Between(0, 360)},width={dice.Pick(90, 180, 180, 360)},{dice.Pick(start, "start=0")}");
    }
}
