namespace Receiver.Devices.Base;

/// <summary>How an attempt on a caster ended, which decides how soon it may be tried again.</summary>
internal enum Ending
{
    /// <summary>The caster was not reached, so it cannot mind.</summary>
    Unreached,

    /// <summary>It took the connection, and that ended.</summary>
    Dropped,

    /// <summary>It said no, and will say so again.</summary>
    Refused,
}

/// <summary>The time between attempts. Casters ban a client that knocks too often, whether they let it in or not.</summary>
internal sealed class RetryPause
{
    /// <summary>Only a connection that has given data for this long shows that all is well again.</summary>
    public static readonly TimeSpan Sound = TimeSpan.FromSeconds(30);

    private double _seconds;

    /// <param name="withData">From the connection's first data to its last.</param>
    public TimeSpan Next(Ending ending, TimeSpan withData)
    {
        (double least, double most) = ending switch { Ending.Unreached => (1, 30), Ending.Dropped => (1, 120), _ => (10, 600) };
        _seconds = Math.Clamp(withData >= Sound ? 0 : 2 * _seconds, least, most);
        return TimeSpan.FromSeconds(_seconds);
    }
}
