using Receiver.Gnss;

namespace Receiver.Protocols;

/// <summary>
/// Sets <see cref="Observation.Slipped"/> from lock times. A carrier is continuous only if it has been locked for at least
/// as long as it was out of sight, its lock time has not fallen, and its half-cycle state is unchanged.
/// </summary>
internal sealed class SlipDetector
{
    /// <summary>Lock times and time tags are rounded apart.</summary>
    private const double ToleranceSeconds = 0.005;

    private readonly Track[] _tracks = new Track[SatelliteId.Count * Signals.Count];

    public void Mark(ObservationEpoch epoch)
    {
        double now = epoch.Time.SecondsOfWeek;
        foreach (ref Observation observation in epoch.Observations)
        {
            if (!observation.HasCarrier)
            {
                continue;
            }

            ref Track last = ref _tracks[(observation.Satellite.Index * Signals.Count) + (int)observation.Signal];
            double gap = GpsTime.SecondsBetween(now, last.SecondsOfWeek);
            observation.Slipped = !last.Seen
                || gap < 0
                || observation.LockSeconds + ToleranceSeconds < gap
                || observation.LockSeconds < last.LockSeconds
                || observation.HalfCycleSubtracted != last.HalfCycleSubtracted
                || (last.HalfCycleUnresolved && !observation.HalfCycleUnresolved);
            last = new Track(now, observation.LockSeconds, Seen: true, observation.HalfCycleSubtracted, observation.HalfCycleUnresolved);
        }
    }

    private readonly record struct Track(
        double SecondsOfWeek, float LockSeconds, bool Seen, bool HalfCycleSubtracted, bool HalfCycleUnresolved);
}
