using Receiver.Gnss;
using Receiver.Integrity;
using Receiver.Integrity.Solutions;
using Receiver.Monitor.Positioning;

namespace Receiver.Monitor.Ranging;

/// <summary>An epoch's ranges, ready for a solution.</summary>
internal interface IRangeSource
{
    /// <summary>One for each tracked satellite, ordered by name.</summary>
    ReadOnlySpan<SatelliteRange> Ranges { get; }

    EpochCounter Epochs { get; }

    /// <summary>Keeps a satellite that the solution has excluded out of all that the next epoch's ranges share.</summary>
    void Distrust(SatelliteId satellite);

    /// <summary>What to add to the levels for errors that move the ranges together, where no test sees them.</summary>
    ProtectionLevels MarginOf(SkyView view, in DelayMargin delays) => default;
}
