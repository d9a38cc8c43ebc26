using Receiver.Devices;
using Receiver.Monitor;

namespace Receiver.Running.Live;

/// <summary>
/// Tells how late an epoch is. The host needs no true time for that: the epochs that arrived soonest after their time tags
/// define "on time", and every other one is measured against them.
/// </summary>
internal sealed class StreamAge
{
    private const double WeekSeconds = 604_800;

    /// <summary>How fast the host's clock may gain on GPS time: the limit of NTP's slewing, and ten times a crystal's error.</summary>
    private const double MaxDrift = 500e-6;

    /// <summary>Over a longer silence the host's drift could pass for a backlog, so it counts as a new connection.</summary>
    private const double LongSilenceSeconds = 600;

    /// <summary>The first of these steps may span the break itself, and says nothing of the pace after it.</summary>
    private const int PacedStepsToStartAnew = 3;

    private double? _lastTagSeconds;
    private double _lastArrivalSeconds;
    private double _streamSeconds;
    private double? _onTimeOffsetSeconds;
    private bool _reconnected;
    private bool _lastWasProtected;
    private int _pacedSteps;

    /// <summary>A new connection may bring another receiver or another delay.</summary>
    public void Reconnected() => _reconnected = true;

    /// <param name="status">The monitor's verdict. A tag is arbitrary before the first fix, and only levels show that it fits the ranges.</param>
    /// <param name="limitSeconds">The age from which an epoch is not current.</param>
    /// <returns>The epoch's age; null if its time tag did not advance.</returns>
    public double? Measure(double arrivalSeconds, double timeOfWeekSeconds, EpochStatus status, double limitSeconds)
    {
        double? step = _lastTagSeconds is { } last ? Math.IEEERemainder(timeOfWeekSeconds - last, WeekSeconds) : null;
        double waited = arrivalSeconds - _lastArrivalSeconds;
        double previousOffset = _lastArrivalSeconds - _streamSeconds;
        (_lastTagSeconds, _lastArrivalSeconds) = (timeOfWeekSeconds, arrivalSeconds);
        bool isProtected = status is EpochStatus.Ok or EpochStatus.Excluded, mayMoveMark = isProtected && _lastWasProtected;
        _lastWasProtected = isProtected;
        _streamSeconds += step ?? 0;
        double offset = arrivalSeconds - _streamSeconds;

        // A backlog comes in a burst, so it keeps being measured against the old mark. Only epochs that come at their own pace set a new one.
        _reconnected |= waited > LongSilenceSeconds;
        _pacedSteps = _reconnected && Math.Abs(waited - step ?? 0) < step / 4 ? _pacedSteps + 1 : 0;
        if (_pacedSteps >= PacedStepsToStartAnew)
        {
            _onTimeOffsetSeconds = null;
        }

        if (step <= 0)
        {
            return null;
        }

        double age = Math.Max(0, offset - _onTimeOffsetSeconds ?? 0);
        if (age < limitSeconds && _onTimeOffsetSeconds is { } mark)
        {
            // Two protected epochs in a row must be early to move the mark, so that wild tags cannot make all later ones look late.
            // Otherwise it only follows the host's drift.
            _onTimeOffsetSeconds = Math.Min(mark + (MaxDrift * waited), Math.Max(offset, mayMoveMark ? previousOffset : mark));
        }

        _onTimeOffsetSeconds ??= isProtected || status == EpochStatus.Unmonitored ? offset : null;
        _reconnected &= age >= limitSeconds;
        return age;
    }
}
