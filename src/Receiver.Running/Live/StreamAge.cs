using Receiver.Monitor;

namespace Receiver.Running.Live;

/// <summary>
/// Tells how late an epoch is. The host needs no true time for that. An epoch's offset is its arrival less its time tag. The least
/// offset so far is the mark for "on time", and an epoch's age is how far its offset lies beyond the mark.
/// </summary>
internal sealed class StreamAge
{
    private const double WeekSeconds = 604_800;

    /// <summary>Receivers that steer their clocks move their tags by milliseconds, which is less than this share of an interval.</summary>
    private const double RegularShare = 0.1;

    /// <summary>Epochs were lost if the wait accounts for all but this share of a step in the tags.</summary>
    private const double GapShare = 0.25;

    private readonly OnTimeMark _mark = new();
    private readonly HostDrift _drift = new();
    private readonly StreamRestart _restart = new();
    private (double TagSeconds, double ArrivalSeconds)? _last;
    private (double Last, double Before) _forwardStepSeconds = (1, 1);
    private double _streamSeconds;

    /// <summary>A new connection may bring another stream. One that continues the old tags keeps the old mark.</summary>
    public void Reconnected() => _restart.Reconnected();

    /// <param name="status">The monitor's verdict, which shows whether the tag fits the ranges.</param>
    /// <returns>The epoch's age; null if its time tag did not advance.</returns>
    public double? Measure(double arrivalSeconds, double timeOfWeekSeconds, EpochStatus status)
    {
        (double TagSeconds, double ArrivalSeconds)? previous = _last;
        _last = (timeOfWeekSeconds, arrivalSeconds);
        if (previous is not var (lastTag, lastArrival))
        {
            _mark.Take(arrivalSeconds, status);
            return 0;
        }

        double waited = arrivalSeconds - lastArrival, step = timeOfWeekSeconds - lastTag;
        step += WeekSeconds * Math.Round((waited - step) / WeekSeconds);
        _streamSeconds += step;
        _drift.Wait(waited);
        double offset = arrivalSeconds - _drift.GainedSeconds - _streamSeconds;

        if (_restart.IsConfirmed(_streamSeconds, offset, step, waited))
        {
            _mark.Restart();
        }

        // On a new connection, tags that go back are likelier a relay's buffer than a receiver that corrects them.
        if (JumpOf(step, waited) is { } jump && (step > 0 || !_restart.FollowsBreak))
        {
            _mark.Jump(jump, mayBeClockSetting: step < 0);
        }

        double age = _mark.Take(offset, status);
        _drift.Follow(arrivalSeconds, age);
        return step > 0 ? age : null;
    }

    /// <summary>A delay changes when epochs arrive, and never the steps of their tags. Epochs that were lost leave a gap in both.</summary>
    /// <returns>How far the tag is from where one interval would have put it; null if it is there, or after a gap.</returns>
    private double? JumpOf(double step, double waited)
    {
        double interval = Math.Min(_forwardStepSeconds.Last, _forwardStepSeconds.Before);
        bool isRegular = Math.Abs(step - interval) < RegularShare * interval;
        bool isGap = step > 0 && Math.Abs(step - waited) < GapShare * Math.Abs(step - interval);
        _forwardStepSeconds = step > 0 ? (step, _forwardStepSeconds.Last) : _forwardStepSeconds;
        return isRegular || isGap ? null : step - interval;
    }
}
