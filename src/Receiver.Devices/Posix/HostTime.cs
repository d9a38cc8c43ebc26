namespace Receiver.Devices.Posix;

/// <summary>The host's time of day while a service such as chrony keeps it true.</summary>
/// <param name="MaxErrorSeconds">The kernel's bound on its error, which grows between the service's updates.</param>
internal readonly record struct HostTime(DateTime Utc, double MaxErrorSeconds)
{
    // The layout of struct timex, and the last of the states in which adjtimex calls the clock synchronised.
    private const int TimexBytes = 208, MaxErrorOffset = 24, LastSynchronisedState = 4;

    /// <returns>Null unless the kernel says that the clock is synchronised.</returns>
    public static HostTime? Read(TimeProvider clock)
    {
        // All zeros ask for the state, and change nothing.
        Span<byte> timex = stackalloc byte[TimexBytes];
        timex.Clear();
        return OperatingSystem.IsLinux() && Libc.AdjustTime(timex) is >= 0 and <= LastSynchronisedState
            ? new HostTime(clock.GetUtcNow().UtcDateTime, BitConverter.ToInt64(timex[MaxErrorOffset..]) * 1e-6)
            : null;
    }
}
