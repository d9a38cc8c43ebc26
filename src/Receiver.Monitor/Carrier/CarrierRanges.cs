using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Differential;
using Receiver.Monitor.Positioning;
using Receiver.Monitor.Ranging;

namespace Receiver.Monitor.Carrier;

/// <summary>
/// The rover's first carriers, less the base's and less their proved integers: very good ranges. The second carriers measure
/// the ionosphere's difference, for the margin.
/// </summary>
/// <param name="links">Of the two ends.</param>
/// <param name="station">The base.</param>
/// <param name="isDatedByTag">The position is given out for the epoch's time tag. A receiver's fix names the true instant instead.</param>
internal sealed class CarrierRanges(CarrierLinks links, BaseStation station, bool isDatedByTag) : IRangeSource
{
    /// <summary>Over a shorter baseline even the steepest front costs less than a satellite that is left out.</summary>
    private const double FrontlessMeters = 30;

    /// <summary>If this share of the satellites has two carriers, only they are used.</summary>
    private const double DualShare = 0.6;

    /// <summary>A slip that no test sees is a fault of the satellite too.</summary>
    private const double PriorGain = 1.2;

    private const double MemorySeconds = 120;

    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly bool[] _doubted = new bool[SatelliteId.Count];
    private readonly ShiftFit _fit = new();
    private int _count;
    private bool _measuresIonosphere;

    /// <summary>The way that the rover covers between the instant of its measurement and the time that its clock gave to that.</summary>
    private ProtectionLevels _way;

    /// <summary>The residuals' variance over the table's, in the last minutes.</summary>
    private double _shownVariance;

    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    public EpochCounter Epochs => station.Ranges.Epochs;

    /// <summary>How many satellites have an integer in this epoch.</summary>
    public int Held { get; private set; }

    /// <summary>For each satellite, whether this lane or the differential one excludes it in this epoch.</summary>
    public ReadOnlySpan<bool> Doubted => _doubted;

    /// <summary>The least share of the table's noise that the residuals allow. It has no upper limit.</summary>
    public double LeastNoiseShare => CarrierErrors.Headroom * Math.Sqrt(_shownVariance);

    public void Distrust(SatelliteId satellite) => _doubted[satellite.Index] = true;

    /// <param name="code">The differential solution of this epoch.</param>
    /// <param name="velocity">That solution's.</param>
    public void Build(Lanes.SolutionDetails code, Velocity? velocity)
    {
        ReadOnlySpan<SatelliteRange> corrected = station.Ranges.Ranges;
        corrected.CopyTo(_ranges);
        _count = corrected.Length;
        Array.Clear(_doubted);
        int duals = Held = 0;
        for (int place = 0; place < _count; place++)
        {
            ref SatelliteRange range = ref _ranges[place];
            _doubted[range.Satellite.Index] = code.Excludes(place);
            range.Rejection ??= code.Excludes(place) ? Rejection.CodeExcluded
                : links[range.Satellite, 0].CyclesMeters is null ? Rejection.NoInteger
                : null;
            Held += range.Rejection is null ? 1 : 0;
            duals += range.Rejection is null && IsDual(range.Satellite) ? 1 : 0;
        }

        _measuresIonosphere = station.Ranges.Apart.UnwatchedBaselineMeters > FrontlessMeters && duals >= DualShare * Held;
        _fit.Clear();
        double clockSeconds = 0;
        foreach (int place in links.Places)
        {
            ref SatelliteRange range = ref _ranges[place];
            range.Rejection ??= _measuresIonosphere && !IsDual(range.Satellite) ? Rejection.OneFrequency : null;
            if (range.Rejection is null)
            {
                Fill(ref range, links.View.Sightings[place]);
                clockSeconds = Math.Max(clockSeconds, Math.Abs(ClockErrorSeconds(range, links.View.Sightings[place])));
            }
        }

        double lastSpeed = station.Ranges.Apart.SpeedMetersPerSecond;
        (double east, double north, double up) = velocity ?? new Velocity(lastSpeed, 0, lastSpeed);
        _way = isDatedByTag ? new ProtectionLevels(clockSeconds * double.Hypot(east, north), clockSeconds * Math.Abs(up)) : default;
        if (_fit.Solve() && _fit.Redundancy > 0)
        {
            // A faulty satellite is the engine's to find, and must not pass for noise.
            double shown = Math.Min(_fit.Misfit / _fit.Redundancy, 4 * Math.Max(_shownVariance, 1));
            _shownVariance += (shown - _shownVariance) * Math.Min(1, Epochs.StepSeconds / MemorySeconds);
        }
        else
        {
            _shownVariance *= Math.Exp(-Epochs.StepSeconds / MemorySeconds);
        }
    }

    /// <summary>What the base and the time may be off by, and the ionosphere's difference: as measured, or the steepest front's.</summary>
    public ProtectionLevels MarginOf(SkyView view, in DelayMargin delays)
    {
        Span<double> meters = stackalloc double[view.Rows.Length];
        double steepest = DifferentialErrors.SteepestGradient * station.Ranges.Apart.UnwatchedBaselineMeters;
        for (int row = 0; row < meters.Length; row++)
        {
            meters[row] = _measuresIonosphere
                ? IonosphereOf(view.Satellites[row])
                : steepest * DifferentialErrors.Obliquity(view.Rows[row].ElevationDegrees);
        }

        double baseMeters = station.AllowanceMeters + station.Bumps!.MarginMeters;
        return (_measuresIonosphere ? delays.For(meters, mostMeters: []) : delays.For(knownMeters: [], meters))
            .Widened(new ProtectionLevels(baseMeters, baseMeters)).Widened(_way);
    }

    private static double Fixed(in Link link) => link.Meters - link.CyclesMeters.GetValueOrDefault();

    private double ClockErrorSeconds(in SatelliteRange range, in Sighting sighting) =>
        ((station.Ranges.Rover[range.Satellite].Raw.Meters - sighting.DistanceMeters) / Physics.SpeedOfLight) + range.State.ClockSeconds;

    private bool IsDual(SatelliteId satellite) => links[satellite, 1].CyclesMeters is not null;

    /// <summary>On the first band, but for a constant that the constellation shares, and that its clock takes up.</summary>
    private double IonosphereOf(SatelliteId satellite)
    {
        (Link first, Link second) = (links[satellite, 0], links[satellite, 1]);
        return Combinations.IonosphereGain(first.Signal, second.Signal) * (Fixed(first) - Fixed(second));
    }

    private void Fill(ref SatelliteRange range, in Sighting sighting)
    {
        ref readonly Link link = ref links[range.Satellite, 0];
        Separation apart = station.Ranges.Apart;
        double sinElevation = sighting.LocalDirection.UpMeters, obliquity = DifferentialErrors.Obliquity(sighting.ElevationDegrees);
        double noise = CarrierErrors.NoiseVariance(sinElevation, link.DbHz);
        range.RangeMeters = Fixed(link) + sighting.DistanceMeters + sighting.TroposphereMeters;
        range.NoiseGain = 0;
        range.AddedVariance = (noise * CarrierErrors.Square(Math.Max(1, LeastNoiseShare)))
            + CarrierErrors.LevelIonosphereVariance(apart.UnwatchedBaselineMeters, obliquity)
            + CarrierErrors.Square(CarrierErrors.AgeingRate * link.AgeSeconds);
        range.TroposphereSigmaMeters =
            DifferentialErrors.TroposphereZenithSigma(apart with { BaselineMeters = apart.UnwatchedBaselineMeters });
        range.Bounds = range.Bounds with
        {
            NominalBiasMeters = CarrierErrors.NominalBiasMeters,
            Fault = range.Bounds.Fault with { Probability = PriorGain * range.Bounds.Fault.Probability },
        };
        double assumed = noise + CarrierErrors.ProofIonosphereVariance(apart.BaselineMeters, obliquity)
            + CarrierErrors.ProofSharedVariance(apart, sinElevation, link.AgeSeconds);
        _fit.Add(range.Satellite, 0, CarrierLinks.Toward(sighting), Fixed(link), assumed);
    }
}
