using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>Says how each epoch of a stream follows the one before.</summary>
internal sealed class EpochCounter
{
    private GpsTime _lastTime;
    private double _lastStepSeconds;

    /// <summary>Counts the epochs, skipping a number wherever nothing continues from the last.</summary>
    public long Number { get; private set; }

    /// <summary>The time since the last epoch; zero after a gap. A long step is no gap if it is the stream's regular one.</summary>
    public double StepSeconds { get; private set; }

    public void Count(ObservationEpoch epoch)
    {
        double step = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, _lastTime.SecondsOfWeek);
        bool isShort = step <= CarrierSmoother.LongestStepSeconds;
        StepSeconds = step > 0 && (isShort || Math.Abs(step - _lastStepSeconds) < 1) ? step : 0;
        Number += StepSeconds > 0 && isShort && !epoch.ClockReset ? 1 : 2;
        (_lastTime, _lastStepSeconds) = (epoch.Time, step);
    }
}
