using Receiver.Gnss;

namespace Receiver.Monitor.Positioning;

/// <summary>
/// How long each excluded satellite stays out. A low satellite that brushes its threshold is worth having back soon, while a
/// real fault or one that keeps returning is not. The levels hold however long or short the time is.
/// </summary>
/// <param name="given">If set, it applies to every failure.</param>
internal sealed class HoldTimes(TimeSpan? given)
{
    public static readonly TimeSpan Longest = TimeSpan.FromMinutes(10);

    /// <summary>A test that fails by less than this factor may have been tipped over by noise or a passing reflection.</summary>
    private const double MarginalRatio = 1.5;

    private const double LeastSeconds = 10, SecondsPerSecondFailed = 20, RepeatFactor = 4;

    /// <summary>A failure is forgotten this long after the last one, which is twice the longest hold.</summary>
    private const double MemorySeconds = 1200;

    private readonly Record[] _records = new Record[SatelliteId.Count];
    private double _elapsedSeconds;

    /// <summary>For a whole constellation, and for a failure that is neither brief nor marginal.</summary>
    public double FullSeconds => (given ?? Longest).TotalSeconds;

    public void Advance(double stepSeconds) => _elapsedSeconds += stepSeconds;

    /// <summary>Counts an epoch in which the tests failed with the satellite in.</summary>
    /// <param name="satellite">The one that is blamed.</param>
    /// <param name="isNew">It was not being held.</param>
    /// <param name="testRatio">By how much they failed.</param>
    /// <param name="stepSeconds">The time since the last epoch.</param>
    /// <returns>For how long it must now pass them.</returns>
    public double Fail(SatelliteId satellite, bool isNew, double testRatio, double stepSeconds)
    {
        ref Record record = ref _records[satellite.Index];
        record = _elapsedSeconds - record.LastSeconds > MemorySeconds ? default : record;
        record.FailedSeconds += stepSeconds;
        double earned = testRatio < MarginalRatio ? Math.Max(LeastSeconds, SecondsPerSecondFailed * record.FailedSeconds) : FullSeconds;
        record.OwedSeconds = Math.Min(Math.Max(earned, (isNew ? RepeatFactor : 1) * record.OwedSeconds), FullSeconds);
        record.LastSeconds = _elapsedSeconds;
        return given?.TotalSeconds ?? record.OwedSeconds;
    }

    /// <summary>Takes up what a satellite owed in an earlier run, so that a further failure does not count as its first.</summary>
    public void Resume(SatelliteId satellite, double owedSeconds) =>
        _records[satellite.Index] = new Record { OwedSeconds = owedSeconds, LastSeconds = _elapsedSeconds };

    private struct Record
    {
        public double FailedSeconds, OwedSeconds, LastSeconds;
    }
}
