using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>How an epoch follows the one before, for one satellite.</summary>
/// <param name="Number">It skips one wherever nothing continues from the last.</param>
/// <param name="Seconds">The time since the last epoch.</param>
/// <param name="SecondsOfWeek">The epoch's own time.</param>
internal readonly record struct EpochStep(long Number, double Seconds, double SecondsOfWeek);

/// <summary>Says how each epoch of a stream follows the one before.</summary>
/// <param name="bridgesAbsence">A satellite continues from the last epoch that held it. A base's need not all be in each.</param>
internal sealed class EpochCounter(bool bridgesAbsence = false)
{
    private readonly EpochStep[] _own = new EpochStep[bridgesAbsence ? SatelliteId.Count : 0];

    private GpsTime _lastTime;
    private double _lastStepSeconds;

    /// <summary>Counts the epochs, skipping a number wherever nothing continues from the last.</summary>
    public long Number { get; private set; }

    /// <summary>The time since the last epoch; zero after a gap. A long step is no gap if it is the stream's regular one.</summary>
    public double StepSeconds { get; private set; }

    public bool BridgesAbsence => bridgesAbsence;

    /// <summary>For a satellite of the epoch.</summary>
    public EpochStep Of(SatelliteId satellite) =>
        bridgesAbsence ? _own[satellite.Index] : new EpochStep(Number, StepSeconds, _lastTime.SecondsOfWeek);

    public void Count(ObservationEpoch epoch)
    {
        double step = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, _lastTime.SecondsOfWeek);
        bool isShort = step <= CarrierSmoother.LongestStepSeconds;
        StepSeconds = step > 0 && (isShort || Math.Abs(step - _lastStepSeconds) < 1) ? step : 0;
        Number += StepSeconds > 0 && isShort && !epoch.ClockReset ? 1 : 2;
        (_lastTime, _lastStepSeconds) = (epoch.Time, step);
        for (int index = 0; epoch.ClockReset && index < _own.Length; index++)
        {
            _own[index] = _own[index] with { Number = _own[index].Number + 1 };
        }

        foreach (SatelliteId satellite in bridgesAbsence ? epoch.Satellites : [])
        {
            ref EpochStep own = ref _own[satellite.Index];
            double since = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, own.SecondsOfWeek);
            own = new(own.Number + (since is > 0 and <= CarrierSmoother.LongestStepSeconds ? 1 : 2), since, epoch.Time.SecondsOfWeek);
        }
    }
}
