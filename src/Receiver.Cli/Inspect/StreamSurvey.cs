using Receiver.Gnss;
using Receiver.Monitor;

namespace Receiver.Cli.Inspect;

/// <summary>Counts the satellites, signals and signal pairs in a stream's epochs.</summary>
internal sealed class StreamSurvey
{
    private const int BandCount = (int)Band.G2 + 1;

    /// <summary>Carriers closer than this make the ionosphere-free combination too noisy to be a pair.</summary>
    private const double MinSpacingHz = 200e6;

    private readonly long[] _signalCounts = new long[Signals.Count];
    private readonly long[,] _pairCounts = new long[BandCount, BandCount];
    private readonly bool[] _tracked = new bool[SatelliteId.Count];

    /// <summary>How often each step between epochs occurred, by milliseconds.</summary>
    private readonly Dictionary<int, long> _steps = [];

    private GpsTime? _previous;

    public long Epochs { get; private set; }

    /// <summary>The first and last epochs whose date is known.</summary>
    public (GpsTime First, GpsTime Last)? Span { get; private set; }

    /// <summary>The commonest step between epochs.</summary>
    public double? IntervalSeconds => _steps.Count == 0 ? null : _steps.MaxBy(step => step.Value).Key / 1000.0;

    /// <summary>Epochs absent from gaps of up to a minute, which is what an overloaded line causes.</summary>
    public long MissedEpochs =>
        IntervalSeconds is { } interval ? _steps.Sum(step => step.Value * Math.Max(0, (long)Math.Round(step.Key / 1000.0 / interval) - 1)) : 0;

    /// <summary>Adds each epoch that the monitor decodes from now on.</summary>
    public void Follow(IntegrityMonitor monitor) => monitor.StageEnded += stage =>
    {
        if (stage == EpochStage.Decode)
        {
            Add(monitor.Epoch!);
        }
    };

    public void Add(ObservationEpoch epoch)
    {
        Epochs++;
        Span = epoch is { TimeKnown: true, WeekKnown: true } ? (Span?.First ?? epoch.Time, epoch.Time) : Span;
        if (epoch.Time - _previous is > 0.001 and <= 60 and double step)
        {
            int milliseconds = (int)Math.Round(step * 1000);
            _steps[milliseconds] = _steps.GetValueOrDefault(milliseconds) + 1;
        }

        _previous = epoch.Time;
        Span<int> bands = stackalloc int[SatelliteId.Count];
        foreach (ref readonly Observation observation in epoch.Observations)
        {
            _signalCounts[(int)observation.Signal] += observation.HasPseudorange ? 1 : 0;
            bands[observation.Satellite.Index] |= observation.HasPseudorange ? 1 << (int)observation.Signal.Band() : 0;
        }

        foreach (SatelliteId satellite in epoch.Satellites)
        {
            _tracked[satellite.Index] = true;
            CountPairs(bands[satellite.Index]);
        }
    }

    public List<SatelliteId> Tracked(Constellation constellation) =>
        [.. Enumerable.Range(0, SatelliteId.Count).Where(index => _tracked[index]).Select(SatelliteId.FromIndex).Where(id => id.Constellation == constellation)];

    /// <summary>The RINEX codes seen.</summary>
    public List<string> SignalsOf(Constellation constellation) => [.. Seen(constellation).Select(signal => signal.Code())];

    /// <summary>Each pair seen, named like "L1/L2", with the mean number of satellites that had it; the best first.</summary>
    public List<(string Name, double Satellites)> PairsOf(Constellation constellation)
    {
        var pairs = new List<(string Name, double Satellites)>();
        Band[] bands = [.. Seen(constellation).Select(signal => signal.Band()).Distinct()];
        foreach (Band high in bands)
        {
            foreach (Band low in bands)
            {
                if (high.FrequencyHz() - low.FrequencyHz() > MinSpacingHz && _pairCounts[(int)high, (int)low] is > 0 and long count)
                {
                    pairs.Add(($"{high}/{low}", (double)count / Epochs));
                }
            }
        }

        pairs.Sort((a, b) => a.Satellites != b.Satellites ? b.Satellites.CompareTo(a.Satellites) : string.CompareOrdinal(a.Name, b.Name));
        return pairs;
    }

    private IEnumerable<Signal> Seen(Constellation constellation) =>
        Enum.GetValues<Signal>().Where(signal => _signalCounts[(int)signal] > 0 && signal.Constellation() == constellation);

    private void CountPairs(int bands)
    {
        for (int first = 0; first < BandCount; first++)
        {
            for (int second = 0; second < BandCount && (bands & (1 << first)) != 0; second++)
            {
                _pairCounts[first, second] += (bands >> second) & 1;
            }
        }
    }
}
