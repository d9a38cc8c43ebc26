using Receiver.Gnss;

namespace Receiver.Monitor.Ranging;

/// <summary>Turns an epoch's observations into one corrected range for each satellite, or a reason why there is none.</summary>
internal sealed class RangeBuilder : IRangeSource
{
    /// <summary>
    /// The worst ionosphere on record and the largest delays in a satellite together part its two signals by less than this
    /// from what the other satellites show. The receiver's own delay between its bands may be kilometres.
    /// </summary>
    private const double MaxCodeDifferenceMeters = 150;

    private readonly SatelliteRange[] _ranges = new SatelliteRange[SatelliteId.Count];
    private readonly Candidate[] _candidates = new Candidate[SatelliteId.PerConstellation];
    private readonly SmootherBank _smoothers = new();
    private readonly string?[] _ruledOut = new string?[SatelliteId.Count];
    private readonly bool[] _healthAssumed = new bool[Constellations.Count];
    private readonly Constellation[] _selected;
    private readonly SupportDataView _supportData;
    private int _count;

    public RangeBuilder(MonitorOptions options, EphemerisStore store, SupportDataView supportData, EpochCounter? epochs = null)
    {
        (_supportData, Epochs) = (supportData, epochs ?? new EpochCounter());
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

    public void Build(ObservationEpoch epoch)
    {
        Epochs.Count(epoch);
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
            Smooth(epoch, candidates);
            foreach (ref Candidate candidate in candidates)
            {
                ref SatelliteRange range = ref _ranges[candidate.Place];
                range.Rejection ??= Correct(epoch, day, candidate, ref range);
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
                _candidates[count++] = new Candidate(place, first, second, signals);
            }
        }

        return _candidates.AsSpan(0, count);
    }

    private void Smooth(ObservationEpoch epoch, ReadOnlySpan<Candidate> candidates)
    {
        Span<double> differences = stackalloc double[candidates.Length];
        for (int i = 0; i < candidates.Length; i++)
        {
            differences[i] = CodeDifference(epoch, candidates[i]);
        }

        double receiverDelay = Median.NearerZero(differences);
        foreach (ref readonly Candidate candidate in candidates)
        {
            ref SatelliteRange range = ref _ranges[candidate.Place];
            if (Math.Abs(CodeDifference(epoch, candidate) - receiverDelay) > MaxCodeDifferenceMeters)
            {
                range.Rejection = Rejection.SignalsDisagree;
                continue;
            }

            CodeAndCarrier sample = Combinations.IonosphereFree(
                epoch, range.Pair, ref epoch[range.Satellite, candidate.First], ref epoch[range.Satellite, candidate.Second]);
            range.CarrierToNoiseDbHz = sample.DbHz;
            _smoothers.Take(range.Satellite, Epochs, sample);
        }

        _smoothers.Update();
    }

    private double CodeDifference(ObservationEpoch epoch, in Candidate candidate)
    {
        SatelliteId satellite = _ranges[candidate.Place].Satellite;
        return epoch[satellite, candidate.First].PseudorangeMeters - epoch[satellite, candidate.Second].PseudorangeMeters;
    }

    private string? Correct(ObservationEpoch epoch, DateOnly? day, in Candidate candidate, ref SatelliteRange range)
    {
        if (range.CarrierToNoiseDbHz < LocalErrors.WeakestDbHz)
        {
            return Rejection.WeakSignal;
        }

        PairedSignals signals = candidate.Signals;
        SmoothedRange smoothed = _smoothers[range.Satellite];
        range.Place(epoch.Time, signals.Ephemeris, RawRange.Of(epoch, ref epoch[range.Satellite, candidate.First]), smoothed);
        range.RangeMeters -= Physics.SpeedOfLight * signals.Delay.Seconds;
        range.NoiseGain = range.Pair.NoiseGain;
        range.AddedVariance = smoothed.ClockVariance + (signals.Delay.SigmaMeters * signals.Delay.SigmaMeters);
        range.Bounds = _supportData.BoundsOf(range.Satellite, day, signals.Ephemeris.AccuracyMeters, epoch.Time - range.EphemerisTime);
        _healthAssumed[(int)range.Satellite.Constellation] |= signals.HealthAssumed;
        return null;
    }

    /// <summary>A satellite that has both signals. <see cref="Signals"/> is valid only if its range has no rejection.</summary>
    private readonly record struct Candidate(int Place, Signal First, Signal Second, PairedSignals Signals);
}
