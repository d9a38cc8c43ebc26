using Receiver.Gnss;
using Receiver.Protocols;
using Receiver.Running;

namespace Receiver.Cli.Inspect;

/// <summary>Counts the satellites, signals and signal pairs in a stream's epochs.</summary>
internal sealed class StreamSurvey
{
    private const int BandCount = (int)Band.G2 + 1;

    /// <summary>Carriers closer than this make the ionosphere-free combination too noisy to be a pair.</summary>
    private const double MinSpacingHz = 200e6;

    private const double BriefSeconds = 60;

    private readonly long[] _signalCounts = new long[Signals.Count];
    private readonly long[,] _pairCounts = new long[BandCount, BandCount];
    private readonly bool[] _tracked = new bool[SatelliteId.Count];

    /// <summary>How often each step between epochs occurred, by milliseconds.</summary>
    private readonly Dictionary<int, long> _steps = [];

    private (GpsTime Time, bool TimeKnown, bool WeekKnown)? _previous;
    private StreamStatistics? _stream;
    private (long Bytes, long Damaged) _read;
    private (long Bytes, double Seconds) _line;

    public long Epochs { get; private set; }

    /// <summary>GPS time minus UTC at the first and the last of the <see cref="Span"/>.</summary>
    private (int First, int Last) LeapSeconds { get; set; }

    /// <summary>The first and last epochs whose date is known.</summary>
    public (GpsTime First, GpsTime Last)? Span { get; private set; }

    /// <summary>The same as calendar readings of UTC.</summary>
    public (GpsTime First, GpsTime Last)? UtcSpan => Span is var (first, last) ? (first - LeapSeconds.First, last - LeapSeconds.Last) : null;

    /// <summary>The commonest step between epochs.</summary>
    public double? IntervalSeconds => _steps.Count == 0 ? null : _steps.MaxBy(step => step.Value).Key / 1000.0;

    /// <summary>Epochs absent from gaps of up to a day. What follows a longer one is another recording.</summary>
    public long MissedEpochs => MissedWithin(GpsTime.SecondsPerDay);

    /// <summary>Between epochs, per second of the stream's own time. A long gap counts only if damaged messages filled it.</summary>
    public double? BytesPerSecond => _line.Bytes > 0 ? _line.Bytes / _line.Seconds : null;

    /// <summary>Takes each epoch of the run, and the bytes between them.</summary>
    public void Follow(MonitorRun run) => (run.Survey, _stream) = (Add, run.Monitor.Decoder.Statistics);

    public void Add(ObservationEpoch epoch)
    {
        (long Bytes, long Damaged) now = _stream is null ? default : (_stream.ReadBytes, _stream.ErrorsOf(StreamError.BadChecksum));
        Epochs++;
        if (epoch is { TimeKnown: true, WeekKnown: true })
        {
            LeapSeconds = (Span is null ? epoch.LeapSeconds : LeapSeconds.First, epoch.LeapSeconds);
            Span = (Span?.First ?? epoch.Time, epoch.Time);
        }

        // The tag jumps when the receiver learns the time or the week, and that is no gap.
        bool isSameClock = _previous?.TimeKnown == epoch.TimeKnown && _previous?.WeekKnown == epoch.WeekKnown;
        if (epoch.Time - _previous?.Time is > 0.001 and <= GpsTime.SecondsPerDay and double step && (isSameClock || step <= BriefSeconds))
        {
            // Long steps are counted to the tenth of a second, so that a clock's jitter does not split them.
            int milliseconds = step <= BriefSeconds ? (int)Math.Round(step * 1000) : 100 * (int)Math.Round(step * 10);
            _steps[milliseconds] = _steps.GetValueOrDefault(milliseconds) + 1;
            if (step <= BriefSeconds || (now.Damaged - _read.Damaged) * BriefSeconds >= 2 * step)
            {
                _line = (_line.Bytes + now.Bytes - _read.Bytes, _line.Seconds + step);
            }
        }

        _read = now;
        _previous = (epoch.Time, epoch.TimeKnown, epoch.WeekKnown);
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

    private long MissedWithin(double seconds) => IntervalSeconds is not { } interval ? 0 : _steps
        .Where(step => step.Key <= seconds * 1000)
        .Sum(step => step.Value * Math.Max(0, (long)Math.Round(step.Key / 1000.0 / interval) - 1));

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
