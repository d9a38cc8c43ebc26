using Receiver.Hil.Streams;

namespace Receiver.Hil.Faults;

/// <summary>A fault of the link from the receiver, which delivers every byte, but late.</summary>
internal abstract class LinkFault : FaultEffect
{
    public override Burst Hold(Fault fault, Burst burst) => burst.Seconds < fault.StartSeconds
        ? burst
        : burst with { DelaySeconds = Math.Max(burst.DelaySeconds, DelayOf(fault, burst.Seconds - fault.StartSeconds)) };

    /// <param name="fault">The fault, for its duration.</param>
    /// <param name="sinceSeconds">From the start of the fault to the epoch.</param>
    protected abstract double DelayOf(Fault fault, double sinceSeconds);
}

/// <summary>A relay that runs late by a time that may grow. What it still holds when the fault ends follows at once.</summary>
internal sealed class LinkDelay(double seconds, double rate) : LinkFault
{
    protected override double DelayOf(Fault fault, double sinceSeconds) =>
        sinceSeconds < fault.DurationSeconds ? seconds + (rate * sinceSeconds) : 0;
}

/// <summary>A link that passes nothing while the fault lasts, and then drains what it holds.</summary>
/// <param name="pace">Seconds of the log in each second of draining; infinite if it all comes at once.</param>
/// <param name="dropsPort">The port is gone meanwhile, so the program must connect again.</param>
internal sealed class Backlog(double pace, bool dropsPort) : LinkFault
{
    private bool _hasDropped;

    public override Burst Hold(Fault fault, Burst burst)
    {
        bool drops = dropsPort && !_hasDropped && fault.IsActiveAt(burst.Seconds);
        _hasDropped |= drops;
        return base.Hold(fault, drops ? burst with { UnpluggedWhileHeld = true } : burst);
    }

    protected override double DelayOf(Fault fault, double sinceSeconds) => fault.DurationSeconds + (sinceSeconds / pace) - sinceSeconds;
}
