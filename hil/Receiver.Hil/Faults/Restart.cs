using Receiver.Hil.Streams;

namespace Receiver.Hil.Faults;

/// <summary>The program is killed, misses the epochs of the fault's duration if it has one, and starts again.</summary>
internal sealed class Restart(RestartKind kind) : FaultEffect
{
    private bool _isDone;

    public override Burst Hold(Fault fault, Burst burst)
    {
        if (_isDone || burst.Seconds < fault.StartSeconds)
        {
            return burst;
        }

        _isDone = double.IsInfinity(fault.DurationSeconds) || !fault.IsActiveAt(burst.Seconds);
        return _isDone ? burst with { Restart = kind } : burst with { Bytes = [], IsDamaged = true };
    }
}
