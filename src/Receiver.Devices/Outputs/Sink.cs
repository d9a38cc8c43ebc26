namespace Receiver.Devices.Outputs;

/// <summary>Where bytes go. A sink may block and may fail; an <see cref="IOutput"/> decides what that means for the epoch.</summary>
internal abstract class Sink(string name) : IDisposable
{
    /// <summary>A live consumer that is further behind than this gets newer records instead.</summary>
    protected static readonly TimeSpan LiveDelay = TimeSpan.FromSeconds(2);

    public string Name => name;

    /// <summary>How late a record may be and still be written; null where the sink is an archive.</summary>
    public virtual TimeSpan? MaxDelay => LiveDelay;

    /// <summary>Whether several records may go in one write.</summary>
    public virtual bool JoinsRecords => true;

    /// <summary>The consumer has gone for good, which is no error.</summary>
    public bool Closed { get; protected set; }

    /// <summary>Opens what the first write would open, so that a failure shows at the start.</summary>
    /// <exception cref="IOException">It cannot be opened now. A later write tries again.</exception>
    public virtual void Prepare()
    {
    }

    /// <summary>
    /// Why a write would fail now, if that is known without trying. An exception for each record would soon cause a collection.
    /// </summary>
    public virtual string? FindObstacle() => null;

    /// <exception cref="IOException">This write failed. A later one may succeed.</exception>
    public abstract void Write(ReadOnlySpan<byte> bytes);

    /// <summary>Called in place of <see cref="Dispose"/> while a write is stuck, from another thread.</summary>
    public virtual void Abandon()
    {
    }

    public abstract void Dispose();
}

/// <summary>Takes whole records on the epoch thread, without allocating.</summary>
internal interface IOutput : IDisposable
{
    bool Closed { get; }

    void Send(ReadOnlySpan<byte> record);

    /// <summary>Passes on whatever is being held back for efficiency.</summary>
    void Flush();
}
