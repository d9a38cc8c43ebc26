namespace Receiver.Tests.Support;

/// <summary>Counts what the current thread allocates.</summary>
internal static class Allocations
{
    /// <summary>The runtime doubles its cache of casts on whichever thread fills it, as when it compiles a method. This takes it to its limit first.</summary>
    static Allocations()
    {
        Type[] types = typeof(object).Assembly.GetTypes();
        foreach (Type target in types.Where(type => type.IsInterface).Take(50))
        {
            _ = types.Count(target.IsAssignableFrom);
        }
    }

    public static long BytesSoFar => GC.GetAllocatedBytesForCurrentThread();
}
