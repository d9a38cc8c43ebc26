using Receiver.Gnss;
using Receiver.Hil.Streams;
using Receiver.Simulation;

namespace Receiver.Hil.Faults;

/// <summary>Slips of the first carrier, to which the lock time never admits.</summary>
internal sealed class Slips(double cycles) : ObservationEffect
{
    private const double PeriodSeconds = 10;

    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        if (observation.Signal.Band() is Band.L1 or Band.E1 or Band.B1I or Band.G1)
        {
            observation.CarrierCycles += cycles * (1 + Math.Floor(seconds / PeriodSeconds));
        }

        return true;
    }
}

/// <summary>One slip that no flag tells of, or a part of a cycle that is there from the start. The code stays true.</summary>
internal sealed class CarrierStep(double cycles, BandChoice bands) : ObservationEffect
{
    /// <summary>The receiver says that the half cycle is unresolved.</summary>
    public bool IsUnresolved { get; init; }

    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        if (!bands.Holds(observation.Signal))
        {
            return false;
        }

        observation.CarrierCycles += cycles;
        observation.HalfCycleUnresolved |= IsUnresolved;
        return true;
    }
}

internal sealed class WrongDoppler(double scale) : ObservationEffect
{
    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        observation.DopplerHz *= scale;
        return observation.HasDoppler;
    }
}

/// <summary>Signals that the receiver does not track.</summary>
internal sealed class Absence(BandChoice bands) : ObservationEffect
{
    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        if (!bands.Holds(observation.Signal))
        {
            return false;
        }

        observation.HasPseudorange = observation.HasCarrier = observation.HasDoppler = false;
        return true;
    }
}

/// <summary>Weaker signals, with all the code noise that the ground model adds for that.</summary>
internal class Fade(double decibels, BandChoice bands = BandChoice.Both) : ObservationEffect
{
    /// <summary>Below this a receiver loses the signal.</summary>
    private const double TrackingDbHz = 12;

    private readonly Dictionary<(SatelliteId, Signal), (double Seconds, CodeNoise Noise)> _noise = [];

    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        double before = observation.CarrierToNoiseDbHz, after = before - decibels;
        if (!(before > 0) || !bands.Holds(observation.Signal))
        {
            return false;
        }

        (double last, CodeNoise noise) = _noise.GetValueOrDefault((observation.Satellite, observation.Signal), (double.NegativeInfinity, default));
        double added = ErrorTable.ThermalVariance(after) - ErrorTable.ThermalVariance(before);
        observation.PseudorangeMeters += Math.Sqrt(added) * noise.Next(stage.Noise, seconds - last);
        observation.CarrierToNoiseDbHz = (float)Math.Max(after, 1);
        _noise[(observation.Satellite, observation.Signal)] = (seconds, noise);
        if (after < TrackingDbHz)
        {
            observation.HasPseudorange = observation.HasCarrier = observation.HasDoppler = false;
        }

        return true;
    }
}

/// <summary>The second signal is tracked on a side peak or a reflection: its code is off, and it is weaker.</summary>
internal sealed class FalseLock(double meters, double decibels) : Fade(decibels, BandChoice.Second)
{
    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        bool isSecond = BandChoice.Second.Holds(observation.Signal);
        observation.PseudorangeMeters += isSecond ? meters : 0;
        base.Change(stage, ref observation, seconds);
        return isSecond;
    }
}

/// <summary>Slips of both carriers to which the receiver admits, every so many seconds and on each satellite in its turn.</summary>
internal sealed class LostLock(double periodSeconds) : ObservationEffect
{
    protected override bool Change(Stage stage, ref Observation observation, double seconds)
    {
        const double GoldenRatio = 1.618033988749895;
        double periods = (seconds / periodSeconds) + (observation.Satellite.Index * GoldenRatio % 1), slips = Math.Floor(periods);
        observation.CarrierCycles += slips * (observation.Signal.Band().IsUpper() ? 17 : -5);
        if (slips > 0)
        {
            observation.LockSeconds = Math.Min(observation.LockSeconds, (float)((periods - slips) * periodSeconds));
        }

        return observation.HasCarrier;
    }
}

/// <summary>Noise that weakens every satellite's signals in its band alike.</summary>
internal sealed class Jammer(double decibels, BandChoice bands) : Fade(decibels, bands)
{
    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds) =>
        base.Strike(stage, stage.Epoch.Satellites.ToArray().ToHashSet(), seconds);
}

/// <summary>The receiver measures at the same instants as before, and reads its clock differently.</summary>
internal sealed class ClockJump(double milliseconds) : FaultEffect
{
    private bool _hasJumped;

    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        foreach (ref Observation observation in stage.Epoch.Observations)
        {
            ObservationEffect.Lengthen(ref observation, milliseconds * Physics.MetersPerMillisecond);
        }

        stage.Epoch.Time += milliseconds / 1000;
        stage.Epoch.ClockReset |= !_hasJumped;
        _hasJumped = true;
        return true;
    }

    public override void End(Stage stage, IReadOnlySet<SatelliteId> targets) => stage.Epoch.ClockReset = true;
}

/// <summary>Time tags that run ahead of the measurements, so that the epochs seem to arrive early.</summary>
internal sealed class EarlyTags(double aheadSeconds) : FaultEffect
{
    public override bool Strike(Stage stage, IReadOnlySet<SatelliteId> targets, double seconds)
    {
        stage.Epoch.Time += aheadSeconds;
        return true;
    }
}
