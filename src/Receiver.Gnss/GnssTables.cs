using System.Runtime.CompilerServices;

namespace Receiver.Gnss;

internal static class GnssTables
{
    /// <summary>Builds the static tables now. Left to their first use, they would allocate in the middle of an epoch.</summary>
    public static void Load()
    {
        RuntimeHelpers.RunClassConstructor(typeof(SatelliteId).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(Signals).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(GpsTime).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(LeapSeconds).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(Troposphere).TypeHandle);
        RuntimeHelpers.RunClassConstructor(typeof(KeplerOrbit).TypeHandle);
    }
}
