namespace Receiver.Devices;

/// <summary>
/// A lock for sections of a few microseconds that the epoch thread shares with another. The runtime's own locks allocate
/// the first time that two threads meet at them, which may be hours into a run.
/// </summary>
internal sealed class SpinGate
{
    private int _taken;

    public Scope Enter()
    {
        SpinWait wait = default;
        while (Interlocked.Exchange(ref _taken, 1) != 0)
        {
            wait.SpinOnce();
        }

        return new Scope(this);
    }

    public readonly ref struct Scope(SpinGate gate)
    {
        public void Dispose() => Volatile.Write(ref gate._taken, 0);
    }
}
