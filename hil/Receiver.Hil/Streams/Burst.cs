using Receiver.Gnss;

namespace Receiver.Hil.Streams;

/// <summary>What a receiver sends for one epoch.</summary>
/// <param name="Seconds">When it is due, counted from the first epoch.</param>
/// <param name="Tag">The epoch's time tag as it is sent.</param>
/// <param name="Bytes">The messages since the epoch before, ending with the observations.</param>
/// <param name="Unplugged">The cable is out, so the port itself is gone.</param>
internal sealed record Burst(double Seconds, GpsTime Tag, byte[] Bytes, bool Unplugged = false);

/// <summary>Turns the time tags of a log into seconds since its start. Tags that jump or go back repeat the step before.</summary>
internal sealed class LogClock
{
    /// <summary>A longer step is a cold start or the joint between two logs, which nobody wants to sit through.</summary>
    private const double MaxStepSeconds = 3600;

    private double? _lastSecondsOfWeek;
    private double _stepSeconds;
    private double _seconds;

    public double Advance(GpsTime tag)
    {
        double step = GpsTime.SecondsBetween(tag.SecondsOfWeek, _lastSecondsOfWeek ?? tag.SecondsOfWeek);
        _stepSeconds = step is > 0 and <= MaxStepSeconds ? step : _stepSeconds;
        _lastSecondsOfWeek = tag.SecondsOfWeek;
        return _seconds = Math.Round(_seconds + _stepSeconds, 6);
    }
}
