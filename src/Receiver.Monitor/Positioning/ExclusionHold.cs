using System.Numerics;
using Receiver.Gnss;
using Receiver.Integrity;

namespace Receiver.Monitor.Positioning;

/// <summary>
/// Keeps what was excluded out until it has passed the all-in-view tests for the whole hold time on end. A fault near
/// its threshold would otherwise come and go, and take the position with it. An epoch that does not test the satellite
/// neither counts nor starts the time anew.
/// </summary>
internal sealed class ExclusionHold(TimeSpan holdTime)
{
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
        foreach (ref Held held in _held.AsSpan())
        {
            ulong rows = held.MaskOf(satellites);
            if (rows != 0)
            {
                held.PassedSeconds = passed ? held.PassedSeconds + stepSeconds : 0;
            }

            held.AbsentSeconds = rows == 0 ? held.AbsentSeconds + stepSeconds : 0;
            bool replaced = verdict.Status == VerdictStatus.Excluded && (rows & ~verdict.Excluded) != 0;
            held.IsActive &= !replaced && Math.Max(held.PassedSeconds, held.AbsentSeconds) < holdTime.TotalSeconds;
        }

        if (verdict.Status == VerdictStatus.Excluded && !passed && holdTime > TimeSpan.Zero)
        {
            Hold(satellites, verdict.Excluded);
        }
    }

    private void Hold(ReadOnlySpan<SatelliteId> satellites, ulong excluded)
    {
        if (BitOperations.PopCount(excluded) > _held.Length)
        {
            _held[0] = new Held { IsActive = true, IsConstellation = true, Satellite = satellites[BitOperations.Log2(excluded)] };
            _held[1] = default;
            return;
        }

        for (ulong fresh = excluded & ~MaskOf(satellites); fresh != 0; fresh &= fresh - 1)
        {
            // A satellite that is out of sight gives up its place only if no other is free.
            bool firstIsFree = !_held[0].IsActive || _held[0].IsConstellation || (_held[1].IsActive && _held[0].MaskOf(satellites) == 0);
            _held[firstIsFree ? 0 : 1] = new Held { IsActive = true, Satellite = satellites[BitOperations.TrailingZeroCount(fresh)] };
        }
    }

    private struct Held
    {
        public bool IsActive, IsConstellation;
        public SatelliteId Satellite;
        public double PassedSeconds, AbsentSeconds;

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
