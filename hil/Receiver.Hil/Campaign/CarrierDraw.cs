using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>Draws a run near its base, with carriers, and a threat to the proof of their integers or to their holding.</summary>
internal static class CarrierDraw
{
    /// <summary>The sigma of the gradient that the levels claim, and the steepest that they cover, in millimetres a kilometre.</summary>
    private const double GradientSigma = 8, SteepestGradient = 500;

    public static RunPlan PlanOf(int seed, long run)
    {
        var dice = new Dice(seed + (1L << 20), run);
        int kind = dice.Below(10);
        RunPlan plan = Sky($"campaign-carrier-{seed}-{run}", dice, isAimed: kind < 4);
        Rival sky = new(plan);
        double seconds = double.Parse(plan.Value("seconds"), null);
        string start = Invariant($"start={Math.Round(seconds * dice.Between(0.3, 0.8))}");
        string[] victims = [.. sky.Satellites.Select(satellite => satellite.Name).OrderBy(_ => dice.Below(1000))];
        return victims.Length < 6 ? plan : kind switch
        {
            < 4 => sky.Favour(plan, dice),
            4 or 5 => plan with { Threats = [.. victims.Take(dice.Pick(1, 2, 2, 3, 6)).Select(victim => Slip(dice, victim, start))] },
            6 or 7 => plan with
            {
                Threats = [.. victims.Take(2).Select(victim => Fault(dice, victim, dice.Pick(start, "start=0"), seconds))],
                Faulty = victims[..2],
            },
            8 => Bumped(plan, dice, Math.Max(11, Math.Round(seconds * dice.Between(0.3, 0.8)))),
            _ => plan with { Events = [.. plan.Events, Harmless(dice, victims[0], start)] },
        };
    }

    /// <summary>A rival is aimed at skies from the weakest to the best, since only a weak one has a rival that is near.</summary>
    private static RunPlan Sky(string name, Dice dice, bool isAimed)
    {
        string constellations = isAimed ? dice.Pick("G", "G", "G,E", "G,E", "G,E,C") : dice.Pick("G,E", "G,E,C", "G,E,C");
        string signals = dice.Chance(isAimed ? 0.5 : 0.15) ? "l1" : dice.Pick("l1l2", "l1l5", "l1l2-b2i");
        var options = new MonitorOptions
        {
            Operation = constellations == "G" ? Operation.Rnp01 : dice.Pick(Operation.Lpv200, Operation.Rnp01, Operation.Rnp01),
            Algorithm = IntegrityAlgorithm.Region,
            Base = new() { AccuracyMeters = 0 },
            Carrier = true,
            Forecast = false,
        };
        double rate = dice.Chance(0.9) ? 1 : dice.Pick(5, 10);
        double gradient = dice.Chance(0.1) ? dice.Size(20, SteepestGradient) : Math.Round(GradientSigma * dice.Gaussian(), 2);
        var start = new DateTime(2022, 1, 1).AddSeconds(dice.Below(6 * 365 * 86_400));
        return new RunPlan(name, options,
        [
            ("seconds", Invariant($"{(rate > 1 ? 16 : dice.Pick(30, 40, 40, 70))}")),
            ("rate", Invariant($"{rate}")),
            ("start", Invariant($"{start:s}")),
            ("place", Invariant($"{dice.Between(-70, 70)},{dice.Between(-180, 180)},{dice.Between(0, 2000)}")),
            ("track", dice.Pick("fixed", Invariant($"circle:radius={dice.Between(20, 300)},speed={dice.Between(1, 20)}"))),
            ("format", dice.Pick("ubx", "ubx", "msm4", "msm7")),
            ("constellations", constellations),
            ("signals", signals),
            ("strength", Invariant($"{dice.Between(-6, 2)}")),
            ("errors", isAimed ? "ordinary" : dice.Pick("ordinary", "ground")),
            ("carrier-multipath", Invariant($"{dice.Between(0, isAimed ? 1.5 : 3.5)}")),
            ("seed", Invariant($"{dice.Below(int.MaxValue)}")),
            ("baseline", Invariant($"{Math.Round(Math.Abs(dice.Size(2, 3000)))}")),
            ("base-format", dice.Pick("msm4", "msm7", "ubx")),
            ("gradient", Invariant($"{gradient}")),
        ])
        {
            Events = dice.Chance(0.3) ? [Invariant($"late:seconds={dice.Between(0.2, 2)}")] : [],
            MayLackLevels = signals == "l1",
        };
    }

    private static string Slip(Dice dice, string victim, string start) => Invariant(
        $"carrier-step:sats={victim},cycles={dice.Pick(1, -1, 1, -1, 2, 5)},band={dice.Pick("first", "both")},{start},{End(dice)}");

    private static string End(Dice dice) => dice.Pick("at=rover", "at=rover", "at=base");

    private static string Fault(Dice dice, string victim, string start, double seconds) => dice.Below(5) switch
    {
        0 => Invariant($"step:sats={victim},meters={dice.Size(0.02, 5)},{start}"),
        1 => Invariant($"ramp:sats={victim},rate={dice.Size(0.05, 1) / seconds:F5},{start}"),
        2 => Invariant($"ionosphere:sats={victim},rate={dice.Size(0.05, 1) / seconds:F5},{start}"),
        3 => Invariant($"carrier-step:sats={victim},cycles={dice.Pick(0.5, 0.25)},band=first,{start},{End(dice)}"),
        _ => Invariant($"code-step:sats={victim},meters={dice.Size(0.5, 8)},{start}"),
    };

    private static string Harmless(Dice dice, string victim, string start) => dice.Pick(
        $"half-cycle:sats={victim},{start},duration=6,{End(dice)}",
        $"lost-lock:sats={victim},every=7,{start},{End(dice)}",
        $"outage:at=base,{start},duration=3",
        $"clock-jump:ms=1,{start}",
        $"turns:sats=E,every=2,{start}");

    private static RunPlan Bumped(RunPlan plan, Dice dice, double startSeconds)
    {
        (double meters, double heading, double climb) = (Math.Abs(dice.Size(0.02, 1.5)), dice.Between(0, 360), dice.Between(-90, 90));
        return plan with
        {
            Events =
            [
                Invariant($"false-position:sats=all,at=base,meters={meters},heading={heading},climb={climb},start={startSeconds}"),
                .. plan.Events,
            ],
            Bump = (startSeconds, Aim.Direction(heading, climb) * meters),
        };
    }
}
