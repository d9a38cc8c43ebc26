namespace Receiver.Monitor.Ranging;

/// <summary>An epoch's ranges, ready for a solution.</summary>
internal interface IRangeSource
{
    /// <summary>One for each tracked satellite, ordered by name.</summary>
    ReadOnlySpan<SatelliteRange> Ranges { get; }

    EpochCounter Epochs { get; }
}
