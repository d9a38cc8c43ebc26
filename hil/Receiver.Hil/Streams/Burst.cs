using Receiver.Gnss;

namespace Receiver.Hil.Streams;

/// <summary>Whether the program under test starts anew, and what it then finds.</summary>
internal enum RestartKind
{
    None,
    WithCache,
    WithoutCache,
}

/// <summary>What a receiver sends for one epoch.</summary>
/// <param name="Seconds">When it is due, counted from the first epoch.</param>
/// <param name="Tag">The epoch's time tag as it is sent.</param>
/// <param name="Bytes">The messages since the epoch before, ending with the observations.</param>
/// <param name="Unplugged">The cable is out, so the port itself is gone.</param>
internal sealed record Burst(double Seconds, GpsTime Tag, byte[] Bytes, bool Unplugged = false)
{
    /// <summary>The time tag before any fault moved it.</summary>
    public GpsTime TrueTime { get; init; } = Tag;

    /// <summary>False after a cold start, when the tag only counts from power-on.</summary>
    public bool HasTime { get; init; } = true;

    /// <summary>How many bytes the receiver itself sent for the epoch. Encoding it again can change their number.</summary>
    public int LineBytes { get; init; } = Bytes.Length;

    /// <summary>The bytes may hold no whole epoch, so no record is owed for them.</summary>
    public bool IsDamaged { get; init; }

    /// <summary>How long the link holds it back.</summary>
    public double DelaySeconds { get; init; }

    /// <summary>The port is gone for that time.</summary>
    public bool UnpluggedWhileHeld { get; init; }

    /// <summary>What happens to the program just before this epoch.</summary>
    public RestartKind Restart { get; init; }
}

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
