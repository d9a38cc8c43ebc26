using System.Numerics;
using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Caching;

namespace Receiver.Monitor.Positioning;

/// <summary>
/// Keeps what was excluded out until it has passed the all-in-view tests for its hold time on end. A fault near
/// its threshold would otherwise come and go, and take the position with it. An epoch that does not test the satellite
/// neither counts nor starts the time anew.
/// </summary>
/// <param name="holdTime">Null leaves it to <see cref="HoldTimes"/>.</param>
internal sealed class ExclusionHold(TimeSpan? holdTime)
{
    private readonly HoldTimes _times = new(holdTime);

    /// <summary>Two satellites, or one whole constellation: the most that can be excluded at once.</summary>
    private readonly Held[] _held = new Held[2];

    /// <summary>The rows of the satellites that are held.</summary>
    public ulong MaskOf(ReadOnlySpan<SatelliteId> satellites) => _held[0].MaskOf(satellites) | _held[1].MaskOf(satellites);

    /// <param name="satellites">The rows that the verdict speaks of.</param>
    /// <param name="verdict">This epoch's.</param>
    /// <param name="stepSeconds">The time since the last epoch; zero after a gap.</param>
    public void Update(ReadOnlySpan<SatelliteId> satellites, in Verdict verdict, double stepSeconds)
    {
        bool passed = verdict.TestRatio <= 1;
        _times.Advance(stepSeconds);
        foreach (ref Held held in _held.AsSpan())
        {
            ulong rows = held.MaskOf(satellites);
            if (verdict.Status == VerdictStatus.Excluded && (rows & ~verdict.Excluded) != 0)
            {
                // The engine has found another exclusion to be the better one.
                held = default;
            }
            else if (rows != 0 && !passed)
            {
                held.Start(held.IsConstellation ? _times.FullSeconds : Fail(held.Satellite, isNew: false, verdict, stepSeconds));
            }
            else if (held.IsActive)
            {
                held.Serve(isInSight: rows != 0, stepSeconds);
            }
        }

        if (verdict.Status == VerdictStatus.Excluded && !passed && _times.FullSeconds > 0)
        {
            Keep(satellites, verdict, stepSeconds);
        }
    }

    public void ListHolds(List<KeptHold> holds, PositionMode lane)
    {
        foreach (Held held in _held)
        {
            if (held.IsActive)
            {
                holds.Add(held.ToKept() with { Lane = lane });
            }
        }
    }

    /// <summary>It is held for no longer than this run's settings allow.</summary>
    public void Resume(in KeptHold hold)
    {
        double seconds = Math.Min(hold.LeftSeconds, _times.FullSeconds);
        if (seconds > 0)
        {
            _held[_held[0].IsActive ? 1 : 0] = new Held(hold.Satellite, hold.Kind == HoldKind.Constellation, seconds);
            _times.Resume(hold.Satellite, seconds);
        }
    }

    private double Fail(SatelliteId satellite, bool isNew, in Verdict verdict, double stepSeconds) =>
        _times.Fail(satellite, isNew, verdict.TestRatio, stepSeconds);

    private void Keep(ReadOnlySpan<SatelliteId> satellites, in Verdict verdict, double stepSeconds)
    {
        ulong excluded = verdict.Excluded;
        if (BitOperations.PopCount(excluded) > _held.Length)
        {
            _held[0] = new Held(satellites[BitOperations.Log2(excluded)], isConstellation: true, _times.FullSeconds);
            _held[1] = default;
            return;
        }

        for (ulong fresh = excluded & ~MaskOf(satellites); fresh != 0; fresh &= fresh - 1)
        {
            // A satellite that is out of sight gives up its place only if no other is free.
            bool firstIsFree = !_held[0].IsActive || _held[0].IsConstellation || (_held[1].IsActive && _held[0].MaskOf(satellites) == 0);
            SatelliteId satellite = satellites[BitOperations.TrailingZeroCount(fresh)];
            _held[firstIsFree ? 0 : 1] = new Held(satellite, isConstellation: false, Fail(satellite, isNew: true, verdict, stepSeconds));
        }
    }

    private struct Held
    {
        private double _seconds;
        private Hold _untilPassed, _untilGone;

        public Held(SatelliteId satellite, bool isConstellation, double seconds)
        {
            (Satellite, IsConstellation) = (satellite, isConstellation);
            Start(seconds);
        }

        public SatelliteId Satellite { get; }

        public bool IsConstellation { get; }

        public readonly bool IsActive => _untilPassed.IsOn && _untilGone.IsOn;

        public readonly KeptHold ToKept() =>
            new(IsConstellation ? HoldKind.Constellation : HoldKind.Satellite, _untilPassed.LeftSeconds, Satellite: Satellite);

        public void Start(double seconds)
        {
            _seconds = seconds;
            _untilPassed.Start(seconds);
            _untilGone.Start(seconds);
        }

        /// <summary>Counts an epoch in which it passed the tests, or was not there to be tested.</summary>
        public void Serve(bool isInSight, double stepSeconds)
        {
            if (isInSight)
            {
                _untilGone.Start(_seconds);
                _untilPassed.Serve(stepSeconds);
            }
            else
            {
                _untilGone.Serve(stepSeconds);
            }
        }

        public readonly ulong MaskOf(ReadOnlySpan<SatelliteId> satellites)
        {
            ulong mask = 0;
            for (int row = 0; IsActive && row < satellites.Length; row++)
            {
                bool matches = IsConstellation ? satellites[row].Constellation == Satellite.Constellation : satellites[row] == Satellite;
                mask |= matches ? 1UL << row : 0;
            }

            return mask;
        }
    }
}
