using Receiver.Hil.Faults;
using Receiver.Monitor;
using static System.FormattableString;

namespace Receiver.Hil.Campaign;

/// <summary>Draws restarts of the program: at any time, soon after a fault has begun, and while a satellite fails unheard.</summary>
internal static class RestartDraw
{
    private const double RestartShare = 0.25, LostCacheShare = 0.15;

    /// <param name="plan">A run with its faults.</param>
    /// <param name="dice">The run's.</param>
    /// <param name="used">The satellites of its first epoch.</param>
    /// <param name="seconds">Its length.</param>
    public static RunPlan AddTo(RunPlan plan, Dice dice, SatelliteReport[] used, double seconds)
    {
        if (used.Length == 0 || !dice.Chance(RestartShare))
        {
            return plan;
        }

        double first = plan.Threats.Count > 0 && dice.Chance(0.7) ? Fault.Parse(dice.Pick([.. plan.Threats])).StartSeconds : 0;
        double start = Math.Round(first + ((seconds - first) * dice.Between(0.05, 0.6)), 2);
        double downSeconds = Math.Round(0.01 + (seconds * dice.Between(0, 0.15)), 2);
        string restart = Invariant($"restart:cache={(dice.Chance(LostCacheShare) ? "lost" : "kept")},start={start},duration={downSeconds}");
        plan = plan with { Events = [.. plan.Events, restart] };
        return plan.Threats.Count == 0 && dice.Chance(0.7) ? WithMissedAlarm(plan, dice, dice.Pick(used), start) : plan;
    }

    /// <summary>The satellite fails while the program is down. Its alarm is heard afterwards, or else its pages have stopped.</summary>
    private static RunPlan WithMissedAlarm(RunPlan plan, Dice dice, SatelliteReport victim, double start)
    {
        double meters = Math.Round(victim.ThresholdMeters!.Value * dice.Size(0.25, 4), 2);
        string when = Invariant($"sats={victim.Id},start={start}");
        return plan with
        {
            Threats = [Invariant($"step:{when},meters={meters}")],
            Events = [.. plan.Events, dice.Chance(0.5) ? $"alarm:{when},kind=health" : $"no-pages:{when}"],
        };
    }
}
