using Receiver.Gnss;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Carrier;

/// <summary>One carrier at one end, as last measured.</summary>
/// <param name="Arc">It changes whenever the whole cycles may have. Zero if there is no carrier.</param>
internal readonly record struct Track(Signal Signal, double Meters, double DbHz, long Arc, long StepNumber)
{
    /// <summary>What is left after the distance, the satellite's clock and the troposphere.</summary>
    public double Residual(in SatelliteRange range, in Sighting sighting) =>
        Meters + (Physics.SpeedOfLight * range.State.ClockSeconds) - sighting.DistanceMeters - sighting.TroposphereMeters;
}

/// <summary>One receiver's carriers: for each satellite, that of the first band and that of a second.</summary>
internal sealed class CarrierTracks
{
    public const int Bands = 2;

    private readonly Track[] _tracks = new Track[SatelliteId.Count * Bands];
    private long _lastArc;

    public ref readonly Track this[SatelliteId satellite, int band] => ref _tracks[(satellite.Index * Bands) + band];

    public void Take(ObservationEpoch epoch, SatelliteId satellite, int band, Signal? code, in EpochStep step)
    {
        ref Track track = ref _tracks[(satellite.Index * Bands) + band];
        if (code is not { } signal
            || Combinations.CarrierFor(epoch, ref epoch[satellite, signal]) is not { HasCarrier: true, HalfCycleUnresolved: false } carrier)
        {
            track = default;
            return;
        }

        bool continues = track.Arc != 0 && track.Signal == carrier.Signal && track.StepNumber + 1 == step.Number && !carrier.Slipped;
        track = new Track(
            carrier.Signal, carrier.CarrierCycles * carrier.WavelengthMeters, LocalErrors.StrengthOf(epoch, carrier),
            continues ? track.Arc : ++_lastArc, step.Number);
    }
}
