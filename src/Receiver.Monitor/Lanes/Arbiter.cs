using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;

namespace Receiver.Monitor.Lanes;

/// <summary>The solution in force, and why it is that one.</summary>
/// <param name="Solution">What the report describes.</param>
/// <param name="Base">What became of the base.</param>
/// <param name="Doubt">Why the solution's region is withdrawn, if it is.</param>
internal readonly record struct Choice(Solution Solution, BaseState Base, Doubt Doubt);

/// <summary>Chooses the solution in force. It keeps no state.</summary>
internal static class Arbiter
{
    public static Choice Choose(in Solution alone, in Solution corrected, BaseState trust, in Evidence evidence, SpoofingResponse response)
    {
        BaseState state = trust == BaseState.Trusted ? Compare(alone, corrected) : trust;
        Solution chosen = state == BaseState.Trusted ? corrected : alone;
        return new Choice(chosen, state, response == SpoofingResponse.Alert ? DoubtOf(chosen, evidence) : Doubt.None);
    }

    private static BaseState Compare(in Solution alone, in Solution corrected) => (alone, corrected) switch
    {
        ({ Status: EpochStatus.Alert }, _) => BaseState.StandaloneAlert,

        // Where there is no standalone position, even an alert or an unmonitored position says more.
        ({ Position: null }, { Position: not null }) => BaseState.Trusted,
        (_, { Status: EpochStatus.Alert }) => BaseState.Alert,
        (_, { Region: null }) => BaseState.Weak,
        ({ Region: null }, _) => BaseState.Trusted,
        ({ Region: { } wide }, { Region: { } narrow }) when !narrow.Meets(wide) => BaseState.Disagrees,
        _ when alone.IsAvailable != corrected.IsAvailable => corrected.IsAvailable ? BaseState.Trusted : BaseState.Weak,
        ({ Region: { } wide }, { Region: { } narrow }) => narrow.IsNarrowerSomewhere(wide) ? BaseState.Trusted : BaseState.Weak,
    };

    private static Doubt DoubtOf(in Solution chosen, in Evidence evidence) =>
        evidence.Spoofing != Doubt.None ? evidence.Spoofing
        : evidence.HasUnseenSplit && chosen.Region is not null && !CanSeeSplit(chosen) ? Doubt.ConstellationsDisagree
        : Doubt.None;

    private static bool CanSeeSplit(in Solution solution) => solution is { Mode: PositionMode.Differential, CouldCompare: true };
}
