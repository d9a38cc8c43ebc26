using Receiver.Gnss;

namespace Receiver.Protocols.Navigation;

/// <summary>
/// Finds GPS and Galileo satellites whose ephemeris has changed without saying so. A real one never does that. A spoofer that
/// makes its own navigation data does, on many satellites at once, each time that the receiver changes over.
/// </summary>
internal sealed class IssueWatch(StreamClock clock)
{
    /// <summary>Each satellite sends a whole set every 30 or 50 s, so a changeover shows on all of them within this time.</summary>
    private const double WindowSeconds = 120;

    /// <summary>Galileo's issue numbers come round in 21 hours, and those of GPS in no less than 6.</summary>
    private const double SameIssueSeconds = 3600;

    /// <summary>LNAV, I/NAV and F/NAV, each as pages and as RTCM, whose encoders may round differently.</summary>
    private const int Sources = 6;

    private readonly KeplerEphemeris?[] _last = new KeplerEphemeris?[Sources * SatelliteId.PerConstellation];
    private readonly double?[] _conflictSeconds = new double?[2 * SatelliteId.PerConstellation];

    public void Take(in KeplerEphemeris set, bool isFromPages)
    {
        if (set.Message is not (NavigationMessage.GpsLnav or NavigationMessage.GalileoInav or NavigationMessage.GalileoFnav) || !set.IsPlausible)
        {
            return;
        }

        int source = (2 * (int)set.Message) + (isFromPages ? 1 : 0);
        ref KeplerEphemeris? last = ref _last[(source * SatelliteId.PerConstellation) + set.Satellite.Number - 1];
        if (last is { } before && Conflict(before, set))
        {
            _conflictSeconds[set.Satellite.Index] = clock.ElapsedSeconds;
        }

        last = set;
    }

    /// <summary>How many satellites have lately sent such a set.</summary>
    public int SatellitesInConflict()
    {
        int count = 0;
        foreach (double? seconds in _conflictSeconds)
        {
            count += clock.ElapsedSeconds - seconds <= WindowSeconds ? 1 : 0;
        }

        return count;
    }

    /// <summary>GPS also moves its reference time with every upload, so a new issue under the old time is a conflict too.</summary>
    private static bool Conflict(in KeplerEphemeris before, in KeplerEphemeris now)
    {
        bool sameIssue = before.IssueOfData == now.IssueOfData && Math.Abs(now.Toe - before.Toe) < SameIssueSeconds;
        return (sameIssue || (now.Message == NavigationMessage.GpsLnav && now.Toe == before.Toe)) && Covered(before) != Covered(now);
    }

    /// <summary>Health, accuracy and group delays may change under an issue number.</summary>
    private static KeplerEphemeris Covered(in KeplerEphemeris set) =>
        set with { Health = 0, AccuracyMeters = 0, GroupDelay1Seconds = 0, GroupDelay2Seconds = 0, IssueOfClock = 0 };
}
