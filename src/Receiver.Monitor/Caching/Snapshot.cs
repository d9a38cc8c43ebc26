using Receiver.Gnss;

namespace Receiver.Monitor.Caching;

/// <summary>What a monitor knows at one epoch that it would miss after a restart. It is refilled without allocating.</summary>
internal sealed class Snapshot
{
    /// <summary>Two exclusions and a dispute in each of two lanes, and the guard's two.</summary>
    public const int MaxHolds = 8;

    public GpsTime Time { get; set; }

    /// <summary>Those by which the GLONASS sets were dated.</summary>
    public int LeapSeconds { get; set; }

    public KeptEphemeris[] Room { get; } = new KeptEphemeris[EphemerisStore.MaxKept];

    public int SetCount { get; set; }

    public ReadOnlySpan<KeptEphemeris> Sets => Room.AsSpan(0, SetCount);

    public List<KeptHold> Holds { get; } = new(MaxHolds);

    public void CopyFrom(Snapshot other)
    {
        (Time, LeapSeconds, SetCount) = (other.Time, other.LeapSeconds, other.SetCount);
        other.Sets.CopyTo(Room);
        Holds.Clear();
        Holds.AddRange(other.Holds);
    }
}

/// <summary>Where snapshots outlive the program. The epoch thread calls it, so it must neither wait nor allocate.</summary>
internal interface ISnapshotStore
{
    /// <summary>What the last run left; null for a cold start.</summary>
    Snapshot? Found { get; }

    /// <summary>Takes a copy.</summary>
    void Save(Snapshot snapshot);

    /// <summary>What was found has proved to be of another day.</summary>
    void NoteOutdated();
}
