using Receiver.Gnss;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// The rover's first-frequency ranges, less what the base measured beyond its own computed ranges. Both ends use the very
/// same ephemeris, so the orbit and the satellite's clock cancel, and most of the atmosphere. The base's clock stays in, and
/// joins the rover's.
/// </summary>
internal sealed class CorrectedRanges(
    MonitorOptions options, EphemerisStore store, SupportDataView supportData, RangeBuilder standalone, SharedBands bands) : IRangeSource
{
    private readonly FirstBandRanges _rover = new(bands);
    private readonly GradientMonitor _gradients = new(options.Environment);
    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count], _baseRanges = new SatelliteRange[SatelliteId.Count];
    private readonly Ephemeris[] _ephemerides = new Ephemeris[SatelliteId.Count];
    private int _count;

    /// <summary>Uncorrected after <see cref="TakeRover"/>, and corrected after <see cref="Correct"/>.</summary>
    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    public EpochCounter Epochs => _rover.Epochs;

    /// <summary>The base's ranges to the same satellites, as of the last <see cref="TakeBase"/>.</summary>
    public ReadOnlySpan<SatelliteRange> BaseRanges => _baseRanges.AsSpan(0, _count);

    /// <summary>Those ranges from the base's stated position. Its residuals are the corrections.</summary>
    public SkyView BaseView { get; } = new(options with { Environment = AntennaEnvironment.Ground });

    /// <inheritdoc cref="GradientMonitor.VerticalDifference"/>
    public (double Meters, double SigmaMeters) IonosphereDifference => _gradients.VerticalDifference;

    public void TakeRover(ObservationEpoch epoch)
    {
        _rover.Take(epoch);
        _count = 0;
        foreach (SatelliteId satellite in epoch.Satellites)
        {
            ref SatelliteRange range = ref _ranges[_count];
            range.Satellite = satellite;
            range.Rejection = standalone.RuledOut(satellite) ?? Lacks(_rover[satellite]) ?? FindEphemeris(satellite, epoch.Time, out _ephemerides[_count]);
            if (range.Rejection is null)
            {
                _rover.Place(epoch, _ephemerides[_count], ref range);
            }

            _count++;
        }
    }

    public void TakeBase(BaseStream station, Vector3D position)
    {
        for (int i = 0; i < _count; i++)
        {
            ref SatelliteRange range = ref _baseRanges[i];
            range.Satellite = _ranges[i].Satellite;
            range.Rejection = _ranges[i].Rejection ?? Lacks(station.Ranges[range.Satellite]);
            if (range.Rejection is null)
            {
                station.Ranges.Place(station.Epoch, _ephemerides[i], ref range);

                // Only the carriers show a jump of the antenna.
                range.RateMetersPerSecond = double.NaN;
            }
        }

        BaseView.Look(BaseRanges, position, station.Epoch.Time.DayOfYear, options.ElevationMaskDegrees);
    }

    /// <returns>False if the ionosphere differs too much for any correction to hold.</returns>
    public bool Correct(FirstBandRanges station, in Separation apart)
    {
        _gradients.Clear();
        for (int i = 0; i < _count; i++)
        {
            ref SatelliteRange range = ref _ranges[i];
            ref readonly Sighting atBase = ref BaseView.Sightings[i];
            SatelliteId satellite = range.Satellite;
            if (range.Rejection is not null || atBase.Row < 0)
            {
                range.Rejection ??= atBase.Rejection == Rejection.BelowMask ? Rejection.BelowMask : Rejection.NoCorrection;
                continue;
            }

            range.RangeMeters -= BaseView.Residuals[atBase.Row];
            range.AddedVariance += atBase.LocalVariance + DifferentialErrors.Variance(
                apart, DifferentialErrors.Obliquity(atBase.ElevationDegrees), _rover.LagSeconds(satellite), station.LagSeconds(satellite));
            range.TroposphereSigmaMeters = DifferentialErrors.TroposphereZenithSigma(apart);
            range.Bounds = DifferentialErrors.Bounds(supportData.FaultRateOf(satellite), _rover[satellite].Code == station[satellite].Code);
            _gradients.Add(i, satellite, _rover, station, atBase.ElevationDegrees);
        }

        return _gradients.Screen(_ranges, apart, Epochs);
    }

    private static string? Lacks(in Tracking tracking) =>
        tracking.Code is null ? Rejection.NoCorrection : tracking.DbHz < LocalErrors.WeakestDbHz ? Rejection.WeakSignal : null;

    /// <summary>Either message of Galileo or BeiDou serves, since their difference cancels. A warning in either counts.</summary>
    private string? FindEphemeris(SatelliteId satellite, GpsTime time, out Ephemeris ephemeris)
    {
        EphemerisStatus status = store.Find(satellite, time, out ephemeris);
        if (satellite.Constellation is Constellation.Galileo or Constellation.BeiDou)
        {
            NavigationMessage message = satellite.Constellation == Constellation.Galileo ? NavigationMessage.GalileoFnav : NavigationMessage.BeiDouCivil;
            EphemerisStatus other = store.Find(satellite, message, time, out Ephemeris second);
            bool isMissing = status is EphemerisStatus.None or EphemerisStatus.TooOld or EphemerisStatus.HealthUnheard;
            if (other == EphemerisStatus.Unhealthy || (isMissing && other != EphemerisStatus.None))
            {
                (status, ephemeris) = (other, second);
            }
        }

        return Rejection.Of(status);
    }
}
