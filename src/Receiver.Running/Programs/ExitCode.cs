namespace Receiver.Running.Programs;

/// <summary>The exit statuses of all three programs.</summary>
internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>Unusable input, or a failed check.</summary>
    public const int Failed = 1;

    /// <summary>Wrong usage or settings.</summary>
    public const int Usage = 2;
}
