using Receiver.Gnss;

namespace Receiver.Monitor.Caching;

/// <summary>
/// A constellation's fault rate leaves out the failures that a satellite announces. One whose health is known only from a cache
/// may have announced one since, so its prior grows with the time between, whichever way round.
/// </summary>
internal static class CachedPrior
{
    /// <summary>An assumption, of about four outages a satellite in a year.</summary>
    public const double PerHour = 5e-4;

    /// <summary>The time is rounded up to whole minutes, since each new prior makes the engine plan anew.</summary>
    public static double Of(Ephemeris ephemeris, GpsTime now) => ephemeris.CachedSecondsOfWeek is { } heard
        ? PerHour * Math.Ceiling(Math.Abs(GpsTime.SecondsBetween(now.SecondsOfWeek, heard)) / 60) / 60
        : 0;
}
