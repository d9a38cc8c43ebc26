using Receiver.Gnss;
using Receiver.Monitor.Models;

namespace Receiver.Monitor.Ranging;

/// <summary>
/// Turns an epoch's observations into one corrected range for each satellite, or a reason why there is none. The first code and
/// the ionosphere's delay of it are smoothed apart, so that the delay outlasts a cycle slip.
/// </summary>
internal sealed class RangeBuilder : IRangeSource
{
    /// <summary>The sigma of the rate at which the ionosphere's slant delay changes. That is a disturbed day at a low elevation.</summary>
    private const double IonosphereMetersPerSecond = 0.03;

    private readonly RawCodeNoise _rawCode;
    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly Candidate[] _candidates = new Candidate[SatelliteId.PerConstellation];
    private readonly SignalContrast[] _contrasts = new SignalContrast[SatelliteId.PerConstellation];
    private readonly SmootherBank _firstCodes = new(), _ionospheres = new();
    private readonly string?[] _ruledOut = new string?[SatelliteId.Count];
    private readonly bool[] _healthAssumed = new bool[Constellations.Count];
    private readonly Constellation[] _selected;
    private readonly SupportDataView _supportData;
    private int _count;

    public RangeBuilder(MonitorOptions options, EphemerisStore store, SupportDataView supportData, EpochCounter? epochs = null)
    {
        (_supportData, Epochs) = (supportData, epochs ?? new EpochCounter());
        _rawCode = options.OwnReceiver.ToRawCode();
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

    public EpochCounter Epochs { get; }

    /// <summary>Ordered by name.</summary>
    public ReadOnlySpan<SatelliteRange> Ranges => _ranges.AsSpan(0, _count);

    /// <inheritdoc cref="EpochCounter.StepSeconds"/>
    public double StepSeconds => Epochs.StepSeconds;

    /// <summary>Null unless the settings rule the satellite out.</summary>
    public string? RuledOut(SatelliteId satellite) => _ruledOut[satellite.Index];

    /// <summary>Whether a second signal was ever used on the strength of the first one's health.</summary>
    public bool HasAssumedHealth(Constellation constellation) => _healthAssumed[(int)constellation];

    public void Distrust(SatelliteId satellite)
    {
        _firstCodes.Distrust(satellite);
        _ionospheres.Distrust(satellite);
    }

    public void Build(ObservationEpoch epoch)
    {
        Epochs.Count(epoch);
        if (epoch.ClockReset)
        {
            _ionospheres.Restart();
        }

        foreach (Constellation constellation in _selected)
        {
            Pairs.Update(epoch, constellation);
        }

        _count = 0;
        foreach (SatelliteId satellite in epoch.Satellites)
        {
            ref SatelliteRange range = ref _ranges[_count++];
            range.Satellite = satellite;
            range.Rejection = _ruledOut[satellite.Index] ?? (epoch.TimeKnown ? null : Rejection.NoTime);
        }

        DateOnly? day = epoch.WeekKnown ? DateOnly.FromDateTime(epoch.Time.ToDateTime()) : null;
        foreach (Constellation constellation in _selected)
        {
            Span<Candidate> candidates = FindPairs(epoch, constellation);
            Smooth(candidates);
            foreach (ref Candidate candidate in candidates)
            {
                ref SatelliteRange range = ref _ranges[candidate.Place];
                if (range.Rejection is null)
                {
                    Correct(epoch, day, candidate, ref range);
                }
            }
        }
    }

    /// <summary>The satellites that are tracked on the pair. That includes those still without an ephemeris, so that their filters run.</summary>
    private Span<Candidate> FindPairs(ObservationEpoch epoch, Constellation constellation)
    {
        int count = 0;
        for (int place = 0; place < _count; place++)
        {
            ref SatelliteRange range = ref _ranges[place];
            if (range.Satellite.Constellation != constellation || range.Rejection is not null)
            {
                continue;
            }

            range.Rejection = Pairs.TryPair(epoch, range.Satellite, out PairedSignals signals);
            if (Pairs.PairOf(constellation) is { } pair && pair.TryFind(epoch, range.Satellite, out Signal first, out Signal second))
            {
                range.Pair = pair;
                ref Observation one = ref epoch[range.Satellite, first], other = ref epoch[range.Satellite, second];
                (CodeAndCarrier code, CodeAndCarrier ionosphere) = Combinations.TwoFrequencies(epoch, ref one, ref other, _rawCode);
                _contrasts[count] = SignalContrast.Of(one, other, ionosphere.SigmaMeters * (pair.Gamma - 1));
                _candidates[count++] = new Candidate(place, first, signals, code, ionosphere);
            }
        }

        return _candidates.AsSpan(0, count);
    }

    private void Smooth(ReadOnlySpan<Candidate> candidates)
    {
        SecondSignalScreen.Screen(_contrasts.AsSpan(0, candidates.Length));
        for (int i = 0; i < candidates.Length; i++)
        {
            ref readonly Candidate candidate = ref candidates[i];
            ref SatelliteRange range = ref _ranges[candidate.Place];
            if (_contrasts[i].Rejection is { } falseLock)
            {
                range.Rejection = range.Rejection is Rejection.Unhealthy ? range.Rejection : falseLock;
                continue;
            }

            range.CarrierToNoiseDbHz = LocalErrors.CombinedDbHz(range.Pair, candidate.Ionosphere);
            range.Rejection ??= range.CarrierToNoiseDbHz < LocalErrors.WeakestDbHz ? Rejection.WeakSignal : null;
            if (range.Rejection is not null)
            {
                Distrust(range.Satellite);
            }

            _firstCodes.Take(range.Satellite, Epochs, candidate.Code);
            _ionospheres.Take(range.Satellite, Epochs, candidate.Ionosphere with { DriftMetersPerSecond = IonosphereMetersPerSecond });
        }

        _firstCodes.Update();
        _ionospheres.Update();
    }

    private SmoothedRange IonosphereFree(SatelliteId satellite, SignalPair pair)
    {
        (SmoothedRange code, SmoothedRange delay) = (_firstCodes[satellite], _ionospheres[satellite]);
        return new SmoothedRange(
            code.Meters - delay.Meters,
            code.CarrierMeters - delay.CarrierMeters,
            code.AgeSeconds,
            CarriedNoise.OfPair(code.Noise, delay.Noise, _ionospheres.SecondNoiseOf(satellite), 1 / (pair.Gamma - 1)),
            code.AddedVariance + delay.AddedVariance + (2 * Math.Sqrt(code.AddedVariance * delay.AddedVariance)));
    }

    private void Correct(ObservationEpoch epoch, DateOnly? day, in Candidate candidate, ref SatelliteRange range)
    {
        PairedSignals signals = candidate.Signals;
        SmoothedRange smoothed = IonosphereFree(range.Satellite, range.Pair);
        range.Place(epoch.Time, signals.Ephemeris, RawRange.Of(epoch, ref epoch[range.Satellite, candidate.First]), smoothed);
        range.RangeMeters -= Physics.SpeedOfLight * signals.Delay.Seconds;
        range.NoiseGain = range.Pair.NoiseGain;
        range.AddedVariance = smoothed.AddedVariance + (signals.Delay.SigmaMeters * signals.Delay.SigmaMeters);
        range.Bounds = _supportData.BoundsOf(range.Satellite, day, signals.Ephemeris.AccuracyMeters, epoch.Time - range.EphemerisTime);
        _healthAssumed[(int)range.Satellite.Constellation] |= signals.HealthAssumed;
    }

    /// <summary>A satellite that has both signals. <see cref="Signals"/> is valid only if its range has no rejection.</summary>
    private readonly record struct Candidate(int Place, Signal First, PairedSignals Signals, CodeAndCarrier Code,
        CodeAndCarrier Ionosphere);
}
