using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Differential;

/// <summary>
/// The rover's first-frequency ranges, less what the base measured beyond its own computed ranges. Both ends use the very
/// same ephemeris, so the orbit and the satellite's clock cancel, and most of the atmosphere. The base's clock stays in, and
/// joins the rover's.
/// </summary>
internal sealed class CorrectedRanges(MonitorOptions options, SupportDataView supportData, FirstBandScreen screen, SharedBands bands) : IRangeSource
{
    private readonly FirstBandRanges _rover = new(bands);
    private readonly GradientMonitor _gradients = new(options.Environment);
    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private int _count;
    private Separation _apart;

    /// <summary>Uncorrected after <see cref="TakeRover"/>, and corrected after <see cref="Correct"/>.</summary>
    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    /// <summary>What the last solution added to its levels.</summary>
    public ProtectionLevels Margin { get; private set; }

    public EpochCounter Epochs => _rover.Epochs;

    /// <inheritdoc cref="GradientMonitor.VerticalDifference"/>
    public (double Meters, double SigmaMeters) IonosphereDifference => _gradients.VerticalDifference;

    /// <inheritdoc cref="FirstBandRanges.LagSeconds"/>
    public double LagSeconds(SatelliteId satellite) => _rover.LagSeconds(satellite);

    public ProtectionLevels MarginOf(SkyView view, Solution estimator) =>
        Margin = LevelMargin.Of(view, estimator, this, _apart, options.Base!.AccuracyMeters);

    public void TakeRover(ObservationEpoch epoch)
    {
        _rover.Take(epoch);
        _count = screen.Fill(_ranges, _rover, epoch, epoch.Time);
    }

    /// <returns>False if the ionosphere differs too much for any correction to hold.</returns>
    public bool Correct(FirstBandRanges station, BaseRanges corrections, in Separation apart)
    {
        _apart = apart;
        _gradients.Clear();
        for (int i = 0; i < _count; i++)
        {
            ref SatelliteRange range = ref _ranges[i];
            SatelliteId satellite = range.Satellite;
            Sighting atBase = corrections.SightingOf(satellite);
            if (range.Rejection is not null || atBase.Row < 0)
            {
                range.Rejection ??= atBase.Rejection == Rejection.BelowMask ? Rejection.BelowMask : Rejection.NoCorrection;
                continue;
            }

            range.RangeMeters -= corrections.View.Residuals[atBase.Row];
            range.AddedVariance += atBase.LocalVariance + DifferentialErrors.Variance(
                apart, DifferentialErrors.Obliquity(atBase.ElevationDegrees), LagSeconds(satellite), station.LagSeconds(satellite));
            range.TroposphereSigmaMeters = DifferentialErrors.TroposphereZenithSigma(apart);
            range.Bounds = DifferentialErrors.Bounds(supportData.FaultRateOf(satellite), _rover[satellite].Code == station[satellite].Code);
            _gradients.Add(i, satellite, _rover, station, atBase.ElevationDegrees);
        }

        return _gradients.Screen(_ranges, apart, Epochs);
    }
}
