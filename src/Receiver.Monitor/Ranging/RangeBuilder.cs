using System.Numerics;
using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>Turns an epoch's observations into one corrected range for each satellite, or a reason why there is none.</summary>
internal sealed class RangeBuilder
{
    /// <summary>The worst ionosphere on record and the largest hardware delays together part two signals by less than this.</summary>
    private const double MaxCodeDifferenceMeters = 150;

    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly CarrierSmoother[] _smoothers = new CarrierSmoother[SatelliteId.Count];
    private readonly string?[] _ruledOut = new string?[SatelliteId.Count];
    private readonly bool[] _healthAssumed = new bool[Constellations.Count];
    private readonly Constellation[] _selected;
    private readonly SupportDataView _supportData;
    private GpsTime _lastTime;
    private double _lastStepSeconds;
    private int _count;

    public RangeBuilder(MonitorOptions options, EphemerisStore store, SupportDataView supportData)
    {
        _supportData = supportData;
        Pairs = new PairChooser(store, options.Pairs);
        _selected = [.. Enum.GetValues<Constellation>().Where(options.Uses)];
        for (int index = 0; index < SatelliteId.Count; index++)
        {
            _ruledOut[index] = options.Uses(SatelliteId.FromIndex(index).Constellation) ? null : Rejection.ConstellationOff;
        }

        foreach (string banned in options.BannedSatellites)
        {
            _ruledOut[SatelliteId.Parse(banned).Index] = Rejection.Banned;
        }
    }

    public PairChooser Pairs { get; }

    /// <summary>Ordered by name.</summary>
    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    /// <summary>Counts the epochs, skipping a number wherever nothing continues from the last.</summary>
    public long EpochNumber { get; private set; }

    /// <summary>The time since the last epoch; zero after a gap. A long step is no gap if it is the stream's regular one.</summary>
    public double StepSeconds { get; private set; }

    /// <summary>Whether a second signal was ever used on the strength of the first one's health.</summary>
    public bool HasAssumedHealth(Constellation constellation) => _healthAssumed[(int)constellation];

    public void Build(ObservationEpoch epoch)
    {
        double step = GpsTime.SecondsBetween(epoch.Time.SecondsOfWeek, _lastTime.SecondsOfWeek);
        bool isShort = step <= CarrierSmoother.LongestStepSeconds;
        StepSeconds = step > 0 && (isShort || Math.Abs(step - _lastStepSeconds) < 1) ? step : 0;
        EpochNumber += StepSeconds > 0 && isShort && !epoch.ClockReset ? 1 : 2;
        (_lastTime, _lastStepSeconds) = (epoch.Time, step);
        foreach (Constellation constellation in _selected)
        {
            Pairs.Update(epoch, constellation);
        }

        DateOnly? day = epoch.WeekKnown ? DateOnly.FromDateTime(epoch.Time.ToDateTime()) : null;
        _count = 0;
        foreach (SatelliteId satellite in epoch.Satellites)
        {
            ref SatelliteRange range = ref _ranges[_count++];
            range.Satellite = satellite;
            range.Rejection = _ruledOut[satellite.Index] ?? (epoch.TimeKnown ? Measure(epoch, day, ref range) : Rejection.NoTime);
        }
    }

    /// <summary>Receivers often give a band's carrier with only one of its codes. Any of them serves the smoothing.</summary>
    private static ref Observation CarrierFor(ObservationEpoch epoch, ref Observation code)
    {
        for (ulong signals = code.HasCarrier ? 0 : epoch.SignalsOf(code.Satellite); signals != 0; signals &= signals - 1)
        {
            ref Observation other = ref epoch[code.Satellite, (Signal)BitOperations.TrailingZeroCount(signals)];
            if (other.HasCarrier && other.Signal.Band() == code.Signal.Band())
            {
                return ref other;
            }
        }

        return ref code;
    }

    private string? Measure(ObservationEpoch epoch, DateOnly? day, ref SatelliteRange range)
    {
        SatelliteId satellite = range.Satellite;
        string? rejection = Pairs.TryPair(epoch, satellite, out PairedSignals signals);
        if (Pairs.PairOf(satellite.Constellation) is not { } pair || !pair.TryFind(epoch, satellite, out Signal firstSignal, out Signal secondSignal))
        {
            return rejection;
        }

        ref Observation first = ref epoch[satellite, firstSignal], second = ref epoch[satellite, secondSignal];
        if (Math.Abs(first.PseudorangeMeters - second.PseudorangeMeters) > MaxCodeDifferenceMeters)
        {
            return Rejection.SignalsDisagree;
        }

        // The filter runs while the ephemeris is still awaited, so the range is smooth by the time it can be used.
        range.CarrierToNoiseDbHz = LocalErrors.CombinedDbHz(pair, epoch, first, second);
        ref CarrierSmoother smoother = ref _smoothers[satellite.Index];
        ref Observation firstCarrier = ref CarrierFor(epoch, ref first);
        (double, double) code =
            (pair.Combine(first.PseudorangeMeters, second.PseudorangeMeters), LocalErrors.RawCodeSigmaMeters(pair, range.CarrierToNoiseDbHz));
        double smoothed = smoother.Update(EpochNumber, StepSeconds, pair, firstCarrier, CarrierFor(epoch, ref second), code);
        if (rejection is not null || range.CarrierToNoiseDbHz < LocalErrors.WeakestDbHz)
        {
            return rejection ?? Rejection.WeakSignal;
        }

        Ephemeris ephemeris = signals.Ephemeris;
        GpsTime satelliteTime = epoch.Time - (first.PseudorangeMeters / Physics.SpeedOfLight);
        range.State = ephemeris.StateAt(satelliteTime - ephemeris.ClockPolynomialSeconds(satelliteTime));
        double clockMeters = Physics.SpeedOfLight * (range.State.ClockSeconds - signals.Delay.Seconds);
        range.Pair = pair;
        range.EphemerisTime = ephemeris.ReferenceTime;
        range.RangeMeters = smoothed + clockMeters;
        range.CarrierMeters = smoother.CarrierMeters + (Physics.SpeedOfLight * range.State.ClockSeconds);
        range.RateMetersPerSecond = firstCarrier.HasDoppler
            ? (Physics.SpeedOfLight * range.State.ClockRate) - (firstCarrier.DopplerHz * firstCarrier.WavelengthMeters)
            : double.NaN;
        range.SmoothedSeconds = smoother.AgeSeconds;
        range.GroupDelaySigmaMeters = signals.Delay.SigmaMeters;
        range.Bounds = _supportData.BoundsOf(satellite, day, ephemeris.AccuracyMeters);
        _healthAssumed[(int)satellite.Constellation] |= signals.HealthAssumed;
        return null;
    }
}
