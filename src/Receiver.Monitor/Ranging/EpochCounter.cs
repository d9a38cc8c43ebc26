using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>Says how each epoch of a stream follows the one before.</summary>
/// <param name="bridgesAbsence">A satellite continues from the last epoch that held it. A base's need not all be in each.</param>
internal sealed class EpochCounter(bool bridgesAbsence = false)
{
    private readonly (long Number, double StepSeconds, double SecondsOfWeek)[] _own =
        new (long, double, double)[bridgesAbsence ? SatelliteId.Count : 0];

    private GpsTime _lastTime;
    private double _lastStepSeconds;

    /// <summary>Counts the epochs, skipping a number wherever nothing continues from the last.</summary>
    public long Number { get; private set; }

    /// <summary>The time since the last epoch; zero after a gap. A long step is no gap if it is the stream's regular one.</summary>
    public double StepSeconds { get; private set; }

    public bool BridgesAbsence => bridgesAbsence;

    /// <summary>The <see cref="Number"/> and the <see cref="StepSeconds"/> that hold for one satellite of the epoch.</summary>
    public (long Number, double StepSeconds) Of(SatelliteId satellite) =>
        bridgesAbsence ? (_own[satellite.Index].Number, _own[satellite.Index].StepSeconds) : (Number, StepSeconds);

    public void Count(ObservationEpoch epoch)
    {
        double step = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, _lastTime.SecondsOfWeek);
        bool isShort = step <= CarrierSmoother.LongestStepSeconds;
        StepSeconds = step > 0 && (isShort || Math.Abs(step - _lastStepSeconds) < 1) ? step : 0;
        Number += StepSeconds > 0 && isShort && !epoch.ClockReset ? 1 : 2;
        (_lastTime, _lastStepSeconds) = (epoch.Time, step);
        for (int index = 0; epoch.ClockReset && index < _own.Length; index++)
        {
            _own[index].Number++;
        }

        foreach (SatelliteId satellite in bridgesAbsence ? epoch.Satellites : [])
        {
            ref (long Number, double StepSeconds, double SecondsOfWeek) own = ref _own[satellite.Index];
            double since = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, own.SecondsOfWeek);
            own = (own.Number + (since is > 0 and <= CarrierSmoother.LongestStepSeconds ? 1 : 2), since, epoch.Time.SecondsOfWeek);
        }
    }
}
