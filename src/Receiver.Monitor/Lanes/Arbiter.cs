using Receiver.Monitor.Carrier;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Interference;

namespace Receiver.Monitor.Lanes;

/// <summary>The solution in force, and why it is that one.</summary>
/// <param name="Solution">What the report describes.</param>
/// <param name="Base">What became of the base.</param>
/// <param name="Doubt">Why the solution's region is withdrawn, if it is.</param>
/// <param name="Carrier">What became of the carrier solution.</param>
internal readonly record struct Choice(Solution Solution, BaseState Base, Doubt Doubt, CarrierState Carrier = CarrierState.NotAsked);

/// <summary>Chooses the solution in force. It keeps no state.</summary>
internal static class Arbiter
{
    public static Choice Choose(in Solution alone, in Solution corrected, BaseState trust, in Evidence evidence, SpoofingResponse response)
    {
        BaseState state = trust == BaseState.Trusted ? Compare(alone, corrected) : trust;
        Solution chosen = state == BaseState.Trusted ? corrected : alone;
        return new Choice(chosen, state, response == SpoofingResponse.Alert ? DoubtOf(chosen, evidence) : Doubt.None);
    }

    /// <summary>Puts the carrier solution in force in place of that of the codes, if it lies within theirs and is better.</summary>
    public static Choice Refine(in Choice codes, in Solution corrected, in Solution carrier, CarrierState state)
    {
        state = (codes, corrected.Region, carrier.Region) switch
        {
            _ when state != CarrierState.InForce => state,
            ({ Base: not (BaseState.Trusted or BaseState.Weak) }, _, _) or (_, null, _) => CarrierState.NoDifferential,
            ({ Doubt: not Doubt.None }, _, _) => CarrierState.Alert,
            (_, { } wide, { } narrow) when !narrow.Meets(wide) => CarrierState.Disagrees,
            ({ Solution: { Region: { } wide } best }, _, { } narrow)
                when (carrier.IsAvailable == best.IsAvailable ? narrow.IsNarrowerSomewhere(wide) : carrier.IsAvailable) => state,
            _ => CarrierState.Weak,
        };
        EpochStatus status = corrected.Status == EpochStatus.Excluded ? EpochStatus.Excluded : carrier.Status;
        return state == CarrierState.InForce
            ? new Choice(carrier with { Status = status }, BaseState.Trusted, Doubt.None, state)
            : codes with { Carrier = state };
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
