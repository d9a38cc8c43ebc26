using Receiver.Gnss;
using Receiver.Monitor.Carrier;
using Receiver.Monitor.Models;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>How one satellite is tracked at one end.</summary>
/// <param name="Code">The signal that gives the range; null if there is none.</param>
/// <param name="Second">The signal that frees its smoothing from the ionosphere; null with one frequency.</param>
/// <param name="DbHz">The code's strength.</param>
/// <param name="SecondsOfWeek">When it was measured.</param>
/// <param name="Raw">The code and its rate then.</param>
internal readonly record struct Tracking(Signal? Code, Signal? Second, double DbHz, double SecondsOfWeek, RawRange Raw);

/// <summary>
/// One receiver's smoothed codes on the first frequency, and what its second frequency says of the ionosphere. The rover and
/// the base each have one. Where the counter bridges absences, a satellite stays until its range is too old for a correction.
/// </summary>
internal sealed class FirstBandRanges(SharedBands bands, EpochCounter epochs, RawCodeNoise rawCode, bool tracksCarriers = false)
{
    private readonly Tracking[] _trackings = new Tracking[SatelliteId.Count];
    private readonly SmootherBank _codes = new(), _ionospheres = new();
    private readonly SatelliteId[] _satellites = new SatelliteId[SatelliteId.Count];
    private readonly double[] _newestSecondsOfWeek = new double[Constellations.Count];
    private int _count;

    public EpochCounter Epochs => epochs;

    /// <summary>Null unless there is a carrier lane.</summary>
    public CarrierTracks? Carriers { get; } = tracksCarriers ? new() : null;

    /// <summary>Those of one constellation stand together.</summary>
    public ReadOnlySpan<SatelliteId> Satellites => _satellites.AsSpan(0, _count);

    /// <summary>Of a range that still holds the ionosphere and the satellite's errors. It serves only to find a rough position.</summary>
    private static SatelliteBounds Uncorrected => new(8, 8, 0, new(0, 1), null);

    /// <summary>As of the last <see cref="Take(ObservationEpoch)"/>.</summary>
    public ref readonly Tracking this[SatelliteId satellite] => ref _trackings[satellite.Index];

    /// <summary>Whether the satellite was in the last epoch that held its constellation.</summary>
    public bool IsNewest(SatelliteId satellite) => this[satellite].SecondsOfWeek == _newestSecondsOfWeek[(int)satellite.Constellation];

    /// <summary>The delay on the first frequency, with the receiver's and the satellite's own biases. Valid with a second signal.</summary>
    public SmoothedRange IonosphereOf(SatelliteId satellite) => _ionospheres[satellite];

    /// <summary>How far the smoothed code lags a changing ionosphere; zero where a second carrier takes that change out.</summary>
    public double LagSeconds(SatelliteId satellite)
    {
        const double Constant = CarrierSmoother.TimeConstantSeconds;
        double age = this[satellite].Second is null ? _codes[satellite].AgeSeconds : 0;
        return age < Constant ? age / 2 : Constant - (Constant / 2 * Math.Exp(1 - (age / Constant)));
    }

    /// <inheritdoc cref="SmootherBank.Distrust"/>
    public void Distrust(SatelliteId satellite)
    {
        _codes.Distrust(satellite);
        _ionospheres.Distrust(satellite);
    }

    public void Take(ObservationEpoch epoch)
    {
        Epochs.Count(epoch);
        if (!epochs.BridgesAbsence || epoch.ClockReset)
        {
            Array.Clear(_trackings);
        }

        ReadOnlySpan<SatelliteId> satellites = epoch.Satellites;
        for (int i = 0; i < satellites.Length; i++)
        {
            Take(epoch, satellites[i]);
            if (i + 1 == satellites.Length || satellites[i + 1].Constellation != satellites[i].Constellation)
            {
                _codes.Update();
                _ionospheres.Update();
            }
        }

        if (epochs.BridgesAbsence)
        {
            Keep(epoch.Time.SecondsOfWeek, BaseStation.MaxAgeSeconds);
        }
        else
        {
            satellites.CopyTo(_satellites);
            _count = satellites.Length;
        }
    }

    /// <summary>Forgets the satellites that were not measured within so many seconds of a time. NaN forgets all.</summary>
    public void Keep(double secondsOfWeek, double withinSeconds)
    {
        _count = 0;
        for (int index = 0; index < _trackings.Length; index++)
        {
            ref Tracking tracking = ref _trackings[index];
            if (tracking.Code is not null && Math.Abs(GpsTime.SecondsBetween(secondsOfWeek, tracking.SecondsOfWeek)) <= withinSeconds)
            {
                _satellites[_count++] = SatelliteId.FromIndex(index);
            }
            else
            {
                tracking = default;
            }
        }
    }

    /// <summary>Fills in the range of a satellite that has a code. The time gives its week.</summary>
    public void Place(GpsTime near, Ephemeris ephemeris, ref SatelliteRange range)
    {
        Tracking tracking = this[range.Satellite];
        SmoothedRange smoothed = _codes[range.Satellite];
        range.Place(near.NearestWithSecondsOfWeek(tracking.SecondsOfWeek), ephemeris, tracking.Raw, smoothed);

        // It cancels between the two ends, but without it BeiDou would put a rough position tens of metres off.
        range.RangeMeters -= double.IsNaN(ephemeris.GroupDelay1Seconds) ? 0 : Physics.SpeedOfLight * ephemeris.GroupDelay1Seconds;
        (range.CarrierToNoiseDbHz, range.NoiseGain, range.AddedVariance) = (tracking.DbHz, 1, smoothed.AddedVariance);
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
        double dbHz = LocalErrors.StrengthOf(epoch, first);
        _trackings[satellite.Index] = new Tracking(code, second, dbHz, epoch.Time.SecondsOfWeek, RawRange.Of(epoch, ref first));
        _newestSecondsOfWeek[(int)satellite.Constellation] = epoch.Time.SecondsOfWeek;
        Carriers?.Take(epoch, satellite, band: 0, code, Epochs.Of(satellite));
        Carriers?.Take(epoch, satellite, band: 1, second, Epochs.Of(satellite));
        if (second is not { } lower)
        {
            _codes.Take(satellite, Epochs, Combinations.OneFrequency(epoch, ref first, rawCode));
            return;
        }

        (CodeAndCarrier range, CodeAndCarrier ionosphere) =
            Combinations.TwoFrequencies(epoch, ref first, ref epoch[satellite, lower], rawCode);
        _codes.Take(satellite, Epochs, range);
        _ionospheres.Take(satellite, Epochs, ionosphere with { Thermal = Math.Max(ionosphere.Thermal, ionosphere.SecondThermal) });
    }
}
