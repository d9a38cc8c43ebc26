namespace Receiver.Devices.Outputs;

/// <summary>
/// Marks a write that waits for its reader for as long as that takes. Nothing can interrupt one, so a program that is told to stop
/// has to know of it.
/// </summary>
internal readonly ref struct BlockingWrite
{
    private static long _begun, _ended;

    /// <summary>Null while no such write is under way. Otherwise it changes whenever one ends.</summary>
    public static long? Progress => Interlocked.Read(ref _ended) is var ended && Interlocked.Read(ref _begun) > ended ? ended : null;

    public static BlockingWrite Begin()
    {
        Interlocked.Increment(ref _begun);
        return default;
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "A using statement calls it.")]
    public void Dispose() => Interlocked.Increment(ref _ended);
}
