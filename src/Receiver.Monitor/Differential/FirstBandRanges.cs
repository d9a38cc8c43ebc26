using Receiver.Gnss;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>How one satellite is tracked at one end.</summary>
/// <param name="Code">The signal that gives the range; null if there is none.</param>
/// <param name="Second">The signal that frees its smoothing from the ionosphere; null with one frequency.</param>
internal readonly record struct Tracking(Signal? Code, Signal? Second, double DbHz);

/// <summary>
/// One receiver's smoothed codes on the first frequency, and what its second frequency says of the ionosphere. The rover and
/// the base each have one.
/// </summary>
internal sealed class FirstBandRanges(SharedBands bands)
{
    private readonly Tracking[] _trackings = new Tracking[SatelliteId.Count];
    private readonly SmootherBank _codes = new(), _ionospheres = new();

    public EpochCounter Epochs { get; } = new();

    /// <summary>Of a range that still holds the ionosphere and the satellite's errors. It serves only to find a rough position.</summary>
    private static SatelliteBounds Uncorrected => new(8, 8, 0, new(0, 1), null);

    /// <summary>As of the last <see cref="Take(ObservationEpoch)"/>.</summary>
    public ref readonly Tracking this[SatelliteId satellite] => ref _trackings[satellite.Index];

    /// <summary>The delay on the first frequency, with the receiver's and the satellite's own biases. Valid with a second signal.</summary>
    public SmoothedRange IonosphereOf(SatelliteId satellite) => _ionospheres[satellite];

    /// <summary>How far the smoothed code lags a changing ionosphere; zero where a second carrier takes that change out.</summary>
    public double LagSeconds(SatelliteId satellite)
    {
        const double Constant = CarrierSmoother.TimeConstantSeconds;
        double age = this[satellite].Second is null ? _codes[satellite].AgeSeconds : 0;
        return age < Constant ? age / 2 : Constant - (Constant / 2 * Math.Exp(1 - (age / Constant)));
    }

    public void Take(ObservationEpoch epoch)
    {
        Epochs.Count(epoch);
        Array.Clear(_trackings);
        ReadOnlySpan<SatelliteId> satellites = epoch.Satellites;
        for (int i = 0; i < satellites.Length; i++)
        {
            Take(epoch, satellites[i]);
            if (i + 1 == satellites.Length || satellites[i + 1].Constellation != satellites[i].Constellation)
            {
                _codes.Update(Epochs);
                _ionospheres.Update(Epochs);
            }
        }
    }

    /// <summary>Fills in the range of a satellite that has a code in the epoch last taken.</summary>
    public void Place(ObservationEpoch epoch, Ephemeris ephemeris, ref SatelliteRange range)
    {
        Tracking tracking = this[range.Satellite];
        SmoothedRange smoothed = _codes[range.Satellite];
        range.Place(epoch, ephemeris, ref epoch[range.Satellite, tracking.Code.GetValueOrDefault()], smoothed);

        // It cancels between the two ends, but without it BeiDou would put a rough position tens of metres off.
        range.RangeMeters -= double.IsNaN(ephemeris.GroupDelay1Seconds) ? 0 : Physics.SpeedOfLight * ephemeris.GroupDelay1Seconds;
        (range.CarrierToNoiseDbHz, range.NoiseGain, range.AddedVariance) = (tracking.DbHz, 1, smoothed.ClockVariance);
        (range.TroposphereSigmaMeters, range.Bounds) = (0, Uncorrected);
    }

    private void Take(ObservationEpoch epoch, SatelliteId satellite)
    {
        if (bands.FirstCode(epoch, satellite) is not { } code)
        {
            return;
        }

        ref Observation first = ref epoch[satellite, code];
        Signal? second = Combinations.CarrierFor(epoch, ref first).HasCarrier ? bands.SecondSignal(epoch, satellite) : null;
        CodeAndCarrier sample = second is { } lower
            ? Combinations.DivergenceFree(epoch, ref first, epoch[satellite, lower])
            : Combinations.OneFrequency(epoch, ref first);
        _trackings[satellite.Index] = new Tracking(code, second, sample.DbHz);
        _codes.Take(satellite, Epochs, sample);
        if (second is { } other)
        {
            _ionospheres.Take(satellite, Epochs, Combinations.Ionosphere(epoch, ref first, epoch[satellite, other]));
        }
    }
}
