using Receiver.Devices;

namespace Receiver.Running.Live;

/// <summary>The time that the epoch thread worked, and what it allocated from the first piece of input to the last.</summary>
internal sealed class WorkMeter
{
    private long? _allocatedAtStart;
    private int? _collectionsAtStart;

    public TimeSpan Total { get; private set; }

    /// <summary>The longest time spent on one piece of input, which may hold several epochs.</summary>
    public TimeSpan Longest { get; private set; }

    public long AllocatedBytes { get; private set; }

    /// <summary>Garbage collections, which any thread may cause and which stop all.</summary>
    public int Collections { get; private set; }

    /// <summary>To be called on the epoch thread, after each piece of input.</summary>
    public void Add(TimeSpan spent)
    {
        Total += spent;
        Longest = spent > Longest ? spent : Longest;
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        AllocatedBytes = allocated - (_allocatedAtStart ??= allocated);
        Collections = GC.CollectionCount(0) - (_collectionsAtStart ??= GC.CollectionCount(0));
    }
}
