namespace Receiver.Monitor;

/// <summary>Which solution a report describes.</summary>
public enum PositionMode
{
    /// <summary>From the receiver's own ranges.</summary>
    Standalone,

    /// <summary>
    /// From ranges corrected by a base station.
    /// The levels allow for an error of its position only as <see cref="BaseOptions.AccuracyMeters"/> says.
    /// </summary>
    Differential,

    /// <summary>
    /// From carriers whose integers are proved; see <see cref="MonitorOptions.Carrier"/>. The base counts as for the last.
    /// </summary>
    Carrier,
}
