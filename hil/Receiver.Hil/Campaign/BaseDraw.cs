using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>Gives a run a base station, and draws what can go wrong with one.</summary>
internal static class BaseDraw
{
    private const double SingleFrequencyShare = 0.2;

    /// <summary>The sigma of the gradient that the bounds claim, in millimetres a kilometre.</summary>
    private const double GradientSigma = 8;

    public static RunPlan AddTo(RunPlan plan, Dice dice)
    {
        bool isSingle = dice.Chance(SingleFrequencyShare), isSteep = dice.Chance(0.08);
        double baseline = Math.Round(Math.Abs(dice.Size(isSteep ? 2000 : 10, isSingle ? 9000 : 45_000)));
        return plan with
        {
            Options = plan.Options with { Base = new() },
            Sky =
            [
                .. plan.Sky.Select(entry => entry.Key == "signals" && isSingle ? (entry.Key, "l1") : entry),
                ("baseline", Invariant($"{baseline}")),
                ("base-rate", Invariant($"{dice.Pick(0.1, 0.2, 1, 1, 1, 1, 2)}")),
                ("base-format", dice.Pick("msm4", "msm7", "msm7", "ubx")),
                ("gradient", Invariant($"{(isSteep ? dice.Size(100, 500) : Math.Round(GradientSigma * dice.Gaussian(), 2))}")),
            ],
        };
    }

    /// <summary>What makes the monitor give up a base, which must cost no more than the base.</summary>
    /// <param name="isQuiet">Nothing else strikes the base. Only unbroken carriers show a move of a few metres.</param>
    public static string Trouble(Dice dice, bool isQuiet, string start, string duration) => dice.Below(6) switch
    {
        0 => Invariant($"base-position:meters={Math.Abs(dice.Size(200, 5000))},heading={dice.Between(0, 360)},climb={dice.Between(-90, 90)},{dice.Pick(start, "start=0")}"),
        1 => Invariant($"false-position:sats=all,at=base,meters={(isQuiet ? dice.Size(2, 100) : dice.Size(200, 1000))},heading={dice.Between(0, 360)},start={Math.Abs(dice.Size(11, 60))}"),
        2 => Invariant($"station:number={1 + dice.Below(4000)},{start}"),
        3 => Invariant($"late:seconds={Math.Abs(dice.Size(0.5, 45))},{start}{duration}"),
        _ => $"outage:at=base,{start}{duration}",
    };
}
