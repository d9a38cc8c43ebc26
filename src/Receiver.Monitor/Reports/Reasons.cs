using Receiver.Gnss;
using Receiver.Monitor.Interference;

namespace Receiver.Monitor;

/// <summary>Why a satellite never reached the solution. Scripts match on these texts.</summary>
internal static class Rejection
{
    public const string Banned = "banned";
    public const string ConstellationOff = "constellation not selected";
    public const string NoTime = "no time";
    public const string OneFrequency = "no signal pair";
    public const string NoEphemeris = "no ephemeris";
    public const string OldEphemeris = "ephemeris too old";
    public const string Unhealthy = "unhealthy";
    public const string HealthUnheard = "health not heard";
    public const string UnknownHealth = "signal health unknown";
    public const string NoAccuracy = "no accuracy prediction";
    public const string NoGroupDelay = "no group delay";
    public const string SignalsDisagree = "signals disagree";
    public const string WeakSignal = "weak signal";
    public const string WeakSecondSignal = "second signal too weak";
    public const string BelowMask = "below mask";
    public const string OverLimit = "over 64 satellites";
    public const string NoFix = "no fix";
    public const string NoCorrection = "no correction";
    public const string NoInteger = "no proved integer";
    public const string CodeExcluded = "its code is excluded";
    public const string IonosphereDiffers = "ionosphere differs from the base's";

    public static string? Of(EphemerisStatus status) => status switch
    {
        EphemerisStatus.Ok => null,
        EphemerisStatus.TooOld => OldEphemeris,
        EphemerisStatus.Unhealthy => Unhealthy,
        EphemerisStatus.NoAccuracy => NoAccuracy,
        EphemerisStatus.HealthUnheard => HealthUnheard,
        _ => NoEphemeris,
    };
}

/// <summary>Why an epoch is not available. Scripts match on these texts.</summary>
internal static class Unavailable
{
    public const string NoTime = "no time yet";
    public const string NoSignals = "no signals";
    public const string OneFrequency = "too few dual-frequency satellites";
    public const string NoEphemerides = "too few ephemerides";
    public const string TooFewSatellites = "too few satellites";
    public const string NoConvergence = "ranges give no position";
    public const string NoRedundancy = "too few satellites to check every likely fault";
    public const string OneConstellation = "vertical guidance needs two strong constellations; try rnp0.1";
    public const string ModeLimit = "too many fault modes";
    public const string WeakAfterExclusion = "too few satellites after the exclusion";
    public const string FaultNotExcluded = "fault detected and not excluded";
    public const string SearchLimit = "fault detected; exclusion search at its limit";
    public const string ConstellationsDisagree = "constellations disagree, and nothing says which is right";
    public const string Reflections = "constellations disagree, probably through reflections: the signals are weak and uneven";
    public const string SpoofedData = "spoofing: navigation data changed under the same issue";
    public const string SpoofedJump = "spoofing: the position jumped against its velocity";
    public const string SpoofedConstellation = "spoofing: constellations agree on different positions";
    public const string FixNotSent = "the receiver sent no fix for this epoch";
    public const string ReceiverHasNoFix = "the receiver has no fix";
    public const string Hpl = "HPL over the alert limit";
    public const string Vpl = "VPL over the alert limit";
    public const string Emt = "EMT over its limit";
    public const string Accuracy = "vertical accuracy over its limit";

    public static string? Of(Doubt doubt) => doubt switch
    {
        Doubt.ConstellationsDisagree => ConstellationsDisagree,
        Doubt.SpoofedData => SpoofedData,
        Doubt.SpoofedJump => SpoofedJump,
        Doubt.SpoofedConstellation => SpoofedConstellation,
        _ => null,
    };
}
