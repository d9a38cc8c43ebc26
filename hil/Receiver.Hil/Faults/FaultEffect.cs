using Receiver.Gnss;
using Receiver.Hil.Streams;

namespace Receiver.Hil.Faults;

/// <summary>What a fault does to a log while it is active. Each kind overrides the part that it harms.</summary>
internal abstract class FaultEffect
{
    /// <summary>It needs <see cref="Stage.DirectionOf"/>, which takes a position in every epoch.</summary>
    public virtual bool NeedsSky => false;

    /// <summary>Changes or drops a message that holds no observations.</summary>
    /// <param name="message">The whole frame.</param>
    /// <param name="sender">Set if it holds the navigation data of one of the fault's satellites.</param>
    public virtual byte[] Pass(byte[] message, SatelliteId? sender) => message;

    /// <summary>Changes the epoch, or writes messages ahead of it.</summary>
    /// <param name="stage">The epoch.</param>
    /// <param name="targets">The fault's satellites.</param>
    /// <param name="seconds">The time since the fault began.</param>
    /// <returns>False if it found nothing to harm.</returns>
    public virtual bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) => true;

    /// <summary>Called in the first epoch after the fault.</summary>
    public virtual void End(Stage stage, IReadOnlySet<SatelliteId> targets)
    {
    }

    /// <summary>Called in every epoch after the fault.</summary>
    public virtual void Linger(Stage stage)
    {
    }

    /// <summary>Changes the bytes of an epoch, given those that went out before.</summary>
    public virtual Burst Damage(Stage stage, Burst burst, Burst last) => burst;

    /// <summary>Sets when an epoch goes out. It is called for every epoch, since a backlog outlasts its cause.</summary>
    public virtual Burst Hold(Fault fault, Burst burst) => burst;
}

/// <summary>A fault that changes each observation of its satellites by itself.</summary>
internal abstract class ObservationEffect : FaultEffect
{
    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        bool struck = false;
        foreach (ref Observation observation in stage.Epoch.Observations)
        {
            if (targets.Contains(observation.Satellite))
            {
                struck |= Change(stage, ref observation, seconds);
            }
        }

        return struck;
    }

    /// <summary>Moves code, carrier and Doppler together, as a real change of range does.</summary>
    public static void Lengthen(ref Observation observation, double meters, double metersPerSecond = 0)
    {
        observation.PseudorangeMeters += meters;
        observation.CarrierCycles += meters / observation.WavelengthMeters;
        observation.DopplerHz -= metersPerSecond / observation.WavelengthMeters;
    }

    /// <returns>False if the observation is not of the kind that the fault harms.</returns>
    protected abstract bool Change(Stage stage, ref Observation observation, double seconds);
}
