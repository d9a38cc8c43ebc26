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
internal sealed class CorrectedRanges(MonitorOptions options, SupportDataView supportData, FirstBandScreen screen, SharedBands bands)
    : IRangeSource
{
    /// <summary>A delay that is bounded in the margin costs the levels as much as a noise of its size over this.</summary>
    private const double LevelSigmas = 5;

    private readonly GradientMonitor _gradients = new(options.Rover, options.BaseReceiver);
    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private int _count;
    private FirstBandRanges? _station;
    private double _allowanceMeters;

    /// <summary>Uncorrected after <see cref="TakeRover"/>, and corrected after <see cref="Correct"/>.</summary>
    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    /// <summary>What the last solution added to its levels.</summary>
    public ProtectionLevels Margin { get; private set; }

    public FirstBandRanges Rover { get; } = new(bands, new EpochCounter(), options.Rover.ToRawCode(), options.Carrier);

    /// <summary>As of the last correction.</summary>
    public Separation Apart { get; private set; }

    public EpochCounter Epochs => Rover.Epochs;

    public void Distrust(SatelliteId satellite)
    {
        Rover.Distrust(satellite);
        _station?.Distrust(satellite);
    }

    public void TakeRover(ObservationEpoch epoch)
    {
        Rover.Take(epoch);
        _count = screen.Fill(_ranges, Rover, epoch.Time);
    }

    /// <param name="station">The base's smoothed ranges.</param>
    /// <param name="corrections">The same, seen from its position.</param>
    /// <param name="apart">How the rover stands to it.</param>
    /// <param name="allowanceMeters">How wrong that position may be.</param>
    /// <returns>False if the ionosphere differs too much for any correction to hold.</returns>
    public bool Correct(FirstBandRanges station, BaseRanges corrections, in Separation apart, double allowanceMeters)
    {
        (_station, Apart, _allowanceMeters) = (station, apart, allowanceMeters);
        _gradients.Clear();
        for (int i = 0; i < _count; i++)
        {
            ref SatelliteRange range = ref _ranges[i];
            SatelliteId satellite = range.Satellite;
            Sighting atBase = corrections.SightingOf(satellite);
            double ageSeconds = GpsTime.SecondsBetween(Rover[satellite].SecondsOfWeek, station[satellite].SecondsOfWeek);
            if (range.Rejection is not null || atBase.Row < 0 || ageSeconds > BaseStation.MaxAgeSeconds)
            {
                range.Rejection ??= atBase.Rejection == Rejection.BelowMask ? Rejection.BelowMask : Rejection.NoCorrection;
                continue;
            }

            bool isWatched = _gradients.Add(i, satellite, Rover, station, atBase.ElevationDegrees, ageSeconds);
            Separation own = isWatched ? apart : apart with { BaselineMeters = apart.UnwatchedBaselineMeters };
            range.RangeMeters -= corrections.View.Residuals[atBase.Row];
            range.AddedVariance += atBase.LocalVariance + DifferentialErrors.Variance(
                own, ageSeconds, DifferentialErrors.Obliquity(atBase.ElevationDegrees), Rover.LagSeconds(satellite),
                station.LagSeconds(satellite));
            range.TroposphereSigmaMeters = DifferentialErrors.TroposphereZenithSigma(own);
            range.Bounds = DifferentialErrors.Bounds(supportData.FaultRateOf(satellite), Rover[satellite].Code == station[satellite].Code);
        }

        bool holds = _gradients.Screen(_ranges, apart.BaselineMeters, Epochs);
        DiscountUnmeasured(corrections);
        return holds;
    }

    /// <summary>
    /// The base's allowance, and the ionosphere. Two frequencies measure a satellite's difference. With one it may be that of
    /// the steepest gradient, over the baseline and over twice the way that the rover covers in its filter's lag. What the other
    /// satellites measure does not lower that, because a front may cover only part of the sky.
    /// </summary>
    public ProtectionLevels MarginOf(SkyView view, in DelayMargin delays)
    {
        double baselineMeters = Apart.UnwatchedBaselineMeters;
        double uniformMeters = DifferentialErrors.SteepDifferenceMeters(baselineMeters, _gradients.VerticalDifference);
        double seenGradient = DifferentialErrors.SteepGradient(baselineMeters, uniformMeters);
        int count = view.Rows.Length;
        Span<double> uniform = stackalloc double[count], measured = stackalloc double[count], unknown = stackalloc double[count];
        for (int row = 0; row < count; row++)
        {
            double obliquity = DifferentialErrors.Obliquity(view.Rows[row].ElevationDegrees);
            double wayMeters = 2 * Apart.SpeedMetersPerSecond * Rover.LagSeconds(view.Satellites[row]);
            double steepest = obliquity * DifferentialErrors.SteepestGradient, most = steepest * baselineMeters;
            uniform[row] = obliquity * (uniformMeters + (seenGradient * wayMeters));
            (measured[row], unknown[row]) = _gradients.DifferenceOf(view.Satellites[row]) is { } difference
                ? (Math.Clamp(difference, -most, most), obliquity * seenGradient * wayMeters)
                : (0, steepest * (baselineMeters + wayMeters));
        }

        Span<SharedDelay> shared = stackalloc SharedDelay[Constellations.Count];
        shared = shared[..FindSharedDelays(view, shared)];
        ProtectionLevels whole = delays.For(uniform, mostMeters: []), patchy = delays.For(measured, unknown, shared);
        return Margin = new ProtectionLevels(
            _allowanceMeters + Math.Max(whole.HorizontalMeters, patchy.HorizontalMeters),
            _allowanceMeters + Math.Max(whole.VerticalMeters, patchy.VerticalMeters));
    }

    /// <summary>
    /// Delays are measured only against their median, whose own delay is unknown. A constellation's clock takes that up, unless some
    /// of its satellites have one frequency.
    /// </summary>
    /// <returns>How many there are.</returns>
    private int FindSharedDelays(SkyView view, Span<SharedDelay> shared)
    {
        Span<double> obliquities = stackalloc double[view.Rows.Length];
        int found = 0;
        for (int constellation = 0; constellation < Constellations.Count; constellation++)
        {
            (ulong measured, int count, int members) = (0, 0, 0);
            for (int row = 0; row < view.Rows.Length; row++)
            {
                bool isMember = (int)view.Satellites[row].Constellation == constellation;
                members += isMember ? 1 : 0;
                if (isMember && _gradients.DifferenceOf(view.Satellites[row]) is not null)
                {
                    measured |= 1UL << row;
                    obliquities[count++] = DifferentialErrors.Obliquity(view.Rows[row].ElevationDegrees);
                }
            }

            if (count > 0 && count < members)
            {
                Median.Sort(obliquities[..count]);
                double mostMeters = obliquities[count / 2] * DifferentialErrors.SteepestGradient * Apart.UnwatchedBaselineMeters;
                shared[found++] = new SharedDelay(measured, mostMeters);
            }
        }

        return found;
    }

    /// <summary>
    /// A satellite with one frequency brings a large margin, so the position leans on it less, the more others have two. It is not
    /// left out, because it may be what checks those others.
    /// </summary>
    private void DiscountUnmeasured(BaseRanges corrections)
    {
        Span<SatelliteRange> ranges = _ranges.AsSpan(0, _count);
        int usable = 0;
        foreach (ref readonly SatelliteRange range in ranges)
        {
            usable += range.Rejection is null ? 1 : 0;
        }

        double zenithSigma = DifferentialErrors.SteepestGradient * Apart.UnwatchedBaselineMeters / LevelSigmas;
        foreach (ref SatelliteRange range in ranges)
        {
            if (range.Rejection is null && _gradients.DifferenceOf(range.Satellite) is null)
            {
                double obliquity = DifferentialErrors.Obliquity(corrections.SightingOf(range.Satellite).ElevationDegrees);
                double sigma = zenithSigma * obliquity * _gradients.Measured / usable;
                range.AddedVariance += sigma * sigma;
            }
        }
    }
}
