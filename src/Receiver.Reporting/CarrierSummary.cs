using Receiver.Monitor;
using Receiver.Monitor.Carrier;

namespace Receiver.Reporting;

/// <summary>
/// Counts what became of the carrier solution in each epoch, and warns of what keeps it away. Counting allocates nothing.
/// </summary>
internal sealed class CarrierSummary(MonitorWarnings warnings)
{
    /// <summary>A proof needs the differential solution, and some smoothing.</summary>
    private const double PatienceSeconds = 120;

    private readonly long[] _epochs = new long[Enum.GetValues<CarrierState>().Length];
    private double _withoutSeconds;

    public void Count(CarrierState state, double stepSeconds)
    {
        _epochs[(int)state]++;
        _withoutSeconds = state == CarrierState.InForce ? 0 : _withoutSeconds + stepSeconds;
        if (_withoutSeconds >= PatienceSeconds
            || state is CarrierState.NoBase or CarrierState.TooFar or CarrierState.BaseMoved or CarrierState.NoBaseCarriers)
        {
            warnings.Raise(state.Obstacle());
        }
    }

    public IEnumerable<string> Notes()
    {
        long proved = _epochs[(int)CarrierState.InForce];
        yield return $"carrier: {proved} epochs with proved integers"
            + (proved > 0 ? "; their levels are relative to the base's stated position, as an RTK fix is" : "");
        foreach (CarrierState state in Enum.GetValues<CarrierState>().OrderByDescending(state => _epochs[(int)state]))
        {
            if (_epochs[(int)state] > 0 && state.Obstacle() is { } obstacle)
            {
                yield return $"carrier: {_epochs[(int)state]} without, because {obstacle}";
            }
        }
    }
}
