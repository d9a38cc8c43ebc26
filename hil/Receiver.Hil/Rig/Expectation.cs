namespace Receiver.Hil.Rig;

/// <summary>What the program must do in a scenario, besides never misleading.</summary>
internal sealed record Expectation
{
    /// <summary>That of the strictest operation.</summary>
    public const double TimeToAlertSeconds = 6;

    /// <summary>The status that the first fault must bring about; null if it must change nothing.</summary>
    public string? Status { get; init; }

    /// <summary>From the onset of the fault: in the log's time, or for "stale" on the rig's clock from the last good epoch.</summary>
    public double WithinSeconds { get; init; } = TimeToAlertSeconds;

    /// <summary>The only satellites that may ever be excluded. Those in view must all be, at some time.</summary>
    public IReadOnlyList<string> Excluded { get; init; } = [];

    /// <summary>Further satellites that may be excluded, but need not be.</summary>
    public IReadOnlyList<string> MayExclude { get; init; } = [];

    /// <summary>Null if any will do.</summary>
    public string? FinalStatus { get; init; } = "ok";

    /// <summary>The least and the most of the epochs sent, in per cent, that are differential.</summary>
    public (double Least, double Most) DifferentialPercent { get; init; } = (0, 100);

    /// <summary>What the last record must say of interference; null if any will do. No record may say "spoofing" unless this does.</summary>
    public string? FinalInterference { get; init; }

    /// <summary>Spoofing may be reported, but need not be.</summary>
    public bool MayBeSpoofed { get; init; }

    /// <summary>How long an error may be over its level before the protection is withdrawn.</summary>
    public double MisleadingSeconds { get; init; }

    /// <summary>How far a reported velocity may be from the true one; null if it is not judged.</summary>
    public double? VelocityWithinMetersPerSecond { get; init; }

    /// <summary>The least share of the epochs sent that must come back with protection levels.</summary>
    public double ProtectedPercent { get; init; } = 95;

    /// <summary>The most that any record may take after the last byte of its epoch.</summary>
    public double LatencyMilliseconds { get; init; } = TimeToAlertSeconds * 1000;

    /// <summary>How old a record with levels may be when it comes out; null for the time to alert.</summary>
    public double? AgeSeconds { get; init; }

    public bool MustExclude(string satellite) => Names(Excluded, satellite);

    public bool AllowsExcluding(string satellite) => MustExclude(satellite) || Names(MayExclude, satellite);

    /// <summary>A letter stands for its whole constellation.</summary>
    private static bool Names(IReadOnlyList<string> list, string satellite) =>
        list.Any(name => satellite.StartsWith(name, StringComparison.Ordinal));
}
