using Receiver.Gnss;

namespace Receiver.Hil.Faults;

/// <summary>What a spoofer does.</summary>
/// <param name="Path">Where it puts the receiver, counted from the takeover. With no jump, it drags the receiver off its true signals.</param>
/// <param name="JamSeconds">For how long it first jams its satellites away.</param>
/// <param name="AltersData">It makes its own navigation data, and does not repeat the true one.</param>
/// <param name="ClockMeters">How late its signals are.</param>
internal sealed record SpoofingPlan(Displacement Path, double JamSeconds, bool AltersData, double ClockMeters)
{
    public static SpoofingPlan Read(NamedValues spec) => new(
        Displacement.Read(spec), spec.Number("jam", 0, 1e5, 0), spec.Choice("nav", ["true", "altered"], "true") == "altered", spec.Number("clock", -1e5, 1e5, 0));
}

/// <summary>False signals that take over some or all satellites, a little stronger than the true ones.</summary>
internal sealed class Spoofer(SpoofingPlan plan) : FaultEffect
{
    private const float AdvantageDb = 3;

    /// <summary>A whole ephemeris takes this long to arrive.</summary>
    private const double FrameSeconds = 30;

    private readonly FalsePosition _position = new(plan.Path);
    private readonly Fade _jammer = new(60);
    private double _nextFrameSeconds = FrameSeconds;

    public override bool NeedsSky => true;

    public override byte[] Pass(byte[] message, SatelliteId? sender) => sender is not null && plan.AltersData ? [] : message;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        if (seconds < plan.JamSeconds)
        {
            return _jammer.Strike(stage, targets, seconds);
        }

        seconds -= plan.JamSeconds;
        bool breaksLock = plan.JamSeconds > 0 || plan.Path.Meters != 0 || plan.ClockMeters != 0;
        foreach (ref Observation observation in stage.Epoch.Observations)
        {
            if (targets.Contains(observation.Satellite))
            {
                ObservationEffect.Lengthen(ref observation, plan.ClockMeters);
                observation.CarrierToNoiseDbHz += AdvantageDb;
                observation.LockSeconds = breaksLock ? Math.Min(observation.LockSeconds, (float)seconds) : observation.LockSeconds;
            }
        }

        if (plan.AltersData && seconds >= _nextFrameSeconds)
        {
            _nextFrameSeconds += FrameSeconds;
            FalseEphemeris.Broadcast(stage, targets, Refitted, set => set);
        }

        return _position.Strike(stage, targets, seconds);
    }

    /// <summary>The same orbit to a few centimetres, under the same issue.</summary>
    private static KeplerEphemeris Refitted(KeplerEphemeris set) => set with { CrcMeters = set.CrcMeters + 0.0625 };
}
