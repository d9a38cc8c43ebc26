using Receiver.Monitor;
using Receiver.Running.Live;

namespace Receiver.Ground.Report;

/// <summary>A record's reason in plain words, and what to do about it.</summary>
internal sealed record Advice(string Meaning, string NextStep)
{
    private const string OpenSky = "Move the antenna to open sky, away from walls and trees.";
    private const string Lower = "Wait a minute or two for the levels to settle. More open sky or a base station lowers them.";
    private const string Approach = "This limit is for an aircraft's approach to land. Most vehicles should use --operation rnp0.1.";
    private const string Cable = "Check the receiver's power and cable, then run 'araim check'.";

    /// <returns>Null for a reason that this release does not know.</returns>
    public static Advice? For(string? reason) => reason switch
    {
        Unavailable.NoTime => new("The receiver has not found the time yet.", "Wait under open sky. A cold start takes about a minute."),
        Unavailable.NoSignals => new("The receiver tracks no satellite.", "Check the antenna and its cable, and go outdoors."),
        Unavailable.OneFrequency => new(
            "Too few satellites are tracked on two frequencies.", "Use a dual-band antenna under open sky, and run 'araim configure'."),
        Unavailable.NoEphemerides => new(
            "The satellites have not yet sent their orbits (ephemerides).",
            "Wait up to a minute. If that does not help, run 'araim check'. With --cache, a restart need not wait."),
        Unavailable.TooFewSatellites => new("Too few satellites are usable for a position.", OpenSky),
        Unavailable.NoConvergence => new("The measured ranges fit no position.", OpenSky),
        Unavailable.NoRedundancy => new("There are too few satellites for them to check each other.", OpenSky),
        Unavailable.OneConstellation => new("Only one constellation is strong, and this operation needs two.", Approach),
        Unavailable.ModeLimit => new(
            "There are more combinations of faults than can be checked.",
                "Check the fault rates in your ISD file, or use the built-in ones."),
        Unavailable.WeakAfterExclusion => new("A faulty satellite was left out, and too few remain.", OpenSky),
        Unavailable.FaultNotExcluded or Unavailable.SearchLimit => new(
            "The satellites disagree, and the faulty one cannot be singled out.", $"Do not rely on the position. {OpenSky}"),
        Unavailable.ConstellationsDisagree => new(
            "The constellations give different positions.", "Do not rely on the position. Reflections or spoofing can cause this."),
        Unavailable.Reflections => new("The signals are weak and uneven, as when they are reflected.", OpenSky),
        Unavailable.SpoofedData or Unavailable.SpoofedJump or Unavailable.SpoofedConstellation => new(
            "There are signs of false signals (spoofing).", "Do not rely on any satellite position here. Navigate by other means."),
        Unavailable.FixNotSent =>
            new("The receiver sent measurements, but not its own fix.", "Turn on UBX-NAV-PVT with 'araim configure'."),
        Unavailable.ReceiverHasNoFix => new("The receiver reports that it has no fix.", "Wait under open sky."),
        Unavailable.Hpl => new("The bound on the horizontal error (HPL) is larger than your limit.", Lower),
        Unavailable.Vpl => new("The bound on the vertical error (VPL) is larger than your limit.", Lower),
        Unavailable.Emt => new(
            "A fault could move the height too far before it is noticed: the effective monitor threshold (EMT) is over its limit.",
                Approach),
        Unavailable.Accuracy => new("The height is not accurate enough for this operation.", Approach),
        Watchdog.NoData => new("The monitor runs, but hears nothing from the receiver.", Cable),
        Watchdog.NoEpochs => new("The receiver sends data, but no raw measurements.", "Turn them on with 'araim configure'."),
        Watchdog.NotAdvancing => new("The receiver's time has stopped or gone back.", "Restart the receiver."),
        Watchdog.Behind or Watchdog.BehindHost => new(
            "The receiver's data arrives late.", "Raise the baud rate or lower the receiver's rate, then run 'araim check'."),
        _ => null,
    };
}
