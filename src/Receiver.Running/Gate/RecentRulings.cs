using Receiver.Devices;
using Receiver.Monitor.OwnFix;

namespace Receiver.Running.Gate;

/// <summary>
/// Sums up the last second at the gate in one ruling. A withdrawal outweighs a pass, because there may be more fixes than records,
/// and those that have a record are the ones that pass. One thread may note while another asks.
/// </summary>
internal sealed class RecentRulings
{
    private const double SpanSeconds = 1;

    private readonly SpinGate _gate = new();
    private double _passedSeconds = double.NegativeInfinity, _withdrawnSeconds = double.NegativeInfinity;
    private Ruling _withdrawal;

    public void Note(Ruling ruling, double nowSeconds)
    {
        using (_gate.Enter())
        {
            if (ruling == Ruling.Pass)
            {
                _passedSeconds = nowSeconds;
            }
            else
            {
                (_withdrawal, _withdrawnSeconds) = (ruling, nowSeconds);
            }
        }
    }

    public Ruling At(double nowSeconds)
    {
        using (_gate.Enter())
        {
            return nowSeconds - _withdrawnSeconds < SpanSeconds ? _withdrawal
                : nowSeconds - _passedSeconds < SpanSeconds ? Ruling.Pass
                : Ruling.Wait;
        }
    }
}
