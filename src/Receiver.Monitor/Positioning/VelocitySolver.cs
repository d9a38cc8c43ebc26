using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Positioning;

/// <summary>
/// Velocity from Doppler, or from the carrier's change since the last epoch where Doppler is absent or does not add up.
/// No level protects it, but rates that contradict each other give none: archives hold Doppler of the wrong sign and scale.
/// </summary>
/// <param name="outlierSigmas">Wide by default, because the sigmas are rough. Wrong Doppler misfits by hundreds of them.</param>
/// <param name="spareCarriers">How many carriers there must be beyond the unknowns. Each has already been checked against its code.</param>
internal sealed class VelocitySolver(double outlierSigmas = 15, int spareCarriers = 0)
{
    /// <summary>A range rate is about this noisy for each metre of local sigma in its range.</summary>
    private const double RateSigmaPerSecond = 0.05;

    /// <summary>One gives the receiver's drift now and the other its mean over the step, so each has its own unknown.</summary>
    private const int DopplerClock = 0, CarrierClock = 1;

    /// <summary>With one spare rate, wrong Doppler now and then fits by chance.</summary>
    private const int SpareForDoppler = 2;

    private readonly CheckedFit _preferDoppler = new(outlierSigmas), _carrierOnly = new(outlierSigmas);
    private readonly LastCarrier[] _last = new LastCarrier[SatelliteId.Count];
    private readonly double[] _carrierRates = new double[IntegrityEngine.MaxSatellites];
    private int _dopplerCount, _carrierCount;
    private bool _isFromCarrierOnly;

    /// <summary>The last velocity is that of its instant, and not the mean over its step.</summary>
    public bool UsedDoppler { get; private set; }

    /// <inheritdoc cref="CheckedFit.Dilution"/>
    public double Dilution => (_isFromCarrierOnly ? _carrierOnly : _preferDoppler).Dilution;

    /// <summary>For each row of the last view, how fast its carrier changed beyond the satellite's motion; NaN if it broke.</summary>
    public ReadOnlySpan<double> CarrierRates => _carrierRates;

    public Velocity? Solve(ReadOnlySpan<SatelliteRange> ranges, EpochCounter epochs, SkyView view, ulong excluded)
    {
        _preferDoppler.Clear();
        _carrierOnly.Clear();
        _dopplerCount = _carrierCount = 0;
        for (int i = 0; i < ranges.Length; i++)
        {
            ref readonly Sighting sighting = ref view.Sightings[i];
            if (sighting.Row < 0)
            {
                continue;
            }

            double carrierRate = _carrierRates[sighting.Row] = CarrierRate(ranges[i], sighting, epochs, view.Point);
            if ((excluded >> sighting.Row & 1) == 0)
            {
                Add(view.Rows[sighting.Row] with { IntegritySigmaMeters = RateSigmaPerSecond * Math.Sqrt(sighting.LocalVariance) },
                    DopplerRate(ranges[i], sighting), carrierRate);
            }
        }

        LocalOffset? preferred = _preferDoppler.Solve(SpareForDoppler);
        _isFromCarrierOnly = preferred is null;
        UsedDoppler = preferred is not null && _dopplerCount > _carrierCount;
        return (preferred ?? _carrierOnly.Solve(spareCarriers)) is { } rate ? new Velocity(rate.EastMeters, rate.NorthMeters, rate.UpMeters) : null;
    }

    private static double DopplerRate(in SatelliteRange range, in Sighting sighting) => range.RateMetersPerSecond
        - sighting.Direction.Dot(range.State.VelocityMetersPerSecond.AfterEarthRotation(sighting.DistanceMeters / Physics.SpeedOfLight));

    private void Add(in SatelliteGeometry row, double dopplerRate, double carrierRate)
    {
        if (!double.IsNaN(carrierRate))
        {
            _carrierOnly.Add(row with { Constellation = CarrierClock }, carrierRate);
        }

        if (!double.IsNaN(dopplerRate))
        {
            _preferDoppler.Add(row with { Constellation = DopplerClock }, dopplerRate);
            _dopplerCount++;
        }
        else if (!double.IsNaN(carrierRate))
        {
            _preferDoppler.Add(row with { Constellation = CarrierClock }, carrierRate);
            _carrierCount++;
        }
    }

    /// <returns>NaN unless the carrier continues that of the last epoch.</returns>
    private double CarrierRate(in SatelliteRange range, in Sighting sighting, EpochCounter epochs, Vector3D point)
    {
        LastCarrier last = _last[range.Satellite.Index];
        var now = new LastCarrier(epochs.Number, range.EphemerisTime, sighting.SatellitePosition, range.CarrierMeters - sighting.TroposphereMeters);
        _last[range.Satellite.Index] = now;
        return range.SmoothedSeconds > 0.99 * epochs.StepSeconds && last.EpochNumber + 1 == now.EpochNumber && last.EphemerisTime == now.EphemerisTime
            ? (now.Meters - last.Meters - sighting.DistanceMeters + (last.SatellitePosition - point).Length) / epochs.StepSeconds
            : double.NaN;
    }

    private readonly record struct LastCarrier(long EpochNumber, GpsTime EphemerisTime, Vector3D SatellitePosition, double Meters);
}
