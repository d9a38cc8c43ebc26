using Receiver.Hil.Faults;
using Receiver.Hil.Vehicle;
using Receiver.Monitor;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>
/// Gives a run's receiver a fix of its own, a fault of that fix, and an autopilot behind the gate. Its other faults stay.
/// </summary>
internal static class FixDraw
{
    public static RunPlan AddTo(RunPlan plan, Dice dice)
    {
        double seconds = double.Parse(plan.Value("seconds"), null), step = 1 / double.Parse(plan.Value("rate"), null);
        (double least, double most) = plan.Options.Carrier ? (0.05, 5) : (1, 1000);
        string Direction() => Invariant($"heading={dice.Between(0, 360)},climb={dice.Pick(0, 0, 30, 90)},");
        string fault = dice.Below(8) switch
        {
            0 => "frozen-fix:",
            1 => Invariant($"late-fix:seconds={step * (1 + dice.Below(20))},tag={dice.Pick("own", "fresh")},"),
            2 => $"datum:name={dice.Pick(OtherDatum.Names)},",
            3 or 4 => Invariant($"wrong-fix:rate={dice.Size(10 * least, most) / seconds:F3},{Direction()}"),
            _ => Invariant($"wrong-fix:meters={dice.Size(least, most)},{Direction()}"),
        };
        double start = seconds * dice.Between(fault.Contains("tag=own", StringComparison.Ordinal) ? 0.5 : 0, 0.8);
        return plan with
        {
            Options = plan.Options with { Position = PositionSource.Receiver },
            Sky = [.. plan.Sky, ("fix", dice.Pick("fixed", "fixed", "float", "single")),
                ("fix-messages", dice.Pick("pvt", "pvt", "nmea", "all"))],
            Events = [.. plan.Events, Invariant($"{fault}start={start:F3}")],
            Autopilot = dice.Pick(Autopilot.Px4, Autopilot.ArduPilot),
        };
    }
}
