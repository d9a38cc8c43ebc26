using Receiver.Gnss;

namespace Receiver.Monitor.Caching;

/// <summary>
/// Gives a monitor what the last run knew, and decides when what it knows now is worth a write. A cache that is merely old is
/// safe, since its age raises the priors. One that lacks a hold or an alarm is not, so those are saved at once.
/// </summary>
internal sealed class CacheKeeper(IntegrityMonitor monitor, ISnapshotStore store)
{
    /// <summary>No ephemeris lasts much longer, so a cache that is further from the present counts as another day's.</summary>
    public const double MaxAgeSeconds = 6 * 3600;

    /// <summary>How often the sets are counted, to save them soon after a cold start; and how often they are saved regardless.</summary>
    private const double CountSeconds = 10, RefreshSeconds = 600;

    /// <summary>Writes are earned at one a minute, which spares an SD card. Half of what can be saved up is kept for doubts.</summary>
    private const double SecondsPerWrite = 60, MostWrites = 20, ReservedWrites = 10;

    /// <summary>A hold that has grown by less than this is left as it was saved.</summary>
    private const double HoldSlackSeconds = 30;

    private Snapshot _saved = new(), _present = new();
    private GpsTime? _time;
    private int _leapSeconds;
    private double _writes = MostWrites, _sinceCountSeconds, _sinceWriteSeconds;

    /// <summary>Acts on the first epoch that has a week, without which the cache cannot be dated.</summary>
    public void Restore(ObservationEpoch epoch)
    {
        if (_time is not null || !IsDated(epoch))
        {
            return;
        }

        (_time, _leapSeconds) = (epoch.Time, epoch.LeapSeconds);
        if (store.Found is not { } found)
        {
            return;
        }

        if (Math.Abs(epoch.Time - found.Time) > MaxAgeSeconds)
        {
            store.NoteOutdated();
            return;
        }

        _saved.CopyFrom(found);
        foreach (KeptHold hold in found.Holds)
        {
            monitor.Resume(hold);
        }

        foreach (ref readonly KeptEphemeris set in found.Sets)
        {
            if (set.Message != NavigationMessage.Glonass || found.LeapSeconds == epoch.LeapSeconds)
            {
                monitor.Decoder.Ephemerides.Restore(set, epoch.Time);
            }
        }
    }

    /// <summary>Call when the epoch has been judged.</summary>
    public void Review(ObservationEpoch epoch)
    {
        if (_time is not { } last || !IsDated(epoch))
        {
            return;
        }

        double stepSeconds = Math.Abs(epoch.Time - last);
        (_time, _leapSeconds) = (epoch.Time, epoch.LeapSeconds);
        _writes = Math.Min(_writes + (stepSeconds / SecondsPerWrite), MostWrites);
        _sinceCountSeconds += stepSeconds;
        _sinceWriteSeconds += stepSeconds;
        monitor.ListHolds(_present.Holds);
        if (_writes >= 1 && (_sinceWriteSeconds >= RefreshSeconds || IsSavedTooTrusting()))
        {
            Save();
        }
        else if (_writes >= ReservedWrites + 1 && _sinceCountSeconds >= CountSeconds)
        {
            Fill();
            if (_present.SetCount > _saved.SetCount)
            {
                Save();
            }
        }
    }

    /// <summary>Also for the end of a run. One that never learnt the date leaves the cache as it was.</summary>
    public void Save()
    {
        if (_time is not null)
        {
            Fill();
            store.Save(_present);
            (_saved, _present, _sinceWriteSeconds) = (_present, _saved, 0);
            _writes--;
        }
    }

    private bool IsDated(ObservationEpoch epoch) => epoch.TimeKnown && (epoch.WeekKnown || monitor.Decoder.KnowsWeekInPeriod);

    /// <summary>Under evidence of spoofing, the sets may be the spoofer's.</summary>
    private void Fill()
    {
        (_present.Time, _present.LeapSeconds, _sinceCountSeconds) = (_time!.Value, _leapSeconds, 0);
        monitor.ListHolds(_present.Holds);
        bool isSpoofed = false;
        foreach (KeptHold hold in _present.Holds)
        {
            isSpoofed |= hold.IsOfSpoofing;
        }

        _present.SetCount = isSpoofed ? 0 : monitor.Decoder.Ephemerides.Keep(_present.Time, _present.Room);
    }

    private bool IsSavedTooTrusting()
    {
        bool isTooTrusting = false;
        foreach (KeptHold hold in _present.Holds)
        {
            isTooTrusting |= !IsSaved(hold);
        }

        foreach (ref readonly KeptEphemeris set in _saved.Sets)
        {
            isTooTrusting |= !monitor.Decoder.Ephemerides.StillVouchesFor(set);
        }

        return isTooTrusting;
    }

    private bool IsSaved(in KeptHold hold)
    {
        foreach (KeptHold saved in _saved.Holds)
        {
            if (saved.Kind == hold.Kind && saved.Lane == hold.Lane && saved.Satellite == hold.Satellite)
            {
                return hold.LeftSeconds <= saved.LeftSeconds + HoldSlackSeconds;
            }
        }

        return false;
    }
}
