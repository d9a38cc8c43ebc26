using Receiver.Devices;
using Receiver.Devices.Base;
using Receiver.Devices.Outputs;
using Receiver.Gnss;
using Receiver.Monitor;

namespace Receiver.Running.Base;

/// <summary>
/// A base on a network or a serial line, beside a rover that is a file. The replay waits for it to reach the rover's time, but
/// not for long, and not again until it has.
/// </summary>
internal sealed class AwaitedBase : LoggedBase
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly BaseLink _link;
    private readonly IntegrityMonitor _monitor;
    private readonly Waiter _waiter;

    public AwaitedBase(BaseLink link, IntegrityMonitor monitor, IOutput? recording, TimeProvider clock, Action<string> warn)
        : this(new Waiter(link, clock), link, monitor, recording, warn)
    {
    }

    private AwaitedBase(Waiter waiter, BaseLink link, IntegrityMonitor monitor, IOutput? recording, Action<string> warn)
        : base(waiter.Read, link, monitor, recording, warn) => (_waiter, _link, _monitor) = (waiter, link, monitor);

    public override void CatchUp(ObservationEpoch rover)
    {
        _link.Rover.Update(_monitor.Base!.RoverPosition, rover);
        if (IsAhead)
        {
            _waiter.Renew();
        }

        base.CatchUp(rover);
    }

    private sealed class Waiter(BaseLink link, TimeProvider clock)
    {
        private long _since = clock.GetTimestamp();

        public void Renew() => _since = clock.GetTimestamp();

        public int Read(Span<byte> buffer)
        {
            int count = link.Queue.Read(buffer);
            while (count == 0 && !link.IsFailing && clock.GetElapsedTime(_since) < Patience)
            {
                Thread.Sleep(2);
                count = link.Queue.Read(buffer);
            }

            return count;
        }
    }
}
